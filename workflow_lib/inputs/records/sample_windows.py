"""Short windows of a signal, spread over its length, and the rate at which it repeats in each."""

from collections.abc import Iterator

import numpy as np

from workflow_lib.core.signals import Floats
from workflow_lib.inputs.records.source import Signal

WINDOWS, WINDOW_S = 16, 10
# From 20 to 1,000 beats a minute.
_PERIODS_S = (0.06, 3.0)
# A rise over this time is nearly blind to mains hum, and still sees a mouse's QRS complex.
_RISE_S = 0.018
_MIN_CORRELATION = 0.4
# Multiples of the period correlate about as well as the period itself.
_SHARE_OF_BEST = 0.7
_SHARE_AT_DOUBLE = 0.3


def sample_windows(signal: Signal, end_s: float = np.inf) -> Iterator[Floats]:
    """The valid samples, as stored, of a few stretches before `end_s`."""
    end = end_s * signal.fs_hz
    ranges = [(start, int(min(stop, end))) for start, stop in signal.samples.ranges() if start < end]
    lengths = np.array([stop - start for start, stop in ranges], np.int64)
    ends, length = np.cumsum(lengths), round(WINDOW_S * signal.fs_hz)
    count = min(WINDOWS, -(-int(lengths.sum()) // max(1, length)))
    for window in range(count):
        middle = int(ends[-1]) * (2 * window + 1) // (2 * count)
        index = int(np.searchsorted(ends, middle, side="right"))
        start, stop = ranges[index]
        start = max(start, min(stop - length, stop - (int(ends[index]) - middle) - length // 2))
        values = np.full(min(length, stop - start), np.nan, np.float32)
        signal.samples.fill(values, start)
        if len(values := values[np.isfinite(values)]):
            yield values.astype(np.float64)


def repetition_bpm(values: Floats, fs_hz: float) -> float | None:
    """The rate at which the upstrokes repeat, by autocorrelation; None if they do not."""
    span = max(1, round(_RISE_S * fs_hz))
    longest = min(round(_PERIODS_S[1] * fs_hz), len(values) // 3)
    if longest < 4 + span:
        return None
    rises = np.maximum(values[span:] - values[:-span], 0)
    rises -= rises.mean()
    size = 1 << (len(rises) + longest).bit_length()
    likeness = np.fft.irfft(np.abs(np.fft.rfft(rises, size)) ** 2)[:longest]
    if not likeness[0] > 0:
        return None
    likeness /= likeness[0]
    inner = likeness[1:-1]
    lags = 1 + np.flatnonzero((inner > likeness[:-2]) & (inner >= likeness[2:]))
    lags = lags[lags > np.argmax(likeness < 0)]
    if not len(lags) or likeness[lags].max() < _MIN_CORRELATION:
        return None
    lag = lags[np.argmax(likeness[lags] >= _SHARE_OF_BEST * likeness[lags].max())]
    # Two upstrokes within each beat of an irregular rhythm match once; a period matches at its double too.
    doubled = likeness[lag + lag // 2 : 2 * lag + lag // 2 + 1]
    is_period = len(doubled) < lag or doubled.max() >= _SHARE_AT_DOUBLE * likeness[lag]
    return float(60 * fs_hz / lag) if is_period and lag >= _PERIODS_S[0] * fs_hz else None
