"""What the lines above a table's samples say: its rate, its start, and perhaps its channels and units."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from workflow_lib.core.text import DELIMITERS, clean_cell, column_key
from workflow_lib.inputs.records.clock import WallClock, parse_stamp
from workflow_lib.inputs.records.limits import MIN_WAVEFORM_FS_HZ
from workflow_lib.inputs.records.tables.cells import split_line
from workflow_lib.inputs.records.tables.rate import clock_of
from workflow_lib.inputs.records.tables.times import SECONDS_PER_UNIT, time_units_of

_KEYED = re.compile(r"""[#%\s"]*([^\W\d][^:=\t,;"]*?)\s*(?::=|[:=])"?(.*)""")
_NAME_KEYS = ("channeltitle", "labels", "label", "columns", "channelnames", "channels", "channel", "signals")
_UNIT_KEYS = ("unitname", "units", "unit")
_START_KEY = re.compile(r"(record(ing|ed))?(start(ed)?)?(date)?(time)?|record(ing|ed)(on|at)|examination")
_NUMBER = r"(?<![\d.])(?<!\d,)(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)"
_HERTZ = "k?hz|hertz"
_ROUNDING = 0.01
_MAINS_HZ = 60
_FREQUENCY = re.compile(rf"{_NUMBER}\s*({_HERTZ})\b", re.IGNORECASE)
_OTHER_FREQUENCY = re.compile(
    r"filt|pass|notch|band|cut|[lh]pf?\b|stim|origin|\d\s*(-|–|to)\s*\d+\s*k?hz", re.IGNORECASE
)
_RATE = re.compile(
    r"\b(?:fs|srate|sfreq|abtastrate|sampled at|sampl(?:e|ing)[ _]?(?:rate|freq(?:uency)?))"
    rf"(?:[\W_]*(k?hz))?(?: is| of| was)?[^\w-]+{_NUMBER}\s*((?![\w/]+=)[\w/]*|)",
    re.IGNORECASE,
)
_PER_SECOND = re.compile(
    rf"^(?:rate\W+)?{_NUMBER}\s*(k?hz|samples? ?(?:/|per) ?s(?:ec|econd)?)$", re.IGNORECASE
)
_INTERVAL = re.compile(
    rf"(?:^interval|^dt|sampl(?:e|ing)[ _]?(?:interval|period))(?:[\s(\[_]+(\w+)[)\]]?)??"
    rf"[^\w-]+{_NUMBER}\s*(\w*)",
    re.IGNORECASE,
)
_PER_SAMPLE = re.compile(rf"(){_NUMBER}\s*(\w+)/sample", re.IGNORECASE)
_CHANNEL_COUNT = re.compile(r"(\d{1,3}) channels?", re.IGNORECASE)


def keyed(line: str) -> tuple[str, str] | None:
    """The key and the rest of a line such as `Interval=	0.008 s` or `# Labels:= ECG`."""
    found = _KEYED.match(line)
    return (column_key(found[1]), found[2]) if found else None


def bare(line: str) -> str:
    return line.strip('#%,;\t" ')


def _listed(text: str) -> list[str]:
    delimiter = next((each for each in ("\t", *DELIMITERS[::-1]) if each in text), "\t")
    cells = split_line(text.strip(" []").removeprefix(delimiter).rstrip(f"{delimiter} "), delimiter)
    return [clean_cell(cell) for cell in cells]


def stated_channels(lines: list[str]) -> tuple[list[str], list[str], int] | None:
    """The names and units that a preamble lists, and the index of the line after the names."""
    fields: dict[str, tuple[list[str], int]] = {}
    for index, line in enumerate(lines):
        if count := _CHANNEL_COUNT.fullmatch(bare(line)):
            # AcqKnowledge: a line with the name, then one with the units, for each.
            end = index + 1 + 2 * int(count[1])
            pairs = [each.strip(',;\t" ') for each in lines[index + 1 : end]]
            if index and _PER_SAMPLE.search("".join(lines[:index])) and end < len(lines):
                return pairs[::2], pairs[1::2], end
        elif pair := keyed(line):
            fields.setdefault(pair[0], (_listed(pair[1]), index))
    listing = (fields[key] for key in _NAME_KEYS if key in fields)
    names, index = next((each for each in listing if not "".join(each[0]).isdigit()), ([], 0))
    if not any(names):
        return None
    padding = [""] * len(names)
    units = next((fields[key][0] for key in _UNIT_KEYS if key in fields), []) + padding
    # LabChart has `*` for a channel without a conversion, whose units are those of its range.
    ranges = [each.partition(" ")[2] for each in fields.get("range", ([], 0))[0]] + padding
    return names, [units[i].strip("*") or ranges[i] for i in range(len(names))], index + 1


def stated_rate(titles: Iterable[str], time_units: str = "") -> float | None:
    """From a title such as `Sampling rate: 250 Hz`, or PhysioNet's `0.004 sec` under `sample interval`."""
    if interval := re.fullmatch(r"([\d.,]+) ?s(ec)?", time_units):
        titles = [f"{interval[1]} s/sample"]
    return _agreed([rate_hz for title in titles for rate_hz in _rates_in(title)])


def mentioned_rate(titles: Sequence[str]) -> float | None:
    """For a table without times: the only frequency in its titles, unless that may be a filter's."""
    rates_hz = [_hertz(*each.groups()) for title in titles for each in _FREQUENCY.finditer(title)]
    is_doubtful = any(_FREQUENCY.search(title) and _OTHER_FREQUENCY.search(title) for title in titles)
    rate_hz = None if is_doubtful else _agreed(rates_hz)
    return rate_hz if rate_hz and rate_hz > _MAINS_HZ else None


def _agreed(rates_hz: list[float]) -> float | None:
    """Of unlike rates, none is known to be that of the rows."""
    return rates_hz[0] if rates_hz and max(rates_hz) <= (1 + _ROUNDING) * min(rates_hz) else None


def _rates_in(title: str) -> Iterator[float]:
    for rate in _RATE.finditer(title):
        if re.fullmatch(rf"({_HERTZ}|sps|s(amples)?/s\w*|samples)?", rate[3].lower()):
            yield _hertz(rate[2], rate[3] or rate[1] or "")
    if alone := _PER_SECOND.match(title):
        yield _hertz(*alone.groups())
    step = _INTERVAL.search(title) or _PER_SAMPLE.search(title)
    if step and (unit_s := SECONDS_PER_UNIT.get(time_units_of("", step[3] or step[1] or ""))):
        with suppress(ZeroDivisionError):
            yield float(f"{1 / (float(step[2].replace(',', '.')) * unit_s):.5g}")


def _hertz(number: str, units: str) -> float:
    value = float(number.replace(",", "."))
    # No waveform is sampled at 1.000 Hz, so there the mark groups thousands.
    is_grouped = value < MIN_WAVEFORM_FS_HZ and bool(re.fullmatch(r"[1-9]\d?[.,]\d{3}", number))
    return round(1000 * value, 6) if units.lower() == "khz" or is_grouped else value


def stated_start(titles: Iterable[str]) -> WallClock | None:
    """The clock at time zero. A date and a time may stand on lines of their own."""
    pairs = [(key, bare(text)) for key, text in filter(None, map(keyed, titles))]
    for key, text in pairs:
        if key == "exceldatetime" and (days := re.match(r"\d+([.,]\d+)?(e\+\d+)?", text, re.IGNORECASE)):
            return WallClock.from_days(float(days[0].replace(",", ".")))
    day, time = written_start(pairs)
    if not time and re.fullmatch(r"\d{9,}(\.\d*)?", day):
        return next(filter(None, (clock_of(float(day), units) for units in ("s", "ms", "us", "ns"))), None)
    stamp = parse_stamp(f"{day} {time}", of_day=True) or parse_stamp(time, of_day=True)
    return (
        WallClock.from_stamp(stamp) if stamp and not stamp.elapsed and (stamp.day or stamp.time_s) else None
    )


def written_start(pairs: Iterable[tuple[str, str]]) -> tuple[str, str]:
    """The date and the time; the second may hold both."""
    day, time = "", ""
    for key, text in pairs:
        if key and _START_KEY.fullmatch(key):
            # Doppler monitors write the date as DD:MM:YYYY.
            text = re.sub(r"^(\d\d?):(\d\d?):(\d{4})", r"\1.\2.\3", bare(text))
            day, time = (day, time or text) if ":" in text else (day or text, time)
    return day, time


def counts_from_midnight(titles: Iterable[str]) -> bool:
    """LabChart can write its times as seconds of the day."""
    return any(
        key == "timeformat" and "day" in text.casefold() for key, text in filter(None, map(keyed, titles))
    )


def block_settings(titles: Iterable[str]) -> dict[str, str]:
    """What must stay the same where a preamble comes again, as before each of LabChart's blocks."""
    pairs = filter(None, map(keyed, titles))
    return {key: bare(text) for key, text in pairs if key in ("interval", *_NAME_KEYS, *_UNIT_KEYS)}
