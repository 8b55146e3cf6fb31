"""From the rows of any table (text, a spreadsheet, a DataFrame or arrays) to evenly sampled signals."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import FS_HZ, Floats, Ints
from workflow_lib.inputs.records import limits
from workflow_lib.inputs.records.channels import is_channel, may_be_used
from workflow_lib.inputs.records.clock import DAY_S, WallClock
from workflow_lib.inputs.records.pace import is_squeezed
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.records.source import ArraySamples, Signal
from workflow_lib.inputs.records.tables.bursts import Bursts, are_arrivals, find_bursts, stamp_alike
from workflow_lib.inputs.records.tables.grid import (
    Spacing,
    TableSamples,
    make_grid,
    measure_spacing,
    roundest,
)
from workflow_lib.inputs.records.tables.packets import measure_packets, space_evenly
from workflow_lib.inputs.records.tables.rate import (
    IGNORE_TIME,
    RATE_TOLERANCE,
    clock_of,
    guess_units,
    sampling_rate,
)
from workflow_lib.inputs.records.tables.spool import Spool
from workflow_lib.inputs.records.tables.times import SECONDS_PER_UNIT
from workflow_lib.inputs.records.thermodilution import names_reading

# Fewer repeated times than this are a fault of the file, not packets.
_MIN_REPEATED_SHARE = 0.01
# A column whose values come in so many and so short runs has its own rate, not gaps.
_MIN_RUNS, _MAX_RUN_ROWS = 10, 4
_FIRST_BLOCKS = 16
_HOUR_S, _PACKET_S = 3600, 2.0
_GIVE_ZONE = "write the times with their offset from UTC, as in 03:00:00-04:00"


class TimedColumns:
    """Columns, each a name and units, that share a time column or have none.

    `time_units` is a key of the time units, `clock` for seconds read from one, or empty. `start` is the
    clock at the first row. With `sparse_time`, an empty row is a missing sample.
    """

    def __init__(
        self,
        origin: object,
        columns: list[tuple[str, str]],
        time_units: str,
        start: WallClock | None = None,
        *,
        row_word: str = "row",
        sparse_time: bool = False,
    ) -> None:
        self._origin, self._columns, self._units, self.start = origin, columns, time_units, start
        self._row_word, self._sparse_time = row_word, sparse_time
        self._spool = Spool()
        self.rows = 0
        self._first: float | None = None
        self._last = -1.0
        self._repeats, self._first_repeat = 0, ""
        self._values, self._runs = np.zeros((2, len(columns)), np.int64)
        self._unit_s = 1.0
        self._stated_hz: float | None = None
        self._parts: dict[int, TimedColumns] = {}
        self._notes: list[str] = []
        self._clock_notes: list[str] = []
        self._bursts: Bursts | None = None
        self._is_buffered = False

    def add(self, numbers: Ints, times: Floats | None, values: Floats) -> None:
        """Add a block of rows. `numbers` are for messages."""
        present = ~np.isnan(values)
        if times is None:
            self._first, times = 0.0, self.rows + np.arange(len(values), dtype=np.float64)
            # Empty rows at the end are a spreadsheet's padding.
            self._last = float(times[present.any(axis=1)].max(initial=self._last))
        else:
            timed = np.isfinite(times)
            if not timed.all():
                begun = np.logical_or.accumulate(timed) | (self._first is not None)
                kept = timed | present.any(axis=1) | (self._sparse_time & begun)
                numbers, times, values, present = numbers[kept], times[kept], values[kept], present[kept]
            times = self._from_first(numbers, times) if len(times) else times
        if len(times):
            self._spool.append(times, values)
            self.rows += len(times)
            self._values += present.sum(axis=0)
            self._runs += (present[1:] & ~present[:-1]).sum(axis=0)

    def _from_first(self, numbers: Ints, times: Floats) -> Floats:
        """The times since the first row's. A row without one takes that of the row before."""
        untimed = ~np.isfinite(times)

        def fault(at: np.intp, problem: str) -> str:
            problem = "values without a time" if untimed[at] else f"the time {problem}"
            return f"{self._origin}: {self._row_word} {numbers[at]}: {problem}; {IGNORE_TIME}"

        if self._first is None:
            if untimed[0]:
                raise InputError(fault(np.intp(0), ""))
            self._first = float(times[0])
        times = np.r_[self._last, times - self._first]
        if untimed.any():
            times = times[np.maximum.accumulate(np.arange(len(times)) * np.r_[False, ~untimed])]
        steps = np.diff(times)
        changes = self._clock_changes(times)
        if (steps < 0).any():
            at = np.argmax(steps < 0)
            cause = f" by an hour, as when daylight saving time ends ({_GIVE_ZONE})" if at in changes else ""
            raise InputError(fault(at, f"goes backwards{cause}"))
        self._clock_notes += [
            f"At {self._row_word} {numbers[at]} the clock skips an hour, as when daylight saving time "
            f"begins. The hour counts as a gap; if it is none, {_GIVE_ZONE}."
            for at in changes
        ]
        if repeats := np.count_nonzero(steps == 0):
            self._first_repeat = self._first_repeat or fault(np.argmax(steps == 0), "repeats")
            self._repeats += int(repeats)
        self._last = float(times[-1])
        return times[1:]

    def _clock_changes(self, times_s: Floats) -> Ints:
        """The steps of an hour either way that a local clock takes on the hour, at night."""
        if self._units != "clock" or not self.start or self.start.zone_s is not None:
            return np.empty(0, np.int64)
        steps = np.flatnonzero(np.abs(np.abs(np.diff(times_s)) - _HOUR_S) < _PACKET_S)
        after_s = (self.start.time_s + times_s[steps + 1]) % DAY_S
        return steps[(after_s % _HOUR_S < _PACKET_S) & ((after_s < 5 * _HOUR_S) | (after_s >= 23 * _HOUR_S))]

    @property
    def first_s(self) -> float:
        return (self._first or 0.0) * self._unit_s

    def settle(self, settings: ReadSettings, stated_hz: float | None, notes: list[str]) -> None:
        """Once all rows are in, find what their times mean."""
        self._notes = notes
        notes += self._clock_notes
        if self._last < 0:
            raise InputError(f"{self._origin}: holds no samples")
        if self.rows < 2:
            raise InputError(f"{self._origin}: fewer than two rows of samples")
        is_joined = bool(((self._runs >= _MIN_RUNS) & (self._values < _MAX_RUN_ROWS * self._runs)).any())
        # Joined signals may each have a row of their own at one time.
        is_stacked = is_joined and not self._sparse_time and (self._values < self.rows).all()
        if is_stacked:
            self._split(every_column=True)
        fastest = max(self._parts.values(), key=lambda part: part.rows, default=self)
        spacing = fastest._spacing(stated_hz, settings, has_one_rate=bool(is_stacked or not is_joined))
        self._settle_units(fastest, spacing, settings, stated_hz)
        if not is_stacked:
            self._even_out(self._unbuffered(spacing, stated_hz or settings.fs_hz), stated_hz)
            self._stated_hz = stated_hz
            if is_joined:
                self._split(every_column=False)
        for index, part in list(self._parts.items()):
            part._unit_s, part._notes = self._unit_s, []
            try:
                if not names_reading(part._columns[0][0]):
                    part._even_out(part._unbuffered(part._spacing(None, settings), settings.fs_hz), None)
                    part._rate(measure_spacing(part._spool))
            except InputError:
                if is_channel(part._columns[0][0], settings) and part.rows > _MIN_RUNS:
                    raise
                self._parts[index] = TimedColumns(self._origin, part._columns, "")

    def _spacing(self, stated_hz: float | None, settings: ReadSettings, has_one_rate: bool = True) -> Spacing:
        if has_one_rate and self._units != "rows" and not self._sparse_time:
            waves = [i for i, column in enumerate(self._columns) if may_be_used(*column, settings)]
            self._bursts = find_bursts(self._spool, waves) if waves else None
        is_rare = self._repeats < _MIN_REPEATED_SHARE * self.rows and not (stated_hz or self._bursts)
        if self._last <= 0 or (self._repeats and is_rare):
            raise InputError(self._first_repeat or f"{self._origin}: fewer than two rows of samples")
        return measure_packets(self._spool) if self._repeats else measure_spacing(self._spool)

    def _settle_units(
        self, fastest: "TimedColumns", spacing: Spacing, settings: ReadSettings, stated_hz: float | None
    ) -> None:
        units, first = self._units, self._first or 0.0
        if units not in ("clock", "rows") and settings.time_units != "auto":
            units = settings.time_units
        if not units:
            wanted = [i for i, (name, _) in enumerate(fastest._columns) if is_channel(name, settings)] or [0]
            spool = fastest._spool
            values = np.concatenate(
                [spool.column(block, wanted[-1]) for block in spool.blocks[:_FIRST_BLOCKS]]
            )
            with suppress(InputError):
                if fastest._bursts:
                    units = guess_units(self._origin, fastest._bursts.overall, first, stated_hz, values)
            units = units or guess_units(self._origin, spacing, first, stated_hz, values)
        if units not in ("samples", "rows"):
            self._unit_s = SECONDS_PER_UNIT.get(units, 1.0)
            self.start = self.start or clock_of(first, units)
        elif not stated_hz:
            raise InputError(
                f"{self._origin}: its times are sample numbers; give the rate with --set read.fs_hz=RATE"
            )
        elif fastest is self and abs(spacing.step - 1) > RATE_TOLERANCE:
            raise InputError(
                f"{self._origin}: its sample numbers rise by {spacing.step:g}, not 1; {IGNORE_TIME}"
            )
        else:
            self._unit_s = 1 / stated_hz

    def _unbuffered(self, spacing: Spacing, stated_hz: float | None) -> Spacing:
        """Make a packet of each burst of stamps, if they tell when the rows arrived."""
        bursts = self._bursts
        if bursts is None or not are_arrivals(
            self._origin, bursts, spacing, self._unit_s, stated_hz, bool(self._repeats)
        ):
            return spacing
        stamp_alike(self._spool, bursts.pause)
        self._is_buffered = True
        return measure_packets(self._spool)

    def _even_out(self, spacing: Spacing, stated_hz: float | None) -> None:
        if self._repeats or self._is_buffered:
            fs_hz = sampling_rate(self._origin, spacing, self._unit_s, stated_hz)
            fs_hz = stated_hz if stated_hz and self._is_buffered else fs_hz
            self._last = space_evenly(self._spool, 1 / (fs_hz * self._unit_s), spacing.longest)
            rows = "Most rows have no time" if self._sparse_time else "Rows share their times"
            rows = "Rows are stamped in bursts" if self._is_buffered else rows
            self._notes.append(f"{rows}; they are taken as evenly spaced, at {fs_hz:g} Hz.")
        elif (
            stated_hz
            and self._units != "rows"
            and abs(self._last * self._unit_s * stated_hz + 1 - self.rows) < 0.5
        ):
            # No row is missing, so whatever is uneven comes from rounding the times.
            self._last = space_evenly(self._spool, 1 / (stated_hz * self._unit_s))

    def _split(self, *, every_column: bool) -> None:
        """Give each column that has empty cells the times of its own values."""
        for index, column in enumerate(self._columns):
            if every_column or self._values[index] < self.rows:
                part = self._parts[index] = TimedColumns(
                    f"{self._origin}: {column[0]}", [column], "", row_word="value"
                )
                for block in self._spool.blocks:
                    values = self._spool.column(block, index)
                    rows = np.flatnonzero(~np.isnan(values))
                    part.add(
                        part.rows + 1 + np.arange(len(rows)),
                        self._spool.times(block)[rows],
                        values[rows, None],
                    )

    def _rate(self, spacing: Spacing) -> float:
        fs_hz = sampling_rate(self._origin, spacing, self._unit_s, self._stated_hz)
        return self._stated_hz if self._stated_hz and abs(fs_hz / self._stated_hz - 1) < 1e-6 else fs_hz

    def signals(self, offset_s: float) -> tuple[list[Signal], float]:
        """The columns, with the first row at `offset_s`; and the time at which they end."""
        limits.check_duration(self._origin, offset_s + self._last * self._unit_s)
        signals, end_s = self._on_one_grid(offset_s) if len(self._parts) < len(self._columns) else ([], 0.0)
        by_index = dict(enumerate(signals)) | (self._at_own_rates(signals) if not offset_s else {})
        for index, part in self._parts.items():
            if part.rows:
                (by_index[index],), part_end_s = part._on_one_grid(offset_s + part.first_s)
                # A trend's last value does not lengthen the record.
                is_waveform = by_index[index].fs_hz >= limits.MIN_WAVEFORM_FS_HZ
                end_s = max(end_s, part_end_s if is_waveform else 0.0)
            else:
                by_index[index] = Signal(*self._columns[index], FS_HZ, ArraySamples(np.empty(0)))
        return [by_index[i] for i in sorted(by_index)], end_s or offset_s + self._last * self._unit_s

    def _at_own_rates(self, signals: list[Signal]) -> dict[int, Signal]:
        """Columns of unlike rates may stand side by side, so that the slower one ends early."""
        whole = [each for each, count in zip(signals, self._values, strict=False) if count == self.rows]
        slower = {}
        for index, signal in enumerate(signals):
            share = int(self._values[index]) / self.rows
            if not self._runs[index] and is_squeezed(signal, share, whole):
                fs_hz = roundest(signal.fs_hz * share, 1 / int(self._values[index]))
                slower[index] = replace(signal, fs_hz=fs_hz)
                self._notes.append(
                    f"{signal.name} fills {share:.0%} of the rows, and beats as much faster than the rest; "
                    f"it is taken to last as long as they do, at {fs_hz:g} Hz."
                )
        return slower

    def _on_one_grid(self, offset_s: float) -> tuple[list[Signal], float]:
        is_reading = [names_reading(name) for name, _ in self._columns]
        spacing = Spacing(0.0, 0.0, 0.0) if all(is_reading) else measure_spacing(self._spool)
        fs_hz = FS_HZ if all(is_reading) else self._rate(spacing)
        shift = round(offset_s * fs_hz)
        grid = make_grid(self._spool, fs_hz * self._unit_s, spacing.longest, fs_hz, shift)
        if not grid.even and not all(is_reading):
            self._notes.append(
                f"The rows are unevenly spaced in time; they are interpolated to {fs_hz:g} Hz."
            )
        grids = [replace(grid, even=True) if alone else grid for alone in is_reading]
        signals = [
            Signal(name, units, fs_hz, TableSamples(self._spool, grids[index], index))
            for index, (name, units) in enumerate(self._columns)
        ]
        return signals, (shift + round(self._last * grid.samples_per_unit) + 1) / fs_hz


def joined(
    groups: list[TimedColumns], settings: ReadSettings, stated_hz: float | None, notes: list[str]
) -> tuple[list[Signal], float, WallClock | None]:
    """All signals from the earliest one's start, their duration in seconds, and the clock at that start."""
    groups = [group for group in groups if group.rows > 1] or groups[:1]
    for group in groups:
        group.settle(settings, stated_hz if len(groups) == 1 else None, notes)
    clocks = [group.start for group in groups if group.start]
    offsets_s = [0.0 if clocks else group.first_s for group in groups]
    if len(clocks) == len(groups):
        offsets_s = [clocks[0].seconds_until(clock) for clock in clocks]
    placed = [
        group.signals(offset_s - min(offsets_s)) for group, offset_s in zip(groups, offsets_s, strict=True)
    ]
    start = clocks[0].later(min(offsets_s)) if clocks else None
    return [signal for signals, _ in placed for signal in signals], max(end_s for _, end_s in placed), start


def first_time_s(groups: list[TimedColumns]) -> float:
    """The first time of `joined` columns, if they count from some origin and are no clock."""
    is_clock = any(group.start for group in groups)
    return 0.0 if is_clock else round(min((each.first_s for each in groups if each.rows > 1), default=0.0), 6)
