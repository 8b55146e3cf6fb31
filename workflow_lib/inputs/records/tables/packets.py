"""Rows that share time stamps, as when a monitor stamps packets or a clock is coarser than the samples.

Such rows are evenly spaced. The stamps give their rate, and show where some are missing.
"""

from collections.abc import Iterator

import numpy as np

from workflow_lib.core.signals import Floats, Ints
from workflow_lib.inputs.records.tables.grid import Spacing
from workflow_lib.inputs.records.tables.spool import Spool

_SAMPLE_PACKETS = 2000
# Packets that come late and then in a burst have caught up within this many.
_SETTLING_PACKETS = 16


def _packets(spool: Spool) -> Iterator[tuple[Ints, Floats]]:
    """For each block: the first row and the stamp of the packet under way, and of each that begins."""
    rows, stamps, done = np.zeros(1, np.int64), np.array([spool.blocks[0].first_time]), 0
    for block in spool.blocks:
        times = spool.times(block)
        begins = np.flatnonzero(np.diff(times, prepend=stamps[-1]) > 0)
        rows, stamps = np.r_[rows[-1], done + begins], np.r_[stamps[-1], times[begins]]
        done += block.rows
        yield rows, stamps


def _after_gaps(rows: Ints, stamps: Floats, step: float, tolerance: float) -> list[int]:
    """The packets from which on the stamps stay later than the count of rows accounts for."""
    lag = stamps - rows * step
    if len(lag) > 1 and rows[0] == 0:  # the first packet may be only the end of one
        lag[0] += np.clip(lag[1] - lag[0], 0, 2 * tolerance)
    return [
        at
        for at in (1 + np.flatnonzero(np.diff(lag) > tolerance)).tolist()
        if lag[at : at + _SETTLING_PACKETS].min() - np.median(lag[max(0, at - 3) : at]) > tolerance
    ]


def measure_packets(spool: Spool) -> Spacing:
    """`longest` is the delay of a stamp beyond which rows are missing. There must be two stamps."""
    counts, waits = np.empty(0), np.empty(0)
    for rows, stamps in _packets(spool):
        counts, waits = np.r_[counts, np.diff(rows)], np.r_[waits, np.diff(stamps)]
        if len(counts) >= _SAMPLE_PACKETS:
            break
    skipped = int(len(counts) > 2)
    counts, waits = counts[skipped:], waits[skipped:]
    usual = waits / counts <= 2.5 * np.median(waits / counts)
    step = waits[usual].sum() / counts[usual].sum()
    for _ in range(2):
        jitter = np.abs(waits - counts * step)
        tolerance = max(0.6 * np.median(waits), 5 * np.median(jitter), 1.5 * step)
        total, count, gaps = 0.0, 0, 0
        for rows, stamps in _packets(spool):
            whole = np.ones(len(rows), bool)
            whole[after_gaps := _after_gaps(rows, stamps, step, tolerance)] = False
            whole = whole[1:] & (rows[:-1] >= skipped)
            total, count = total + np.diff(stamps)[whole].sum(), count + np.diff(rows)[whole].sum()
            gaps += len(after_gaps)
        step = total / count if count else step
    error = 2 * min(np.quantile(np.abs(waits - counts * step), 0.9), tolerance) * np.sqrt(1 + gaps)
    return Spacing(float(step), float(error / (total or np.inf)) + 1e-9, float(tolerance))


def space_evenly(spool: Spool, step: float, tolerance: float = np.inf) -> float:
    """Give the rows times that are `step` apart but for the gaps; return the last."""
    done, missing = 0, 0
    for index, (rows, stamps) in enumerate(_packets(spool)):
        steps = np.ones(spool.blocks[index].rows, np.int64)
        steps[0] = done + missing
        for at in _after_gaps(rows, stamps, step, tolerance):
            lost = max(0, round(stamps[at] / step) - int(rows[at]) - missing)
            steps[rows[at] - done] += lost
            missing += lost
        spool.retime(index, np.cumsum(steps) * step)
        done += len(steps)
    return spool.blocks[-1].last_time
