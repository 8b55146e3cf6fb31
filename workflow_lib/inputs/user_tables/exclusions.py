"""The user's table of stretches to leave out of tracking (docs/hypotension.md)."""

import re
from pathlib import Path

from workflow_lib.core.errors import InputError
from workflow_lib.core.rows import Row
from workflow_lib.inputs.user_tables.reader import OPTIONAL_TEXT, SECONDS, read_rows

COLUMNS = {"record": "str", "start_s": "float", "stop_s": "float", "channel": "str", "reason": "str"}
_READ = {"start_s": SECONDS, "stop_s": SECONDS, "channel": OPTIONAL_TEXT, "reason": OPTIONAL_TEXT}
# What a system or an open spreadsheet leaves in a folder, and a user's notes.
_NO_TABLE = re.compile(
    r"[.~].*|thumbs\.db|desktop\.ini|__macosx|readme.*|.*\.(md|pdf|html|png|jpg)", re.IGNORECASE
)
_SAVED_AGAIN = re.compile(r" ?\(\d+\)$")  # as browsers name a second download


def _check(row: Row) -> None:
    if not row["start_s"] < row["stop_s"]:
        raise InputError(f"stop_s ({row['stop_s']:g}) must come after start_s ({row['start_s']:g})")


def exclusion_files(path: Path | str) -> list[Path]:
    """Whatever could be a table, however deep in the folder. Each applies or is refused."""
    if not (path := Path(path)).is_dir():
        return [path]
    inside = (each for each in sorted(path.iterdir()) if not _NO_TABLE.fullmatch(each.name))
    return [file for each in inside for file in exclusion_files(each)]


def read_exclusions(path: Path | str) -> list[Row]:
    """Rows of `COLUMNS`. Each has as `tables` its file, and any that a browser saved under the same name."""
    folder = Path(path) if Path(path).is_dir() else Path(path).parent
    versions: dict[str, list[str]] = {}
    rows = []
    for file in exclusion_files(path):
        tables = versions.setdefault(_SAVED_AGAIN.sub("", str(file.with_suffix(""))), [])
        tables.append(file.relative_to(folder).as_posix())
        rows += [row | {"tables": tables} for row in read_rows(file, _READ, _check)]
    return rows


def notes_on_tables(record: str, rows: list[Row]) -> list[str]:
    """`rows` are that record's own, as they were read."""
    tables = sorted({table for row in rows for table in row["tables"]})
    if len(tables) < 2:
        return []
    return [
        f"{' and '.join(tables)} each cover {record}, and the rows of all apply. "
        "If one replaces another, delete the older."
    ]


def in_order(rows: list[Row]) -> list[Row]:
    """Each once, so that sorting a table or saving it twice reruns nothing."""
    unique = {
        tuple(row[name] or (0 if kind == "float" else "") for name, kind in COLUMNS.items()): row
        for row in rows
    }
    return [{name: unique[key][name] for name in COLUMNS} for key in sorted(unique)]
