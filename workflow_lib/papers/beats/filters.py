"""Short FIR filters. Each output depends on its neighbours alone, so a gap costs only the filter's width."""

import numpy as np

from workflow_lib.core.jit import kernel
from workflow_lib.core.lanes import load, store, zeros
from workflow_lib.core.signals import FS_HZ, Floats

_LANES = 64  # eight of AVX2's registers


def to_samples(duration_s: float) -> int:
    return round(duration_s * FS_HZ)


def triangle(length: int) -> Floats:
    """Taps of two moving averages in cascade."""
    return np.convolve(np.ones(length), np.ones(length)) / length**2


def fir(signal: Floats, taps: Floats, ahead: int) -> Floats:
    """out[n] = sum of taps[k] * signal[n + ahead - k], with the end values repeated beyond the ends."""
    reversed_taps = np.array(taps[::-1], np.float32)
    return _fir(np.ascontiguousarray(signal, np.float32), reversed_taps, len(taps) - 1 - ahead)


@kernel
def _fir(signal: Floats, taps: Floats, behind: int) -> Floats:
    size = len(signal)
    out = np.empty(size, np.float32)
    inner = max(size - len(taps) + 1, 0) // _LANES * _LANES
    for first in range(0, inner, _LANES):
        sums = zeros(_LANES)
        for k in range(len(taps)):
            sums += load(signal, first + k, _LANES) * taps[k]
        store(out, behind + first, sums)
    for first, stop in ((0, min(behind, size)), (behind + inner, size)):
        for n in range(first, stop):
            total = np.float32(0)
            for k in range(len(taps)):
                total += taps[k] * signal[min(max(n - behind + k, 0), size - 1)]
            out[n] = total
    return out


def smoothed_slope(signal: Floats, length: int, gain: float = 1.0) -> Floats:
    """First difference per sample of the signal after a centred `triangle(length)`."""
    return fir(signal, gain * np.convolve(triangle(length), [1, -1]), length - 1)


def trailing_sum(signal: Floats, length: int) -> Floats:
    return fir(signal, np.ones(length), 0)
