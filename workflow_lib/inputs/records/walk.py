"""The files under a folder that could be recordings. What is passed over is named, with the reason."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from workflow_lib.inputs.records.registry import suffix_of

# Left by systems, tools and pulsefuse itself.
_LITTER = re.compile(
    r"\._.*|~\$.*|__MACOSX|\.(git|snakemake|venv|ipynb_checkpoints|partial-.*|track-.*)|.*\.truth\..*"
)
_JOB = re.compile(r".+-[0-9a-f]{12}")
_TRACK_TABLES = ("vitals.csv", "beats.csv", "heartbeats.csv")


class PassedOver(NamedTuple):
    path: Path
    reason: str


def _is_of_a_run(folder: Path) -> bool:
    """Whether a run wrote the folder: a job's work, its simulated record, or the tables of its report."""
    if folder.name == "tables":
        return os.path.exists(folder.parent / "results.duckdb")  # noqa: PTH110
    if not _JOB.fullmatch(folder.name):
        return False
    job = (
        folder.parent.parent / "work" / "simulate" / folder.name
        if folder.parent.name == "records"
        else folder
    )
    return os.path.exists(job / "recipe.json")  # noqa: PTH110


def walk(
    folder: Path, ancestors: frozenset[Path] = frozenset(), hidden: bool = False
) -> Iterator[Path | PassedOver]:
    real = folder.resolve()
    if real in ancestors:  # a link back up the tree
        return
    try:
        with os.scandir(folder) as found:
            entries = sorted(found, key=lambda entry: entry.name)
    except OSError as error:
        yield PassedOver(folder, f"the folder cannot be listed: {error.strerror}")
        return
    tracked = _TRACK_TABLES if any(entry.name == "track.json" for entry in entries) else ()
    for entry in entries:
        if _LITTER.fullmatch(entry.name) or entry.name in tracked:
            continue
        path, is_hidden = folder / entry.name, hidden or entry.name.startswith(".")
        if os.path.isdir(path):  # noqa: PTH112
            if not _is_of_a_run(path):
                yield from walk(path, ancestors | {real}, is_hidden)
        elif is_hidden:
            if suffix_of(path):
                yield PassedOver(path, "it is hidden, by a name that begins with a dot")
        elif os.path.isfile(path):  # noqa: PTH113
            yield path
        elif entry.is_symlink():
            yield PassedOver(path, "it is a link that leads nowhere")
        elif suffix_of(path):
            yield PassedOver(path, "it is no regular file, or may not be opened")
