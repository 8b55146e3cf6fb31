"""Which columns of a table hold times, in what units, and which signals each of them times."""

import re
from dataclasses import dataclass
from itertools import pairwise

from workflow_lib.core.errors import InputError
from workflow_lib.core.text import column_key, some_of
from workflow_lib.inputs.records.channels import is_channel, same_name, split_units
from workflow_lib.inputs.records.clock import DATE, WallClock, parse_stamp
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.records.tables.cells import decimal_mark, is_clock, is_missing, to_value

_TIME_UNITS = {
    "s": r"s|secs?|seconds?|sek|с|сек|秒",
    "ms": r"ms|msecs?|milli(s|secs?|seconds?)",
    "us": r"[uμ]s|[uμ]sec|micro(s|secs?|seconds?)",
    "ns": r"ns|nanos(econds?)?",
    "min": r"mins?|minutes?",
    "h": r"h|hrs?|hours?",
    "days": r"days?",
    "samples": r"samples?(no|nr|num|number|index|interval)?",
}
SECONDS_PER_UNIT = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "h": 3600.0, "days": 86_400.0}
_TIME_WORDS = r"(?:elapsed|rel|relative|unix|epoch|date)?time(?:stamps?|anddate|s)?|elapsed|t|tm|ts"
_TIME_WORDS += r"|zeit|temps|tiempo|tempo|tijd|czas|время|時間|时间|시간|xvalue"
_TIME = re.compile(rf"(?:{_TIME_WORDS})(?:in)?({'|'.join(_TIME_UNITS.values())}|hhmmss.*|utc)?")
_BARE_TIME = re.compile(rf"secs?|seconds|ms|milli(sec|seconds)|minutes|{_TIME_UNITS['samples']}")
_USUAL_OWNERS = ("pleth", "ecg", "ekg", "abp", "art", "ppg", "bp")
_MIN_RISING_ROWS = 20


@dataclass(frozen=True)
class TimeColumn:
    """`units` is a key of the time units, `clock`, or empty. `start` is the clock at the first row."""

    index: int
    units: str
    signals: list[int]
    start: WallClock | None = None


def is_time_label(label: str) -> bool:
    return bool(_TIME.fullmatch(column_key(label)) or _BARE_TIME.fullmatch(column_key(label)))


def time_units_of(label: str, units: str) -> str:
    timed = _TIME.fullmatch(column_key(label))
    bracketed = re.search(r"[(\[](.*)[)\]]", label)
    for text in (timed[1] or "" if timed else label, bracketed[1] if bracketed else "", units):
        for key, pattern in _TIME_UNITS.items():
            if re.fullmatch(pattern, column_key(text)):
                return key
    return ""


def own_time_label(label: str, names: list[str]) -> tuple[str, str] | None:
    """The plain label and the signal's key in the likes of `ecg_time_ms`; no key for `Time.1`."""
    key = column_key(label)
    for owner in (
        *sorted({column_key(name) for name in names} - {""}, key=len, reverse=True),
        *_USUAL_OWNERS,
    ):
        if owner in key and not is_time_label(owner) and is_time_label(rest := key.replace(owner, "", 1)):
            return rest, owner
    unnumbered = re.sub(r"\d+", "", label)
    return (unnumbered, "") if is_time_label(unnumbered) else None


def time_columns(
    origin: object, labels: list[str], units: list[str], cells: list[list[str]], settings: ReadSettings
) -> list[TimeColumn]:
    """None, one, or one for each group of signals. `cells` are each column's first ones that are filled."""
    if settings.time_column == "ignore":
        return []
    names = [split_units(label)[0] for label in labels]
    found = _candidates(origin, labels, names, cells, settings)
    if not found:
        return []

    def rank(index: int) -> tuple[int, bool]:
        # One that tells the rows apart, and has units.
        repeats = len(cells[index]) // len(set(cells[index])) if cells[index] else 0
        repeats += len(set(cells[index])) < len(cells[index])
        return repeats, time_units_of(found[index][0], "") == "samples"

    others = [i for i in range(len(labels)) if i not in found and (labels[i] or cells[i])]
    # A column that only happens to look like times, as `I:E 1:2` does, times nothing.
    moving = [i for i in found if found[i][0] and not rank(i)[1] and _rises(cells[i], 0)]
    groups = _by_name(found, moving, names, others) or _by_place(moving, others)
    timed = {min(group, key=rank): signals for group, signals in groups}
    if len(timed) < 2:
        best = min(found, key=rank)
        timed = {best: [i for i in range(len(labels)) if i != best]}
    columns = []
    for index, signals in timed.items():
        clocked = any(map(is_clock, cells[index][:3]))
        beside = [index, *found] if len(timed) == 1 else [index]
        start = next(filter(None, (_start(labels[i], units[i], cells[i], cells) for i in beside)), None)
        time_units = "clock" if clocked else time_units_of(found[index][0], units[index])
        columns.append(TimeColumn(index, time_units, signals, start))
    return columns


def _candidates(
    origin: object, labels: list[str], names: list[str], cells: list[list[str]], settings: ReadSettings
) -> dict[int, tuple[str, str]]:
    """Each column that may hold times: its label if that says so, and the key of the signal that it names."""
    if settings.time_column != "auto":
        named = {i: (label, "") for i, label in enumerate(labels) if same_name(label, settings.time_column)}
        if not named:
            known = some_of(filter(None, labels), 30)
            raise InputError(
                f"{origin}: read.time_column is {settings.time_column}, but the columns are {known}"
            )
        return named
    found = {}
    free = [i for i, label in enumerate(labels) if cells[i] and not is_channel(label, settings)]
    for i in free:
        if is_time_label(labels[i]):
            found[i] = labels[i], ""
        elif (own := own_time_label(labels[i], names)) and _rises(cells[i], 0.5):
            found[i] = own
    for i in free:
        if i not in found and len(cells[i]) > 1 and all(map(is_clock, cells[i][:3])):
            found[i] = "", ""
    # pandas writes an index without a name; whole numbers there only count the rows.
    is_index = not labels[0] and not settings.fs_hz and not all(map(str.isdigit, cells[0]))
    is_bare = len(labels) > 1 and (labels[0] == "column1" or is_index) and len(cells[0]) >= _MIN_RISING_ROWS
    if not found and is_bare and 0 in free and _rises(cells[0], 0.99):
        found[0] = "", ""
    return found


def _rises(cells: list[str], distinct_share: float) -> bool:
    if len(set(cells)) <= max(1, distinct_share * len(cells)):
        return False
    if all(map(is_clock, cells[:3])):
        return True
    try:
        mark = decimal_mark(cells) or "."
        return all(one <= other for one, other in pairwise(to_value(cell, mark) for cell in cells))
    except InputError:
        return False


Groups = list[tuple[list[int], list[int]]]


def _by_name(
    found: dict[int, tuple[str, str]], moving: list[int], names: list[str], others: list[int]
) -> Groups:
    """As in `time_ecg, time_abp, ecg, abp`. A signal that none names goes with the plain or first one."""
    owners = {found[i][1]: i for i in moving if found[i][1]}
    if not owners or not owners.keys() <= {column_key(names[i]) for i in others}:
        return []
    usual = next((i for i in moving if not found[i][1]), moving[0])
    timing = {i: owners.get(column_key(names[i]), usual) for i in others}
    return [([time], [i for i in others if timing[i] == time]) for time in dict.fromkeys(timing.values())]


def _by_place(moving: list[int], others: list[int]) -> Groups:
    """Neighbouring time columns time the signals to their right; to their left if the table ends with one."""
    order = sorted([*moving, *others])
    if order[-1] in moving and order[0] not in moving:
        order.reverse()
    groups: Groups = [([], [])]
    for index in order:
        if index in moving and all(groups[-1]):
            groups.append(([], []))
        groups[-1][index not in moving].append(index)
    return sorted((sorted(times), sorted(signals)) for times, signals in groups if times and signals)


def _start(label: str, units: str, column: list[str], cells: list[list[str]]) -> WallClock | None:
    stamp = parse_stamp(column[0]) if column and not is_missing(column[0]) else None
    if stamp is None or stamp.elapsed or re.search("elapsed|rel|duration", label.casefold()):
        return None
    dates = (each[0] for each in cells if each and re.fullmatch(DATE, each[0]))
    stamp = stamp._replace(day=stamp.day or next(dates, ""))
    day_first = "." in stamp.day or bool(re.search("dd.mm", f"{label} {units}".casefold()))
    # Times that count from zero are no time of day.
    return WallClock.from_stamp(stamp, day_first=day_first) if stamp.day or stamp.time_s >= 1 else None
