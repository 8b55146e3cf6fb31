"""The user's table of stretches to leave out of tracking (docs/cohort.md)."""

from pathlib import Path

from workflow_lib.core.errors import InputError
from workflow_lib.core.rows import Row
from workflow_lib.inputs.user_tables.reader import OPTIONAL_TEXT, SECONDS, read_rows

COLUMNS = {"record": "str", "start_s": "float", "stop_s": "float", "channel": "str", "reason": "str"}
_READ = {"start_s": SECONDS, "stop_s": SECONDS, "channel": OPTIONAL_TEXT, "reason": OPTIONAL_TEXT}


def _check(row: Row) -> None:
    if not row["start_s"] < row["stop_s"]:
        raise InputError(f"stop_s ({row['stop_s']:g}) must come after start_s ({row['start_s']:g})")


def read_exclusions(path: Path | str) -> list[Row]:
    """Rows of `COLUMNS`, from one table or from all in a folder, as the pages save them."""
    files = sorted(Path(path).glob("*.csv")) if Path(path).is_dir() else [Path(path)]
    return in_order([row for file in files for row in read_rows(file, _READ, _check)])


def in_order(rows: list[Row]) -> list[Row]:
    """Each once, so that sorting a table or saving it twice reruns nothing."""
    unique = {
        tuple(row[name] or (0 if kind == "float" else "") for name, kind in COLUMNS.items()): row
        for row in rows
    }
    return [unique[key] for key in sorted(unique)]
