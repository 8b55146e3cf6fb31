"""Alarms and reference cardiac outputs, from users' tables and from Challenge 2015 headers."""

import csv
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from workflow_lib.core.errors import InputError
from workflow_lib.core.text import DELIMITERS, clean_cell, column_key, parse_number, read_table, read_text
from workflow_lib.inputs.records.registry import suffix_of

CHALLENGE_ALARM_S = 300.0
MAX_CARDIAC_OUTPUT_L_MIN = 40

_SPELLINGS = {
    "asystole": ("asys",),
    "bradycardia": ("brady", "extremebrady", "extremebradycardia"),
    "tachycardia": ("tachy", "extremetachy", "extremetachycardia"),
    "ventricular_fibrillation": ("vf", "vfib", "ventricularflutter", "ventricularflutterfib"),
    "ventricular_tachycardia": ("vt", "vtach"),
}
_TYPES = {column_key(each): name for name, others in _SPELLINGS.items() for each in (name, *others)}
# Excel translates TRUE and FALSE when it saves a file.
_TRUE = ("true", "t", "yes", "y", "truealarm", "wahr", "vrai", "verdadero", "vero", "waar", "verdadeiro")
_FALSE = ("false", "f", "no", "n", "falsealarm", "falsch", "faux", "falso", "onwaar")
_UNKNOWN = ("", "na", "nan", "null", "none", "unknown")
# A spreadsheet's last row, which is no record.
_TOTALS = ("total", "totals", "sum", "mean", "average")
_NUMERIC = ("time_s", "co_l_min")


def read_alarm_table(path: Path | str) -> list[dict[str, Any]]:
    """Rows of record, time_s, type and true; `true` is None where the verdict is unknown."""
    return _read(path, {"type": _alarm_type, "true": _verdict}, unique=("record", "time_s", "type"))


def read_abp_alarm_table(path: Path | str) -> list[dict[str, Any]]:
    """Rows of record, time_s and true: True for a real event, False for an artifact, None if unknown."""
    return _read(path, {"true": _verdict}, unique=("record", "time_s"))


def read_cardiac_output_table(path: Path | str) -> list[dict[str, Any]]:
    """Rows of record, time_s and co_l_min. Repeated injections may share a time."""
    return _read(path, {"co_l_min": _cardiac_output}, unique=())


def challenge_alarm(comments: Iterable[str]) -> dict[str, Any] | None:
    """The alarm that a Challenge 2015 header describes, if it does."""
    keys = [key for comment in comments if (key := column_key(comment))]
    if len(keys) < 2 or keys[0] not in _TYPES or keys[1] not in ("truealarm", "falsealarm"):
        return None
    return {"time_s": CHALLENGE_ALARM_S, "type": _TYPES[keys[0]], "true": keys[1] == "truealarm"}


def record_name(cell: str) -> str:
    if not cell:
        raise InputError("it is empty")
    name = cell.replace("\\", "/")
    return name[: len(name) - len(suffix_of(Path(name)))]


def parse_time_s(cell: str, decimal: str | None) -> float:
    if ":" in cell:
        raise InputError(f"{cell!r} is a clock time; give seconds from the record's start")
    if (time_s := parse_number(cell, decimal)) < 0:
        raise InputError(f"{cell!r} is before the record's start")
    return time_s


def _cardiac_output(cell: str, decimal: str | None) -> float:
    if not 0 < (value := parse_number(cell, decimal)) <= MAX_CARDIAC_OUTPUT_L_MIN:
        raise InputError(f"{cell!r} is not between 0 and {MAX_CARDIAC_OUTPUT_L_MIN} L/min")
    return value


def _alarm_type(cell: str) -> str:
    if column_key(cell) not in _TYPES:
        raise InputError(f"{cell!r} is none of {', '.join(_SPELLINGS)}")
    return _TYPES[column_key(cell)]


def _verdict(cell: str) -> bool | None:
    if re.fullmatch(r"[01]([.,]0*)?", cell):
        return cell[0] == "1"
    key = column_key(cell)
    if key not in (*_TRUE, *_FALSE, *_UNKNOWN):
        raise InputError(f"{cell!r} is not true, false, yes, no, 1, 0 or empty")
    return None if key in _UNKNOWN else key in _TRUE


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that the table's unambiguous numbers agree on, which settles the likes of 1.200 and 1,200."""
    marks = {match[1] for cell in cells if (match := re.search(r"([.,])(\d{1,2}|\d{4,})$", cell))}
    return marks.pop() if len(marks) == 1 else None


def _read(
    path: Path | str, own_columns: dict[str, Callable[..., Any]], unique: tuple[str, ...]
) -> list[dict[str, Any]]:
    parsers: dict[str, Callable[..., Any]] = {"record": record_name, "time_s": parse_time_s, **own_columns}
    table = read_table(path, parsers)
    if table and column_key(table[-1]["record"]) in _TOTALS:
        table.pop()
    decimal = decimal_mark(cells[name] for cells in table for name in _NUMERIC if name in parsers)
    # Semicolons are the mark of a spreadsheet that writes a thousand as 1.000.
    points_in_doubt = decimal is None and ";" in read_text(path)
    rows, seen = [], set()
    for index, cells in enumerate(table):
        row = {}
        for name, parse in parsers.items():
            try:
                if points_in_doubt and name == "time_s" and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", cells[name]):
                    raise InputError(
                        f"{cells[name]!r} is ambiguous: the point may mark decimals or thousands"
                    )
                row[name] = parse(cells[name], decimal) if name in _NUMERIC else parse(cells[name])
            except InputError as error:
                raise InputError(f"{path}: {place_of_row(path, table, index)}: {name}: {error}") from error
        if unique and (key := tuple(row[name] for name in unique)) in seen:
            raise InputError(f"{path}: {place_of_row(path, table, index)}: this alarm is listed twice")
        if unique:
            seen.add(key)
        rows.append(row)
    return rows


def place_of_row(path: Path | str, table: list[dict[str, str]], index: int) -> str:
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
