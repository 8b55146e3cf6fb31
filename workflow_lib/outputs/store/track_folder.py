"""What a folder of `pulsefuse track RECORD` holds, and which of its files are ours."""

from collections.abc import Collection
from pathlib import Path

from workflow_lib.core.errors import InputError, NewerFormatError
from workflow_lib.core.files import sha256_of
from workflow_lib.outputs.store.layout import read_versioned

PAGE, SUMMARY = "track.html", "track.json"
TABLES = {
    "vitals": "vitals.csv",
    "beats": "beats.csv",
    "heartbeats": "heartbeats.csv",
    "pulses": "pulses.csv",
    "line_states": "line_states.csv",
}


def files_written(folder: Path) -> dict[str, str | None]:
    """The names, with the checksums where track.json has them: the first release recorded none."""
    try:
        summary = read_versioned(folder / SUMMARY)
        names = (TABLES["vitals"], TABLES["beats"], PAGE, *summary["annotations"])
        return dict(summary.get("files", dict.fromkeys(names))) | {SUMMARY: None}
    except NewerFormatError:
        raise
    except (InputError, KeyError, TypeError, ValueError):
        return {}


def check_replaceable(folder: Path, names: Collection[str], record: Collection[Path]) -> None:
    """Raise `InputError` if one of `names` is a file of the record, another's, or an edited one."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file; --out needs a folder")
    ours, inputs = files_written(folder), {path.resolve() for path in record}
    for path in filter(Path.exists, (folder / name for name in names)):
        if path.resolve() in inputs:
            raise InputError(f"{path}: is the record itself; choose another --out")
        if path.name not in ours or not path.is_file():
            raise InputError(
                f"{path}: pulsefuse did not write it, and it would be lost; choose another --out"
            )
        if ours[path.name] and ours[path.name] != sha256_of(path):
            raise InputError(f"{path}: has been edited, and would be lost; move it, or choose another --out")
