"""pulsefuse prune: free the disk that earlier runs take, and say what stays."""

from contextlib import suppress
from pathlib import Path

import click

from workflow_lib.core.amounts import counted, size
from workflow_lib.core.errors import InputError
from workflow_lib.outputs.provenance.results import Results
from workflow_lib.outputs.store.earlier import earlier_runs, kept_bytes, remove_earlier
from workflow_lib.outputs.store.layout import RECEIPT, RECIPE, read_provenance, read_versioned
from workflow_lib.outputs.store.superseded import remove_superseded
from workflow_lib.workflow.engine.lock import claim


def _jobs_of(run: Path) -> set[str]:
    with suppress(InputError):
        provenance = read_provenance(run)
        return {*provenance["jobs"], provenance["publisher"]}
    return set()


def _unpublished_work(out: Path) -> set[str]:
    """The finished jobs that no results use, as a failed or a partial run leaves them, with their inputs."""
    published = set().union(*map(_jobs_of, [out, *earlier_runs(out)]))
    finished = {path.parent.relative_to(out).as_posix() for path in out.glob(f"work/*/*/{RECEIPT}")}
    work, waiting = set(), finished - published
    while waiting:
        work.add(job := waiting.pop())
        with suppress(InputError):
            inputs = read_versioned(out / job / RECIPE)["inputs"]
            waiting |= ({each for role in inputs.values() for each in role} & finished) - work
    return work


def prune(out: Path, unpublished_too: bool) -> None:
    _ = Results(out).provenance  # so that no lock is left in a folder that is not ours
    claim(out)
    live, before = _jobs_of(out), kept_bytes(out)
    spared = set() if unpublished_too else _unpublished_work(out) - live
    runs, edited = remove_earlier(out)
    removed = remove_superseded(out, live | spared, everything=True)
    freed = size(before - kept_bytes(out))
    click.echo(
        f"Removed the work of {removed} jobs. With {counted(runs, 'earlier run')}, that frees {freed}."
    )
    if spared:
        click.echo(
            f"Kept the finished work of {counted(len(spared), 'job')} of a run that has not reached its "
            "results, so that it can go on. `--all` removes that too."
        )
    for path in edited:
        click.echo(f"Kept {path}: it is not as pulsefuse wrote it.")
