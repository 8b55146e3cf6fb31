"""Telling from a table's first lines what its columns hold."""

from contextlib import closing
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from workflow_lib.core.errors import InputError
from workflow_lib.core.text import MAX_TITLE_LINES, some_of
from workflow_lib.inputs.records import limits
from workflow_lib.inputs.records.channels import (
    is_channel,
    is_unnamed,
    may_be_used,
    name_from_file,
    split_units,
)
from workflow_lib.inputs.records.clock import WallClock, parse_stamp
from workflow_lib.inputs.records.names import cure_for_names
from workflow_lib.inputs.records.notes import notes_on_start
from workflow_lib.inputs.records.registry import stem_of
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.records.tables.cells import decimal_mark, is_clock, is_missing, is_number, whole_rows
from workflow_lib.inputs.records.tables.devices import describe
from workflow_lib.inputs.records.tables.header import SAMPLE_ROWS, cells_of, described_header, find_header
from workflow_lib.inputs.records.tables.lines import Lines, read_lines
from workflow_lib.inputs.records.tables.preamble import bare, keyed, mentioned_rate, stated_rate
from workflow_lib.inputs.records.tables.times import TimeColumn, time_columns
from workflow_lib.inputs.records.tables.vscapture import is_wave_export


@dataclass(frozen=True)
class Column:
    index: int
    name: str
    units: str
    decimal: str
    # In a column that the results rest on, a cell that is no number is an error rather than a gap.
    strict: bool


@dataclass(frozen=True)
class Layout:
    """`time.units` is a key of the time units, `clock`, or empty if the file does not say.

    Where signals have time columns of their own, `time` is the first and `later_times` are the rest.
    `timing` tells which signals each of them times. With `sparse_time`, most rows have no time.
    """

    delimiter: str
    labels: list[str]
    first_line: int
    time: Column | None
    columns: list[Column]
    stated_fs_hz: float | None
    titles: tuple[str, ...]
    double_spaced: bool
    later_times: tuple[Column, ...] = ()
    timing: tuple[TimeColumn, ...] = ()
    sparse_time: bool = False
    notes: tuple[str, ...] = ()

    @property
    def parsed(self) -> list[Column]:
        """The columns that are read, in the order in which a row holds them."""
        return [*([self.time] if self.time else ()), *self.columns, *self.later_times]


def read_layout(path: Path, settings: ReadSettings, stream: Lines | None = None) -> Layout:
    with closing(stream or read_lines(path, settings.encoding)) as opened:
        lines = list(islice(opened, MAX_TITLE_LINES + SAMPLE_ROWS))
    described = describe(path, lines)
    header = described_header(lines, *described[:3]) or find_header(lines, settings)
    if header is None:
        raise InputError(f"{path}: no header row with rows of numbers below it")
    labels, width, delimiter = list(header.labels), len(header.labels), header.delimiter
    limits.check_channel_count(path, sum(map(bool, labels)) - 1)
    body = lines[header.first_line :]
    whole = (line for _, line in whole_rows(body, delimiter) if line and not line.startswith("#"))
    rows = [cells_of(line, delimiter) + [""] * width for line in whole if not keyed(line)]
    cells = [[row[i] for row in rows if not is_missing(row[i])] for i in range(width)]
    units = header.units + [""] * width
    titles = (*described.titles, *filter(None, map(bare, lines[: header.line])))

    timing = time_columns(path, labels, units, cells, settings)
    times = {each.index: each for each in timing}
    numbers = [i for i in range(width) if labels[i] and i not in times and all(map(is_number, cells[i][:3]))]
    notes = _name_after_file(path, labels, numbers, settings)
    if is_wave_export(path) and timing and (stamp := parse_stamp("".join(cells[timing[0].index][:1]))):
        # With hyphens the order is VSCapture's own, and otherwise that of the computer.
        timing[0] = replace(timing[0], start=WallClock.from_stamp(stamp, day_first="-" in stamp.day))
    if timing and timing[0].start and not settings.start:
        notes += tuple(notes_on_start("".join(cells[timing[0].index][:1]), timing[0].start))
    numeric = {}
    for i, label in enumerate(labels):
        name, own_units = split_units(label)
        if i not in times and (i in numbers or is_channel(label, settings)):
            name = name if label.endswith((")", "]")) else label
            numeric[i] = name, own_units or units[i], is_channel(label, settings)
    if not any(strict or may_be_used(name, unit, settings) for name, unit, strict in numeric.values()):
        garbled = "" if "".join(labels).isascii() else "; for garbled names, set read.encoding"
        raise InputError(
            f"{path}: no ECG, ABP or PLETH among the columns {some_of(filter(None, labels), 30)}; "
            f"{cure_for_names([labels[i] for i in numeric])}{garbled}"
        )
    numeric |= {i: (labels[i], each.units, True) for i, each in times.items()}
    sampled = {i: [cell for cell in cells[i] if not is_clock(cell)] for i in numeric}
    marks = _decimal_marks(path, sampled, delimiter, settings)
    columns = {i: Column(i, name, unit, marks[i], strict) for i, (name, unit, strict) in numeric.items()}
    timers = [columns.pop(index) for index in times]
    time = timers[0] if timers else None
    return Layout(
        delimiter,
        labels,
        header.first_line,
        time,
        list(columns.values()),
        stated_rate(titles, units[time.index]) if time else stated_rate(titles) or mentioned_rate(titles),
        titles,
        double_spaced=len(body) > 3 and any(body) and not (any(body[::2]) and any(body[1::2])),
        later_times=tuple(timers[1:]),
        timing=tuple(timing),
        sparse_time=len(timing) == 1 and len(cells[timing[0].index]) < len(rows) / 2,
        notes=notes,
    )


def _name_after_file(
    path: Path, labels: list[str], numbers: list[int], settings: ReadSettings
) -> tuple[str, ...]:
    """Give a lone column without a name that of the file, in place. VSCapture's samples come last."""
    is_lone = len(numbers) == 1 or (bool(numbers) and is_wave_export(path))
    if not is_lone or any(is_channel(label, settings) for label in labels):
        return ()
    if not is_unnamed(labels[numbers[-1]]) or not (name := name_from_file(stem_of(path))):
        return ()
    units = split_units(labels[numbers[-1]])[1]
    labels[numbers[-1]] = f"{name} ({units})" if units else name
    return (f"The samples have no name; they are taken as {name}, after the file's name.",)


def _decimal_marks(
    path: Path, cells: dict[int, list[str]], delimiter: str, settings: ReadSettings
) -> dict[int, str]:
    if settings.decimal != "auto":
        return dict.fromkeys(cells, "." if settings.decimal == "point" else ",")
    marks = {i: decimal_mark(column) for i, column in cells.items()}
    usual = next(filter(None, marks.values()), None)
    if usual is None:
        # With semicolons, a point may group thousands as well as a comma may elsewhere.
        doubtful = ".," if delimiter == ";" else ","
        for cell in (cell for column in cells.values() for cell in column):
            if any(mark in cell for mark in doubtful) and is_number(cell):
                raise InputError(
                    f"{path}: in numbers such as {cell} the mark may be for decimals or thousands; "
                    "use --set read.decimal=comma or --set read.decimal=point"
                )
    return {i: mark or usual or ("," if delimiter == ";" else ".") for i, mark in marks.items()}
