"""From beats to seconds: statistics over the papers' window of 5 s either side of each second."""

import numpy as np

from workflow_lib.core.jit import copy_into, kernel
from workflow_lib.core.signals import EPOCH_S, FS_HZ, Floats, Ints

HALF_WINDOW_S = 5


@kernel
def window_medians(
    bounds: Ints | Floats, values: Floats, seconds: int, behind: int = 5 * FS_HZ, ahead: int = 5 * FS_HZ
) -> Floats:
    """For each second, the median of the values whose whole span lies in the window; NaN is skipped.

    values[k] spans the samples from bounds[k] to bounds[k + 1]. `behind` and `ahead` are in samples.
    """
    medians = np.empty(seconds, np.float32)
    ordered = np.empty(len(values) + 1, np.float32)
    size = first = stop = 0
    for second in range(seconds):
        while stop < len(values) and bounds[stop + 1] <= second * FS_HZ + ahead:
            value = values[stop]
            stop += 1
            if not np.isnan(value):  # insert without branches: they would be mispredicted
                for k in range(size):
                    ordered[k], value = min(ordered[k], value), max(ordered[k], value)
                ordered[size] = value
                size += 1
        while first < stop and bounds[first] < second * FS_HZ - behind:
            value = values[first]
            first += 1
            if not np.isnan(value):
                size -= 1
                for k in range(size):
                    ordered[k] = ordered[k] if ordered[k] < value else ordered[k + 1]
        medians[second] = (ordered[(size - 1) // 2] + ordered[size // 2]) / 2 if size else np.nan
    return medians


def counts_before(times_s: Floats, first_s: int, count: int) -> Ints:
    """For `count` whole seconds from `first_s` on, how many of the times lie before each."""
    next_seconds = np.floor(times_s).astype(np.int64) + (1 - first_s)
    return np.bincount(np.maximum(next_seconds, 0), minlength=count)[:count].cumsum()


@kernel
def window_sums(per_second: Floats) -> Floats:
    """For each second t, the sum over the seconds from t - 5 to t + 4."""
    padded = np.zeros(len(per_second) + 2 * HALF_WINDOW_S)
    copy_into(padded[HALF_WINDOW_S:], per_second)
    sums = np.empty(len(per_second))
    for second in range(len(sums)):
        total = 0.0
        for k in range(2 * HALF_WINDOW_S):
            total += padded[second + k]
        sums[second] = total
    return sums


@kernel
def intervals_s(marks: Ints, signal: Floats) -> Floats:
    """Times between marks; NaN across a gap long enough to hide a beat."""
    has_gaps = False
    for n in range(len(signal)):
        has_gaps |= signal[n] != signal[n]
    intervals = np.empty(max(len(marks) - 1, 0), np.float32)
    for k in range(len(intervals)):
        between = signal[marks[k] : marks[k + 1]]
        missing = 0
        for n in range(len(between) if has_gaps else 0):
            missing += between[n] != between[n]
        intervals[k] = len(between) / FS_HZ if missing < FS_HZ // 10 else np.nan
    return intervals


def heart_rate_bpm(marks: Ints, signal: Floats) -> Floats:
    """For each second, 60 over the median interval in the window."""
    return 60 / window_medians(marks, intervals_s(marks, signal), len(signal) // FS_HZ)


@kernel
def epoch_medians(per_second: Floats) -> Floats:
    """The median of each whole 10 s epoch; NaN is skipped."""
    medians = np.empty(len(per_second) // EPOCH_S, np.float32)
    ordered = np.empty(EPOCH_S, np.float32)
    for epoch in range(len(medians)):
        size = 0
        for value in per_second[epoch * EPOCH_S : (epoch + 1) * EPOCH_S]:
            if not np.isnan(value):
                for k in range(size):
                    ordered[k], value = min(ordered[k], value), max(ordered[k], value)
                ordered[size] = value
                size += 1
        medians[epoch] = (ordered[(size - 1) // 2] + ordered[size // 2]) / 2 if size else np.nan
    return medians
