"""Dates and times of day as files write them, and the clock that a recording started by."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from numbers import Real
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from workflow_lib.core.errors import InputError

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike

# Seconds from a recording's start, or a time by its clock.
Moment: TypeAlias = float | str | datetime | time

DAY_S = 86_400
UNIX_EPOCH = date(1970, 1, 1)
SPREADSHEET_EPOCH = date(1899, 12, 30)
# MATLAB's datenum of the spreadsheets' day 0.
_DATENUM_OF_SPREADSHEET_EPOCH = 693_960
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
DATE = rf"\d{{1,4}}(?:[-/.]\d{{1,2}}[-/.]|[-/. ](?i:{'|'.join(_MONTHS)})[-/. ])\d{{1,4}}"
_STAMP = re.compile(
    rf"\[?(?:(?P<before>{DATE})[T, ]+|(?P<days>\d+) days?,? )?"
    r"(?:(?P<hours>\d+):)?(?P<minutes>\d+):(?P<seconds>\d\d?)(?:(?P<mark>[.,_:])(?P<fraction>\d*))?"
    r"\s?(?P<half>[AP]M)?\s?(?:(?P<utc>Z|UTC)|(?P<zone>[+-]\d\d):?(?P<zone_minutes>\d\d)?)?"
    rf"(?: +(?P<after>{DATE}))?\]?",
    re.IGNORECASE,
)


class Stamp(NamedTuple):
    """A time as written. `elapsed` if its form is that of a duration; `day_first` if it settles that."""

    day: str
    time_s: float
    zone_s: int | None
    has_hours: bool
    elapsed: bool
    day_first: bool


def parse_stamp(text: str, *, of_day: bool = False) -> Stamp | None:
    """`12:05` is minutes and seconds, unless it has a date or is said to be a time `of_day`."""
    found = _STAMP.fullmatch(text)
    if not found:
        return None
    day = found["before"] or found["after"] or ""
    hours, minutes, seconds = int(found["hours"] or 0), int(found["minutes"]), int(found["seconds"])
    has_hours = bool(found["hours"])
    if not has_hours and not found["mark"] and (of_day or day or found["half"]):
        hours, minutes, seconds, has_hours = minutes, seconds, 0, True
    if found["half"]:
        hours = hours % 12 + 12 * (found["half"].upper() == "PM")
    time_s = int(found["days"] or 0) * DAY_S + hours * 3600 + minutes * 60 + seconds
    zone_s = 0 if found["utc"] else None
    if zone := found["zone"]:
        zone_s = int(zone) * 3600 + int(zone[0] + (found["zone_minutes"] or "0")) * 60
    elapsed = not has_hours or bool(found["days"]) or found["mark"] == "_" or hours > 23
    fraction_s = float(f"0.{found['fraction'] or 0}")
    return Stamp(day, time_s + fraction_s, zone_s, has_hours, elapsed, bool(found["after"]) or "." in day)


def possible_dates(text: str) -> list[date | None]:
    """The date read with the day before the month, then the other way; one reading if there is no choice."""
    parts = re.split(r"[-/. ]", text.lower())
    numbers = [_MONTHS.index(part) + 1 if part in _MONTHS else int(part) for part in parts]
    first, second, last = numbers
    year = last
    if last < 100:  # two digits, read as POSIX does
        year += 1900 if last > 69 else 2000
    orders = [(first, second, last)] if first > 31 else [(year, second, first), (year, first, second)]
    dates: list[date | None] = []
    for order in orders[: 1 if parts[1] in _MONTHS else 2]:
        try:
            dates.append(date(*order))
        except ValueError:
            dates.append(None)
    return dates


@dataclass(frozen=True)
class WallClock:
    """When a recording began: `time_s` after the midnight of `day`. The day and the zone may be unknown."""

    day: date | None
    time_s: float
    zone_s: int | None = None

    @classmethod
    def from_stamp(cls, stamp: Stamp, *, day_first: bool = False) -> "WallClock":
        """A date such as 01/02/2024 is left out rather than guessed."""
        dates = possible_dates(stamp.day) if stamp.day else []
        days = set(filter(None, dates[: 1 if day_first or stamp.day_first else 2]))
        return cls(days.pop() if len(days) == 1 else None, stamp.time_s, stamp.zone_s)

    @classmethod
    def from_unix(cls, unix_s: float, zone_s: int = 0) -> "WallClock":
        return cls(UNIX_EPOCH, 0.0, zone_s).later(unix_s + zone_s)

    @classmethod
    def from_days(cls, days: float) -> "WallClock | None":
        """From a spreadsheet's or MATLAB's number for a date between 1954 and 2228, if it is one."""
        days -= _DATENUM_OF_SPREADSHEET_EPOCH * (days > _DATENUM_OF_SPREADSHEET_EPOCH)
        return cls(SPREADSHEET_EPOCH, 0.0).later(days * DAY_S) if 20_000 < days < 120_000 else None

    def later(self, seconds: float) -> "WallClock":
        days, time_s = divmod(round(self.time_s + seconds, 4), DAY_S)
        return replace(self, day=self.day and self.day + timedelta(days), time_s=round(time_s, 4))

    def seconds_until(self, other: "WallClock") -> float:
        """Without both dates, the nearer day is meant."""
        seconds = other.time_s - self.time_s
        if self.zone_s is not None and other.zone_s is not None:
            seconds -= other.zone_s - self.zone_s
        if self.day and other.day:
            return seconds + (other.day - self.day).days * DAY_S
        return (seconds + DAY_S / 2) % DAY_S - DAY_S / 2

    @property
    def zone_text(self) -> str:
        if self.zone_s is None:
            return ""
        return (
            f"{'-' if self.zone_s < 0 else '+'}{abs(self.zone_s) // 3600:02}:{abs(self.zone_s) // 60 % 60:02}"
        )

    @property
    def local_ms(self) -> int:
        """Milliseconds since 1970 on the clock's own face; on its first day if the date is unknown."""
        return ((self.day or UNIX_EPOCH) - UNIX_EPOCH).days * DAY_S * 1000 + round(self.time_s * 1000)

    def texts(self, time_s: "ArrayLike") -> "pd.Series":
        """The clock at these seconds of the recording, as `2024-03-01 12:00:00.000` or `12:00:00.000`."""
        import numpy as np
        import pyarrow as pa
        import pyarrow.compute as pc

        moments_ms = self.local_ms + np.rint(np.asarray(time_s, float) * 1000).astype(np.int64)
        texts = pa.array(moments_ms, pa.timestamp("ms")).cast(pa.string())
        if not self.day:
            texts = pc.utf8_slice_codeunits(texts, len("1970-01-01 "))
        return pc.binary_join_element_wise(texts, self.zone_text, "").to_pandas()

    def __str__(self) -> str:
        moment = datetime.combine(UNIX_EPOCH, time()) + timedelta(milliseconds=self.local_ms)
        text = (moment if self.day else moment.time()).isoformat(timespec="milliseconds")
        return text.replace("T", " ").removesuffix(".000") + self.zone_text


def parse_clock(text: str) -> WallClock:
    """A time that a user gives."""
    stamp = parse_stamp(text.strip(), of_day=True)
    if stamp is None or stamp.elapsed:
        raise InputError(f"{text!r} is not a time such as 14:05:30 or 2024-03-01 14:05:30")
    clock = WallClock.from_stamp(stamp)
    if stamp.day and not clock.day:
        raise InputError(f"the date of {text!r} is ambiguous or does not exist; write it as YYYY-MM-DD")
    return clock


def seconds_at(when: Moment, start: WallClock | None, duration_s: float) -> float:
    """Seconds from a recording's `start`, of a time given in seconds or by its clock."""
    if isinstance(when, datetime | time):
        when = when.isoformat()
    if isinstance(when, Real) and not isinstance(when, bool):
        return float(when)
    if not isinstance(when, str):
        raise InputError(f"a time is a number of seconds, or a clock time such as 14:05:30, not {when!r:.60}")
    with suppress(ValueError):
        return float(when)
    clock = parse_clock(when)
    if start is None or (clock.day and not start.day):
        lacking = "date" if start else "clock"
        raise InputError(f"it has no {lacking}; give the time in seconds, or its start with read.start")
    if clock.zone_s is not None and start.zone_s is None:
        raise InputError(f"its clock, which starts at {start}, has no time zone; give the time without one")
    seconds = start.seconds_until(clock) if clock.day else start.seconds_until(clock) % DAY_S
    if not 0 <= seconds <= duration_s:
        raise InputError(
            f"{when} is outside the record, which runs from {start} to {start.later(duration_s)}"
        )
    if not clock.day and seconds + DAY_S <= duration_s:
        raise InputError(f"{when} comes more than once in it; give the date too, or the time in seconds")
    return round(seconds, 4)
