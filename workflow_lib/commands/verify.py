"""pulsefuse verify: name each altered or missing file, and say what could not be checked."""

from pathlib import Path

import click

from workflow_lib.core.amounts import counted
from workflow_lib.core.errors import InputError, NewerFormatError
from workflow_lib.outputs.provenance.alterations import added_files
from workflow_lib.outputs.provenance.crate_check import METADATA, check_crate, is_crate, opened_crate
from workflow_lib.outputs.provenance.results import ADDED, Results, is_source
from workflow_lib.outputs.provenance.verify import Fault, find_faults, made_again, recorded_files
from workflow_lib.outputs.store.layout import PROVENANCE
from workflow_lib.workflow.engine.recompute import recompute_faults, sample_jobs


def _conclude(faults: list[Fault], checked: list[str], unchecked: list[str]) -> int:
    for fault in faults:
        click.echo(fault)
    sources, work = sum(map(is_source, checked)), sum(name.startswith("work/") for name in checked)
    kinds = f"{len(checked) - sources - work:,} published, {work:,} of work, {sources:,} of records"
    left_out = f" Not checked: {'; '.join(unchecked)}." if unchecked else ""
    if not faults:
        click.echo(f"All {len(checked)} files are as the run left them ({kinds}).{left_out}")
        return 0
    moved = any(fault.is_missing_source for fault in faults)
    hint = " If the records were moved, give --records DIR; without them, --no-sources." if moved else ""
    click.echo(
        f"{len(faults)} of {len(checked)} files ({kinds}) are not as the run left them.{hint}{left_out}"
    )
    return 1


def _verify_crate(crate: Path, records: Path | None, sources: bool) -> int:
    with opened_crate(crate) as root:
        faults, held, lacking = check_crate(root)
    # Simulated records that the crate lacks lie nowhere else, unless a folder is given.
    wanted = {
        name: sha256
        for name, sha256 in lacking.items()
        if sources and name not in held and is_source(name) and (records or Path(name).is_absolute())
    }
    results = Results(crate, records)
    faults += [Fault(state, name) for name in wanted if (state := results.fault(name, wanted[name]))]
    rest = lacking.keys() - wanted.keys() - held
    records_left = sum(map(is_source, rest))
    counts = {"source file": records_left, "work file": len(rest) - records_left}
    unchecked = [
        f"{counted(count, kind)} that the crate only describes" for kind, count in counts.items() if count
    ]
    if METADATA not in held:
        unchecked.append(f"{METADATA} and {PROVENANCE}, of which a crate of this age has no checksums")
    return _conclude(faults, [*held, *wanted], unchecked)


def _recompute(results: Results, count: int) -> int:
    differing = []
    for job in sample_jobs(results, count):
        own = list(recompute_faults(results, job))
        click.echo("\n".join(own) or f"same when recomputed: {job}")
        differing += own
    return 1 if differing else 0


def verify(out: str, recompute: int, records: str | None, sources: bool) -> int:
    results = Results(Path(out), Path(records) if records and (sources or recompute) else None)
    if is_crate(results.out):
        if recompute and not (results.out / "work").is_dir():
            raise InputError(f"{out}: --recompute needs the work files, in a folder; see `crate --with-work`")
        return _verify_crate(results.out, results.records, sources) or (
            recompute and _recompute(results, recompute)
        )
    try:
        checked = list(recorded_files(results, sources))
    except InputError as error:
        if isinstance(error, NewerFormatError) or not Path(out, "work").is_dir():
            raise
        click.echo(f"missing or altered: {error}")
        return 1
    skipped = len(recorded_files(results, True)) - len(checked)
    unchecked = [f"{counted(skipped, 'source file')} (--no-sources)"] if skipped else []
    if not recompute:
        unchecked.append("whether the jobs give the same again (--recompute)")
    added = dict(added_files(results))
    for name in (name for name, misleads in added.items() if not misleads):
        click.echo(f"{ADDED}, beside the run's files: {name}")
    if replaced := made_again(results):
        checked = [name for name in checked if name not in replaced]
        unchecked.insert(0, f"{counted(len(replaced), 'work file')} that another run has made again")
    faults = [fault for fault in find_faults(results, sources) if fault.name not in replaced]
    faults += [Fault(ADDED, name) for name in added if added[name]]
    return _conclude(faults, checked, unchecked) or _recompute(results, recompute)
