"""From a table's times, which are rounded and may skip or jitter, to evenly spaced samples."""

import math
from bisect import bisect_left, bisect_right
from dataclasses import dataclass

import numpy as np

from workflow_lib.core.signals import Floats
from workflow_lib.inputs.records.source import merged
from workflow_lib.inputs.records.tables.spool import Spool


@dataclass(frozen=True)
class Spacing:
    """The mean `step` between rows, in the time column's units; a step above `longest` is a gap."""

    step: float
    relative_error: float
    longest: float


@dataclass(frozen=True)
class Grid:
    """Row times × `samples_per_unit` + `shift` are sample numbers. If `even`, each row is one sample."""

    samples_per_unit: float
    longest_step: float
    even: bool
    ranges: list[tuple[int, int]]
    shift: int = 0


def measure_spacing(spool: Spool) -> Spacing:
    """`spool` must hold two rows or more."""
    first = next(np.diff(times) for times in spool.overlapping_times() if len(times) > 1)
    # Rounded times make steps of two sizes, of which the longer is no gap.
    longest = max(1.5 * np.median(first), 1.25 * np.quantile(first, 0.9, method="lower"))
    total, count, gaps, low, high = 0.0, 0, 0, math.inf, 0.0
    for times in spool.overlapping_times():
        steps = np.diff(times)
        usual = steps[steps <= longest]
        total, count, gaps = total + usual.sum(), count + len(usual), gaps + len(steps) - len(usual)
        low, high = min(low, usual.min(initial=low)), max(high, usual.max(initial=high))
    return Spacing(float(total / count), float((high - low) * (1 + gaps) / total) + 1e-9, float(longest))


def roundest(value: float, relative_error: float) -> float:
    """The number with the fewest decimals that `value` may stand for: 360, not 359.998."""
    near = (round(value, decimals) for decimals in range(7))
    return next((one for one in near if one and abs(one / value - 1) <= relative_error), value)


def make_grid(
    spool: Spool, samples_per_unit: float, longest_step: float, fs_hz: float, shift: int = 0
) -> Grid:
    even = True
    ranges: list[tuple[int, int]] = []
    for times in spool.overlapping_times():
        numbers = np.rint(times * samples_per_unit).astype(np.int64) + shift
        skips = np.diff(numbers)
        even = even and bool(np.where(np.diff(times) > longest_step, skips >= 1, skips == 1).all())
        ends = np.flatnonzero(skips > max(1.0, fs_hz))
        starts, stops = numbers[np.r_[0, ends + 1]], numbers[np.r_[ends, -1]] + 1
        ranges += zip(starts.tolist(), stops.tolist(), strict=True)
    return Grid(samples_per_unit, longest_step, even, merged(ranges), shift)


@dataclass(frozen=True)
class TableSamples:
    spool: Spool
    grid: Grid
    index: int

    def ranges(self) -> list[tuple[int, int]]:
        return self.grid.ranges

    def fill(self, out: Floats, start: int) -> None:
        start -= self.grid.shift
        blocks, scale, stop = self.spool.blocks, self.grid.samples_per_unit, start + len(out)
        # The rows just outside too, which may round or interpolate into the range.
        reach = 1 + self.grid.longest_step * scale
        low = bisect_left(blocks, start - reach, key=lambda block: block.last_time * scale)
        high = bisect_right(blocks, stop + reach, key=lambda block: block.first_time * scale)
        if low >= high:
            return
        positions = np.concatenate([self.spool.times(block) for block in blocks[low:high]]) * scale
        values = np.concatenate([self.spool.column(block, self.index) for block in blocks[low:high]])
        if self.grid.even:
            numbers = np.rint(positions).astype(np.int64)
            inside = slice(*np.searchsorted(numbers, [start, stop]))
            out[numbers[inside] - start] = values[inside]
            return
        wanted = np.arange(start, stop)
        bounds = np.r_[-np.inf, positions, np.inf]
        after = np.searchsorted(bounds, wanted, side="right")
        covered = (bounds[after] - bounds[after - 1] <= reach - 1) | (bounds[after - 1] == wanted)
        out[covered] = np.interp(wanted[covered], positions, values)
