"""Time stamps that come in bursts, as when they tell when a buffer was emptied.

Such stamps fit two rates: that within a burst, with gaps between the bursts, and that of all rows evenly
spaced. A signal that goes on smoothly from one burst to the next speaks for the second.
"""

from typing import NamedTuple

import numpy as np

from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import Floats, Ints
from workflow_lib.inputs.records.limits import MAX_FS_HZ, MIN_WAVEFORM_FS_HZ
from workflow_lib.inputs.records.tables.grid import Spacing, roundest
from workflow_lib.inputs.records.tables.spool import Spool

_SAMPLE_ROWS = 2**18
# A wait of fewer steps than this is rounding, or a lost sample.
_MIN_PAUSE_STEPS = 3
# The natural logarithm of the odds that the signal goes on across the pauses.
_SURE, _REFUTED = 5.0, -3.0
_MIN_PAUSES, _MIN_UNEQUAL_PAUSES, _MIN_SURE_PAUSES = 2, 5, 8
_SMOOTH_SHARE = 0.9
_MAX_SPREAD = 0.3
_RATES_DIFFER = 1.02


class Bursts(NamedTuple):
    """A wait above `pause` ends a burst. `is_sure` if the signals leave no doubt that no row is missing."""

    pause: float
    overall: Spacing
    is_sure: bool


def find_bursts(spool: Spool, columns: list[int]) -> Bursts | None:
    """From the first rows, and the signals in these `columns`. None if the pauses are gaps."""
    ends = np.cumsum([block.rows for block in spool.blocks])
    blocks = spool.blocks[: np.searchsorted(ends, _SAMPLE_ROWS) + 1]
    times = np.concatenate([spool.times(block) for block in blocks])
    steps = np.diff(times)
    waits = steps[steps > 0]
    if len(waits) <= _MIN_PAUSES:
        return None
    # The median of several means, which one long gap does not move.
    usual_wait = np.median([part.mean() for part in np.array_split(waits, min(8, len(waits)))])
    pause = max(_MIN_PAUSE_STEPS * np.quantile(waits, 0.25), usual_wait)
    begins = np.r_[0, 1 + np.flatnonzero(steps > pause)]
    if len(begins) <= _MIN_PAUSES:
        return None
    counts, periods = np.diff(begins), np.diff(times[begins])
    step, within = np.median(periods) / np.median(counts), steps[steps <= pause].mean()
    if step < _RATES_DIFFER * within:
        return None
    whole = slice(int(len(counts) > _MIN_PAUSES), None)  # the first burst may be only the end of one
    is_regular = np.mean(counts[whole] == np.median(counts[whole])) > 0.7 and _is_steady(periods[whole])
    # A buffer is stamped once it is full, or as it begins to fill.
    keeps_pace = len(counts) >= _MIN_UNEQUAL_PAUSES and (
        _is_steady(periods / counts) or _is_steady(periods[:-1] / counts[1:])
    )
    lost = max(_MIN_PAUSE_STEPS, round(np.median(steps[begins[1:] - 1]) / max(within, step / 1000)))
    values = (np.concatenate([spool.column(block, index) for block in blocks]) for index in columns)
    log_odds = sum(_log_odds_of_going_on(each, begins[1:], lost) for each in values)
    if not (log_odds > _REFUTED if is_regular else keeps_pace and log_odds > _SURE):
        return None
    usual = periods < 2.5 * step * np.maximum(counts, np.median(counts))
    step = periods[usual].sum() / counts[usual].sum()
    error = 2 * np.median(np.abs(periods - counts * step)) / periods[usual].sum() + 1e-9
    is_sure = log_odds > _SURE and len(counts) >= _MIN_SURE_PAUSES
    return Bursts(float(pause), Spacing(float(step), float(error), float(pause)), bool(is_sure))


def _is_steady(values: Floats) -> bool:
    return bool(np.median(np.abs(values / np.median(values) - 1)) < _MAX_SPREAD)


def _log_odds_of_going_on(values: Floats, begins: Ints, lost: int) -> float:
    """Whether the jumps into these rows are like those between neighbours, or between rows `lost` apart."""
    jumps = np.abs(np.diff(values))
    lost = min(lost, len(values) // 2)
    distant = np.abs(values[lost:] - values[:-lost])
    across, jumps, distant = (each[np.isfinite(each)] for each in (jumps[begins - 1], jumps, distant))
    if not (len(across) and len(distant)):
        return 0.0
    limit = np.quantile(jumps, _SMOOTH_SHARE)
    near, far = (float(np.clip(np.mean(each <= limit), 0.05, 0.98)) for each in (jumps, distant))
    smooth = np.count_nonzero(across <= limit)
    return float(smooth * np.log(near / far) + (len(across) - smooth) * np.log((1 - near) / (1 - far)))


def are_arrivals(
    origin: object, bursts: Bursts, stamped: Spacing, unit_s: float, stated_hz: float | None, are_shared: bool
) -> bool:
    """Whether the rows are evenly spaced despite their stamps. Raises `InputError` if both rates could hold.

    Stamps that rows share are no sample times in any case, so there the signals alone may decide.
    """
    within_hz, overall_hz = (
        roundest(1 / (each.step * unit_s), each.relative_error) for each in (stamped, bursts.overall)
    )
    if stated_hz:
        return abs(overall_hz - stated_hz) <= abs(within_hz - stated_hz)
    if overall_hz < MIN_WAVEFORM_FS_HZ:
        return False
    if within_hz > MAX_FS_HZ or (are_shared and bursts.is_sure):
        return True
    raise InputError(
        f"{origin}: its time stamps come in bursts, and fit two rates. If they tell when a buffer "
        f"arrived, use --set read.fs_hz={overall_hz:.6g}; if the pauses between them are gaps, "
        f"--set read.fs_hz={within_hz:.6g}"
    )


def stamp_alike(spool: Spool, pause: float) -> None:
    """Give all the rows of a burst its first stamp, which makes it a packet."""
    stamp, last = -np.inf, -np.inf
    for index, block in enumerate(spool.blocks):
        times = spool.times(block)
        stamps = np.maximum.accumulate(np.where(np.diff(times, prepend=last) > pause, times, stamp))
        spool.retime(index, stamps)
        stamp, last = stamps[-1], times[-1]
