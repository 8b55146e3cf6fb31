"""Bringing a channel to 125 Hz.

Each output sample depends only on its absolute position and on the input near it, with the same order of
operations wherever a chunk begins. That makes reading in pieces bit-identical to reading in one.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints

MAX_BRIDGED_GAP_S = 0.024

# A Kaiser-windowed sinc, in terms of the lower of the two rates. From above it is flat to 42 Hz and 50 dB
# down from 68 Hz, and spans ±64 ms, so that a pacing spike rings only briefly.
_CUTOFF_PER_RATE = 0.44
HALF_WIDTH_PERIODS = 8
_KAISER_BETA = 5.0
# Output times are rounded to this fraction of an input sample.
_PHASES = 512
_STEP_PRODUCTS = 2**15


def resample(fetch: Callable[[int, int], Floats], fs_hz: float, start: int, stop: int) -> Floats:
    """Samples [start, stop) at `FS_HZ` of the signal whose own samples `fetch(start, stop)` returns.

    Short gaps are bridged. An output sample is NaN only if the input sample at its time is.
    """
    longest_gap = int(MAX_BRIDGED_GAP_S * fs_hz + 1e-9)
    if fs_hz == FS_HZ:
        margin = longest_gap + 1
        values = fetch(start - margin, stop + margin)
        _bridge(values, longest_gap)
        return values[margin:-margin]

    kernels = _kernels(fs_hz)
    half = kernels.shape[1] // 2
    ticks = np.rint(np.arange(start, stop) * (fs_hz / FS_HZ * _PHASES)).astype(np.int64)
    centres = ticks // _PHASES
    phases = ticks - centres * _PHASES  # `%` takes several times as long
    # Twice the kernel's reach, as the value held in a gap may come from beyond it.
    margin = 2 * half + longest_gap + 2
    first = int(centres[0]) - margin
    values = fetch(first, int(centres[-1]) + margin + 1)
    centres -= first
    missing = _bridge(values, longest_gap)
    if missing.all():
        return np.full(stop - start, np.nan, np.float32)
    _hold_into_gaps(values, missing)

    # float64, so that a flat line stays exactly flat at every phase.
    windows = sliding_window_view(values.astype(np.float64), kernels.shape[1])
    out = np.empty(stop - start, np.float32)
    if fs_hz % FS_HZ == 0:
        out[:] = np.einsum("ij,j->i", windows[margin - half :: int(fs_hz // FS_HZ)][: len(out)], kernels[0])
    else:
        step = _STEP_PRODUCTS // kernels.shape[1]
        for at in range(0, len(out), step):
            part = slice(at, at + step)
            out[part] = np.einsum("ij,ij->i", windows[centres[part] - half], kernels.take(phases[part], 0))
    out[missing[centres]] = np.nan
    return out


@lru_cache(maxsize=8)
def _kernels(fs_hz: float) -> Floats:
    """A row of weights for each position of an output sample between two input samples."""
    period = fs_hz / min(fs_hz, FS_HZ)
    reach = HALF_WIDTH_PERIODS * period
    half = math.ceil(reach)
    phases = np.arange(1 if fs_hz % FS_HZ == 0 else _PHASES) / _PHASES
    offsets = np.arange(-half, half + 1) - phases[:, None]
    inside = np.maximum(0.0, 1 - (offsets / reach) ** 2)
    kernels = np.sinc(2 * _CUTOFF_PER_RATE * offsets / period) * np.i0(_KAISER_BETA * np.sqrt(inside))
    kernels[inside == 0] = 0
    return kernels / kernels.sum(axis=1, keepdims=True)


def _gaps(missing: Bools) -> tuple[Ints, Ints]:
    padded = np.concatenate([[False], missing, [False]])
    edges = np.flatnonzero(padded[1:] != padded[:-1])
    return edges[::2], edges[1::2]


def _bridge(values: Floats, longest_gap: int) -> Bools:
    """Draw a line across each short gap, in place; return where samples are still missing."""
    missing = np.isnan(values)
    if missing.any():
        starts, stops = _gaps(missing)
        short = (stops - starts <= longest_gap) & (starts > 0) & (stops < len(values))
        starts, stops = starts[short], stops[short]
        for step in range((stops - starts).max(initial=0)):
            open_ = starts + step < stops
            starts, stops = starts[open_], stops[open_]
            left, right = values[starts - 1].astype(np.float64), values[stops]
            values[starts + step] = left + (right - left) * ((step + 1) / (stops - starts + 1))
            missing[starts + step] = False
    return missing


def _hold_into_gaps(values: Floats, missing: Bools) -> None:
    """Fill gaps with the nearest valid sample, so that the filter spreads no NaN and meets no step."""
    if missing.any():
        starts, stops = _gaps(missing)
        middles = np.where(starts == 0, 0, np.where(stops == len(values), stops, (starts + stops) // 2))
        held = values[np.column_stack([starts - 1, stops % len(values)]).ravel()]
        values[missing] = np.repeat(held, np.column_stack([middles - starts, stops - middles]).ravel())
