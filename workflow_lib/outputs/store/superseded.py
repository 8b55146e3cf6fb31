"""Removing work that the current results do not use."""

import os
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from workflow_lib.core.errors import InputError
from workflow_lib.core.files import PARTIAL_PREFIX
from workflow_lib.outputs.store.attempts import ATTEMPT
from workflow_lib.outputs.store.layout import (
    DOWNLOADED,
    LABEL,
    RECEIPT,
    RECIPE,
    SCRATCH,
    WROTE,
    log_of,
    name_of,
    read_versioned,
    rule_of,
)


def remove_superseded(out: Path, live: Iterable[str], everything: bool = False) -> int:
    """Remove the earlier versions of the `live` jobs, and return how many folders went.

    Jobs that merely left the plan (a study switched off for one run) stay, unless `everything` is set.
    """
    folders = {out / folder for folder in live}
    names = {(rule_of(folder), name_of(folder)) for folder in folders}
    removed = 0
    for folder in sorted(out.glob("work/*/*")):
        rule = rule_of(folder)
        is_job = LABEL.fullmatch(folder.name) and not folder.is_symlink() and (folder / RECIPE).exists()
        if is_job and folder not in folders and (everything or (rule, name_of(folder)) in names):
            _remove_job(out, folder)
            removed += 1
    return removed


def _written(out: Path, folder: Path) -> list[Path]:
    """The files that a job left in the results folder. Of one that never ended, its tables and scraps."""
    files = [folder / RECIPE, folder / RECEIPT, folder / ".lock", folder / DOWNLOADED, out / log_of(folder)]
    files += [
        path
        for pattern in (f"{PARTIAL_PREFIX}*", f"{WROTE}*", f"{ATTEMPT}*", ".snakemake_timestamp")
        for path in folder.rglob(pattern)
    ]
    try:
        outputs = [out / file["path"] for file in read_versioned(folder / RECEIPT)["outputs"]]
    except (InputError, KeyError, TypeError):
        return [*files, *folder.glob("*.parquet")]
    homes = (folder, out / "records" / folder.name)
    return files + [
        path for path in outputs if ".." not in path.parts and any(map(path.is_relative_to, homes))
    ]


def _remove_job(out: Path, folder: Path) -> None:
    """A file that someone else has put there stays, with its folder."""
    for path in _written(out, folder):
        if path.is_file():
            path.unlink()
    shutil.rmtree(folder / SCRATCH, ignore_errors=True)
    for home in (folder, out / "records" / folder.name):
        for inner, _, _ in os.walk(home, topdown=False):
            with suppress(OSError):
                Path(inner).rmdir()
