"""What was changed in a run's folder, or added to it, after the run."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from workflow_lib.core.errors import InputError, NewerFormatError
from workflow_lib.outputs.provenance.crate_check import crate_checksums
from workflow_lib.outputs.provenance.results import ALTERED, Results
from workflow_lib.outputs.provenance.verify import publishers_checksums, recorded_files
from workflow_lib.outputs.store.earlier import BESIDE_RESULTS, EARLIER
from workflow_lib.outputs.store.layout import DATABASE, PROVENANCE, RECEIPT, RECIPE

_JOURNAL = f"{DATABASE}.wal"  # DuckDB reads it as a part of the database
_SNAKEMAKES_MARK = ".snakemake_timestamp"  # in each folder that is a rule's output
_MOST_HASHED_BYTES = 10**9


def alterations(folder: Path, quoted: Iterable[str] = ()) -> list[str]:
    """Warnings on the database, and on those of the `quoted` files that are at hand."""
    results = Results(folder)
    try:
        recorded = recorded_files(results, sources=True) | (publishers_checksums(results) or {})
    except NewerFormatError:
        raise
    except InputError:
        return [f"{PROVENANCE} is missing or damaged, so it is not known whether the database was altered"]
    recorded |= (crate_checksums(folder) or ({}, {}))[0]
    sizes = {}
    for name in recorded.keys() & set(quoted):
        with suppress(OSError):
            sizes[name] = results.locate(name).stat().st_size
    names, hashed_bytes = [DATABASE, PROVENANCE], 0
    for name in sorted(sizes.keys() - names, key=lambda name: (sizes[name], name)):
        if (hashed_bytes := hashed_bytes + sizes[name]) <= _MOST_HASHED_BYTES:
            names.append(name)
    altered = [name for name in names if name in recorded and results.fault(name, recorded[name]) == ALTERED]
    warnings = [f"{name} was altered after the run" for name in altered]
    if (folder / _JOURNAL).exists():
        warnings.append(f"{DATABASE} has changes in {_JOURNAL} that are not the run's")
    if left := len(sizes.keys() - names):
        warnings.append(
            f"the {left:,} largest of these files were not checked; `pulsefuse verify` checks all"
        )
    return warnings


def added_files(results: Results) -> Iterator[tuple[str, bool]]:
    """Each with whether it could pass for the run's own. Of a folder that is the user's, only its name."""
    out, publisher = results.out, results.provenance["publisher"]
    known = {*recorded_files(results, sources=False), f"{publisher}/{RECIPE}", f"{publisher}/{RECEIPT}"}
    known |= {PROVENANCE, "logs", ".snakemake", EARLIER, *(BESIDE_RESULTS if results.home != out else ())}
    live = [*results.provenance["jobs"], publisher]
    owned = {"tables", "figures", "pages", *live, *(f"records/{Path(job).name}" for job in live)}

    def within(folder: Path, is_owned: bool) -> Iterator[tuple[str, bool]]:
        for path in sorted(folder.iterdir()):
            name = path.relative_to(out).as_posix()
            is_hidden_work = is_owned and name.startswith("work/") and path.name[0] == "."
            if name in known or is_hidden_work or (is_owned and path.name == _SNAKEMAKES_MARK):
                continue
            is_ours = name in ("work", "records") or (folder == out / "work")
            if path.is_dir() and not path.is_symlink() and (is_owned or is_ours or name in owned):
                yield from within(path, is_owned or name in owned)
            elif not any((job / RECIPE).exists() for job in (path, out / "work/simulate" / path.name)):
                yield (
                    name + ("/" if path.is_dir() else ""),
                    (is_owned and ".changed-" not in name) or name == _JOURNAL,
                )

    return within(out, False)
