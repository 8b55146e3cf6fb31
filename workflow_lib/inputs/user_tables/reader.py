"""Reading a user's table of rows about records, as a spreadsheet in any country saves it."""

import csv
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from workflow_lib.core.errors import InputError
from workflow_lib.core.rows import Row
from workflow_lib.core.text import DELIMITERS, clean_cell, column_key, parse_number, read_table, read_text
from workflow_lib.inputs.records.registry import suffix_of

_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods", ".numbers")
# A spreadsheet's last row, which is no record.
_TOTALS = ("total", "totals", "sum", "mean", "average")
# The apostrophe that keeps a spreadsheet from running a cell as a formula.
_GUARD = re.compile(r"^'(?=[-=+@])")
_THOUSAND_OR_DECIMALS = re.compile(r"[1-9]\d{0,2}\.\d{3}")


class Column(NamedTuple):
    convert: Callable[[Any], Any] = lambda text: text or None
    """It gets the cell's text or number, and raises `InputError` for one that makes no sense."""
    is_number: bool = False
    is_required: bool = True


def _record_name(cell: str) -> str:
    if not cell:
        raise InputError("it is empty")
    name = cell.replace("\\", "/")
    return name[: len(name) - len(suffix_of(Path(name)))]


def _from_the_start(time_s: float) -> float:
    if time_s < 0:
        raise InputError(f"'{time_s:g}' is before the record's start")
    return time_s


SECONDS, OPTIONAL_TEXT = Column(_from_the_start, is_number=True), Column(is_required=False)


def _decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that the table's unambiguous numbers agree on, which settles the likes of 1.200 and 1,200."""
    marks = {match[1] for cell in cells if (match := re.search(r"([.,])(\d{1,2}|\d{4,})$", cell))}
    return marks.pop() if len(marks) == 1 else None


def _place_of_row(path: Path | str, table: list[dict[str, str]], index: int) -> str:
    """Where a row stands in the file, found by meeting the rows again in order."""
    found = 0
    for number, line in enumerate(read_text(path).split("\n"), 1):
        wanted = set(table[found].values()) - {""}
        splits = (next(csv.reader([line], delimiter=mark, skipinitialspace=True), []) for mark in DELIMITERS)
        if any(wanted <= set(map(clean_cell, cells)) for cells in splits):
            if found == index:
                return f"line {number}"
            found += 1
    return f"data row {index + 1}"  # a cell spans several lines


def _value(cell: str, column: Column, decimal: str | None, are_points_in_doubt: bool) -> Any:
    if not column.is_number:
        return column.convert(_GUARD.sub("", cell))
    if column is SECONDS and ":" in cell:
        raise InputError(f"{cell!r} is a clock time; give seconds from the record's start")
    if column is SECONDS and are_points_in_doubt and _THOUSAND_OR_DECIMALS.fullmatch(cell):
        raise InputError(f"{cell!r} is ambiguous: the point may mark decimals or thousands")
    return column.convert(parse_number(cell, decimal))


def read_rows(
    path: Path | str, columns: Mapping[str, Column], check: Callable[[Row], None] = lambda row: None
) -> list[Row]:
    """Rows of `record` and these columns. `check` may refuse one. An error names the file and the line."""
    if Path(path).suffix.lower() in _WORKBOOKS:
        raise InputError(f"{path}: is a workbook; save its sheet as CSV")
    columns = {"record": Column(_record_name), **columns}
    table = read_table(path, [name for name, column in columns.items() if column.is_required])
    if table and column_key(table[-1]["record"]) in _TOTALS:
        table.pop()
    decimal = _decimal_mark(cells[name] for cells in table for name in columns if columns[name].is_number)
    # Semicolons are the mark of a spreadsheet that writes a thousand as 1.000.
    headers = (line for line in read_text(path).split("\n") if "record" in line.casefold())
    are_points_in_doubt = decimal is None and any(";" in line and "," not in line for line in headers)
    rows = []
    for index, cells in enumerate(table):
        by_key, row, cell_name = {column_key(name): cell for name, cell in cells.items()}, {}, ""
        try:
            for name, column in columns.items():
                cell_name = f"{name}: "
                row[name] = _value(by_key.get(column_key(name), ""), column, decimal, are_points_in_doubt)
            cell_name = ""
            check(row)
        except InputError as error:
            raise InputError(f"{path}: {_place_of_row(path, table, index)}: {cell_name}{error}") from error
        rows.append(row)
    return rows
