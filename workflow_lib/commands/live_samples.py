"""From arriving rows to each channel's samples. The first seconds are read as `track` reads a file."""

import copy
import math
import re
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

import numpy as np

from workflow_lib.commands.live_times import Fault, TimeCheck
from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import Bools, Floats, Ints
from workflow_lib.inputs.records.assign import Assigned
from workflow_lib.inputs.records.calibration import Scaled
from workflow_lib.inputs.records.recording import Recording, kind_read
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.records.source import Source
from workflow_lib.inputs.records.tables.layout import Layout, read_layout
from workflow_lib.inputs.records.tables.rows import RowParser
from workflow_lib.inputs.records.tables.source import column_groups, open_table
from workflow_lib.inputs.records.tables.times import SECONDS_PER_UNIT
from workflow_lib.inputs.records.tables.vscapture import is_wave_export, with_decimal_points, with_point
from workflow_lib.inputs.records.unstated_units import check_unstated_units

# The rates are found from this much. Fewer lines may be too few to show them; more are refused for good.
_HEAD_S, _FIRST_LINES, _MOST_LINES = 12, 500, 40_000
# Stamps that tell when a packet arrived are a gap only if they run this far ahead of its samples.
_LATE_PACKET_S, _LONGEST_GAP_S = 3.0, 86_400


def _read_head(path: Path, lines: list[str], settings: ReadSettings) -> Source:
    with tempfile.TemporaryDirectory(prefix="pulsefuse-") as folder:
        file = Path(folder, path.name)
        file.write_text("\n".join([*lines, ""]), "utf-8-sig", errors="replace")
        try:
            return replace(open_table(file, settings), origin=str(path))
        except InputError as error:
            raise InputError(str(error).replace(str(file), str(path))) from None


def _opened(
    path: Path, arriving: Iterator[list[str]], settings: ReadSettings
) -> tuple[Source, list[str], int]:
    """The first `_HEAD_S` as a record, all the lines so far, and how many of them it holds."""
    lines: list[str] = []
    wanted = _FIRST_LINES
    for block in arriving:
        lines += block
        while len(lines) >= wanted:
            try:
                head = _read_head(path, lines[:wanted], settings)
                if head.duration_s > _HEAD_S:
                    return head, lines, wanted
                wanted = int(wanted * min((_HEAD_S + 0.1) / head.duration_s, 2)) + 1
            except InputError:
                if wanted > _MOST_LINES:
                    raise
                wanted += wanted // 4
    return _read_head(path, lines, settings), lines, len(lines)


@dataclass
class _Column:
    """Places one column's cells in time."""

    channel: Assigned
    place: int
    time_place: int | None
    is_sparse: bool = False
    """Whether it is slower than the rows, and has empty cells between its samples."""
    slack_s: float = 0.0
    count: int = 0

    def learn(self, times_s: Floats, cells: Floats) -> None:
        fs_hz, span_s = self.channel.signal.fs_hz, float(np.ptp(times_s))
        self.is_sparse = bool(np.isnan(cells).any()) and len(cells) > 1.2 * (span_s + 1) * fs_hz
        own_s = times_s[~np.isnan(cells)] if self.is_sparse else times_s
        steps_s = np.diff(own_s)
        jitter_s = float(np.percentile(np.abs(steps_s - 1 / fs_hz), 98)) if len(steps_s) else 0.0
        self.slack_s = _LATE_PACKET_S if (steps_s <= 0).any() else 0.6 / fs_hz + 2 * jitter_s

    def own_rows(self, cells: Floats) -> Bools | slice:
        return ~np.isnan(cells) if self.is_sparse else slice(None)

    def samples(self, times_s: Floats, cells: Floats) -> Floats:
        """In mV or mmHg, one after another, with NaN where the times leave a gap."""
        fs_hz, stored, kept = self.channel.signal.fs_hz, self.channel.signal.samples, self.own_rows(cells)
        # An empty sparse column has still come as far as the last row.
        due = np.r_[times_s[kept], times_s[-1]] * fs_hz - self.count - np.arange(len(cells[kept]) + 1)
        gaps = np.zeros(len(due), np.int64)
        for row in np.flatnonzero(due > self.slack_s * fs_hz):
            if due[row] - gaps[row] > self.slack_s * fs_hz:
                gaps[row:] = round(due[row])
        if gaps[-1] > _LONGEST_GAP_S * fs_hz:
            raise InputError("the time jumps ahead by more than a day")
        values = np.full(len(due) - 1 + gaps[-1], np.nan, np.float32)
        with np.errstate(over="ignore"):
            values[np.arange(len(due) - 1) + gaps[:-1]] = cells[kept]
            if isinstance(stored, Scaled):
                values[:] = values.astype(float) * stored.calibration.scale + stored.calibration.offset
        self.count += len(values)
        return values * self.channel.scale + self.channel.offset


class _ArrivingRows(RowParser):
    def __init__(self, path: Path, layout: Layout, blocks: Iterator[list[str]]) -> None:
        super().__init__(path, layout, [], (line for line in list[str]()))
        self._arriving, self._fault = blocks, list[InputError]()

    def _next_block(self, lines: Iterator[str]) -> list[str]:
        if self._fault:
            raise self._fault[0]
        return next(self._arriving, [])

    def _cell_by_cell(self, lines: list[str], first_number: int) -> tuple[Ints, Floats]:
        """A bad row ends the stream only after the rows before it."""
        clocks = copy.deepcopy(self._clocks)
        try:
            return super()._cell_by_cell(lines, first_number)
        except InputError as error:
            self._fault, self._footer, self._clocks = [error], [], clocks
            found = re.search(r": line (\d+):", str(error))
            return super()._cell_by_cell(
                lines[: max(int(found[1]) - first_number, 0) if found else 0], first_number
            )


class LiveSamples:
    """`head` is the record of the first seconds. Iterating gives the samples of each block of rows."""

    def __init__(self, path: Path, arriving: Iterator[list[str]], settings: ReadSettings) -> None:
        source, lines, head_lines = _opened(path, arriving, settings)
        check_unstated_units(source, settings, "abp")
        check_unstated_units(source, settings, "ecg")
        self.head = Recording(source, settings)
        if is_wave_export(path) and lines != (joined := list(with_decimal_points(line for line in lines))):
            lines, arriving = joined, (list(map(with_point, block)) for block in arriving)
        layout = read_layout(path, settings, (line for line in lines))
        body = lines[layout.first_line :]
        self._path, self._rows = path, _ArrivingRows(path, layout, chain([body], arriving))
        places = {place: time for _, time, own in column_groups(path, layout) for place in own}
        self.columns = []
        for channel in filter(kind_read, self.head.assigned):
            free = [place for place in places if layout.parsed[place].name == channel.signal.name]
            if not free:
                raise InputError(f"{path}: {channel.name} is no column of it; live needs a row for each time")
            self.columns.append(_Column(channel, free[0], places.pop(free[0])))
        first = np.concatenate(
            [rows for _, rows in _ArrivingRows(path, layout, iter([lines[layout.first_line : head_lines]]))]
        )
        self._learn_times(first, layout)

    def _learn_times(self, rows: Floats, layout: Layout) -> None:
        self._origin, self._last = 0.0, 0.0
        self._unit_s = 1 / max(each.channel.signal.fs_hz for each in self.columns)
        if layout.time:
            timed = np.flatnonzero(np.isfinite(rows[:, 0]))
            times = rows[timed, 0]
            # By the first rows, since the head may be only a part of these.
            known = SECONDS_PER_UNIT.get(layout.time.units, 1.0 if layout.time.units == "clock" else None)
            guessed = self._unit_s * max(float(np.ptp(timed)), 1) / max(float(np.ptp(times)), 1e-30)
            units_s = np.array([*SECONDS_PER_UNIT.values(), self._unit_s])
            self._origin = self._last = times[0]
            self._unit_s = known or units_s[np.abs(np.log(units_s / guessed)).argmin()]
        for column in self.columns:
            column.learn(self._times_s(rows, column), rows[:, column.place])
        self._checks = [
            # Where most rows have no time, the stamps of a few seconds tell no rate.
            (each, TimeCheck(self._path, each.channel, math.inf if layout.sparse_time else each.slack_s))
            for each in self.columns
            if each.time_place is not None
        ]

    def _times_s(self, rows: Floats, column: _Column) -> Floats:
        """A row without a time takes that of the row before."""
        if column.time_place is None:
            return (self._last + np.arange(len(rows))) * self._unit_s
        return (
            np.fmax.accumulate(np.r_[self._origin, rows[:, column.time_place]])[1:] - self._origin
        ) * self._unit_s

    def _first_fault(self, numbers: Ints, rows: Floats) -> Fault | None:
        faults = []
        for column, check in self._checks:
            times_s, cells = (rows[:, column.time_place] - self._origin) * self._unit_s, rows[:, column.place]
            own = column.own_rows(cells)
            faults.append(check.first_fault(numbers[own], times_s[own], cells[own]))
        return min(filter(None, faults), key=lambda fault: fault.line, default=None)

    def _confirmed(self, rows: Floats, latest_s: float) -> int:
        """How many can be used. A last stamp that jumps ahead may be a stray one, as the next will show."""
        times_s = np.r_[latest_s, self._times_s(rows, self.columns[0])]
        count = int(np.searchsorted(times_s[1:], times_s[-1]))
        return count if times_s[-1] - times_s[count] > _LATE_PACKET_S else len(rows)

    def _checked_rows(self) -> Iterator[tuple[Ints, Floats]]:
        held: list[tuple[Ints, Floats]] = []
        latest_s = 0.0
        for numbers, rows in self._rows:
            if fault := self._first_fault(numbers, rows):
                numbers, rows = numbers[numbers < fault.line], rows[numbers < fault.line]
            numbers, rows = (np.concatenate(parts) for parts in zip(*held, (numbers, rows), strict=True))
            if count := self._confirmed(rows, latest_s):
                latest_s = max(latest_s, self._times_s(rows[:count], self.columns[0])[-1])
                yield numbers[:count], rows[:count]
            if fault:
                raise fault.error
            held = [(numbers[count:], rows[count:])] if count < len(rows) else []
        yield from held

    def __iter__(self) -> Iterator[dict[str, Floats]]:
        for numbers, rows in self._checked_rows():
            try:
                yield {
                    each.channel.name: each.samples(self._times_s(rows, each), rows[:, each.place])
                    for each in self.columns
                }
            except InputError as error:
                raise InputError(f"{self._path}: by line {numbers[-1]}: {error}") from None
            self._last += len(rows)
