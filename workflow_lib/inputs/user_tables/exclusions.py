"""The user's table of stretches to leave out of tracking (docs/cohort.md)."""

import re
from pathlib import Path

from workflow_lib.core.errors import InputError
from workflow_lib.core.rows import Row
from workflow_lib.core.text import column_key, read_table
from workflow_lib.inputs.user_tables.labels import decimal_mark, parse_time_s, place_of_row, record_name

COLUMNS = {"record": "str", "start_s": "float", "stop_s": "float", "channel": "str", "reason": "str"}
# The apostrophe that keeps a spreadsheet from running a cell as a formula.
_GUARD = re.compile(r"^'(?=[-=+@])")


def _row(cells: dict[str, str], decimal: str | None) -> Row:
    texts = {column_key(name): _GUARD.sub("", cell) for name, cell in cells.items()}
    if not texts["record"]:
        raise InputError("it names no record")
    start_s, stop_s = (parse_time_s(cells[name], decimal) for name in ("start_s", "stop_s"))
    if not start_s < stop_s:
        raise InputError(f"stop_s ({stop_s:g}) must come after start_s ({start_s:g})")
    optional = {name: texts.get(name) or None for name in ("channel", "reason")}
    return {"record": record_name(texts["record"]), "start_s": start_s, "stop_s": stop_s, **optional}


def read_exclusions(path: Path | str) -> list[Row]:
    """Rows of `COLUMNS`, from one table or from all in a folder, as the pages save them."""
    rows = []
    for file in sorted(Path(path).glob("*.csv")) if Path(path).is_dir() else [Path(path)]:
        table = read_table(file, ("record", "start_s", "stop_s"))
        decimal = decimal_mark(cells[name] for cells in table for name in ("start_s", "stop_s"))
        for index, cells in enumerate(table):
            try:
                rows.append(_row(cells, decimal))
            except InputError as error:
                raise InputError(f"{file}: {place_of_row(file, table, index)}: {error}") from error
    return in_order(rows)


def in_order(rows: list[Row]) -> list[Row]:
    """Each once, so that sorting a table or saving it twice reruns nothing."""
    unique = {
        tuple(row[name] or (0 if kind == "float" else "") for name, kind in COLUMNS.items()): row
        for row in rows
    }
    return [unique[key] for key in sorted(unique)]
