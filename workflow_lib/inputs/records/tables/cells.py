"""The cells of a waveform table: numbers, missing values and clock times."""

import csv
import math
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from workflow_lib.core.errors import InputError
from workflow_lib.core.text import clean_cell, parse_number
from workflow_lib.inputs.records.clock import DAY_S, Stamp, parse_stamp, possible_dates

SPACES = " "
MAX_CELL_LINES = 50
_MISSING = {"", "-", "--", "–", "—", ".", "?", "nan", "na", "n/a", "null", "none", "nat", "<na>", "\\n"}
_MISSING |= {"inf", "-inf", "#n/a", "#nv", "#num!", "#value!", "#div/0!"}
_SECONDS = re.compile(r"\d\d\.\d+")


def split_line(line: str, delimiter: str) -> list[str]:
    """The raw cells of a line. `SPACES` as the delimiter stands for any run of blanks."""
    if delimiter == SPACES:
        line = line.replace("\t", " ").strip()
    elif '"' not in line:
        return line.split(delimiter)
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return line.split(delimiter)


def whole_rows(lines: list[str], delimiter: str) -> Iterator[tuple[int, str]]:
    """Each row with the index of its first line: a quoted cell may go on over several."""
    opening = re.compile(rf'(^|{re.escape(delimiter)}) *"([^"]|"")*$')
    at = 0
    while at < len(lines):
        count = 1
        if lines[at].count('"') % 2 and opening.search(lines[at]):
            following = enumerate(lines[at + 1 : at + MAX_CELL_LINES], start=2)
            # Two stray quotes must not swallow the rows of numbers between them.
            for length, line in following:
                if _starts_with_value(line, delimiter):
                    break
                if line.count('"') % 2:
                    count = length
                    break
        yield at, " ".join(lines[at : at + count])
        at += count


def _starts_with_value(line: str, delimiter: str) -> bool:
    first = line.partition(delimiter)[0]
    return is_number(first) or is_clock(first)


def is_missing(cell: str) -> bool:
    return clean_cell(cell).casefold() in _MISSING


def is_clock(cell: str) -> bool:
    return parse_stamp(cell) is not None


def is_number(cell: str, marks: str = ".,") -> bool:
    for mark in marks:
        with suppress(InputError):
            parse_number(cell, mark)
            return True
    return False


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark shown by the first cell that is a number with one mark but not with the other."""
    for cell in cells:
        if ("." in cell or "," in cell) and is_number(cell, ".") != is_number(cell, ","):
            return "." if is_number(cell, ".") else ","
    return None


def to_value(cell: str, decimal: str) -> float:
    """The number in a cell, or NaN if it marks a missing value."""
    if not cell:
        return math.nan
    if "_" not in cell and (decimal == "." or "." not in cell):
        try:
            return float(cell if decimal == "." else cell.replace(",", "."))
        except ValueError:
            pass
    return math.nan if is_missing(cell) else parse_number(cell, decimal)


class Clock:
    """Turns the clock times of successive rows into seconds since the first."""

    def __init__(self) -> None:
        self._origin_s: float | None = None
        self._last_s = 0.0
        self._carried_s = 0
        self._date = ""
        # Most rows differ from the one before only in their seconds.
        self._minute, self._minute_s = "", 0.0

    def seconds(self, cell: str) -> float:
        minute, _, seconds = cell.rpartition(":")
        is_plain = bool(minute) and bool(_SECONDS.fullmatch(seconds))
        if is_plain and minute == self._minute:
            self._last_s = self._minute_s + float(seconds)
        else:
            stamp = parse_stamp(clean_cell(cell))
            if stamp is None:
                if is_missing(cell):
                    return math.nan
                raise InputError(f"{cell!r} is not a time like those above it")
            self._advance(stamp)
            self._minute = minute if is_plain else ""
            self._minute_s = round(self._last_s - float(seconds)) if is_plain else 0.0
        if self._origin_s is None:
            self._origin_s = self._last_s
        return self._last_s - self._origin_s + self._carried_s

    def _advance(self, stamp: Stamp) -> None:
        now_s = stamp.time_s - (stamp.zone_s or 0)
        if stamp.day:
            if self._date and stamp.day != self._date:
                self._carried_s += _days_between(self._date, stamp.day) * DAY_S
            self._date = stamp.day
        else:
            # Past midnight, or past the hour in a spreadsheet's mm:ss.
            period_s = DAY_S if stamp.has_hours else 3600
            if period_s > self._last_s > now_s + 0.9 * period_s:
                self._carried_s += period_s
        self._last_s = now_s


def _days_between(earlier: str, later: str) -> int:
    readings = zip(possible_dates(earlier), possible_dates(later), strict=False)
    steps = {(second - first).days for first, second in readings if first and second}
    if 1 in steps:
        return 1
    if len(steps) != 1:
        raise InputError(f"the step from {earlier} to {later} is ambiguous; write dates as YYYY-MM-DD")
    return steps.pop()
