"""Every peak of one channel that could be a beat, and the view of it that a network judges.

Nothing here remembers more than `LEVEL_S`, or reads more than `AHEAD` samples past a peak.
"""

from typing import NamedTuple

import numpy as np

from workflow_lib.core.jit import kernel, reduction_kernel
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints, Trace
from workflow_lib.papers.beats.filters import fir, triangle
from workflow_lib.papers.beats.maxima import local_maxima

AHEAD = 60
APART = 10  # samples within which only the highest peak counts
TICK = 25  # samples to each value of `activity`
LEVEL_S = 7
SMALLEST_SHARE = 0.1  # of the recent peaks' height
# Eighths of a sample add and subtract exactly, so a record gives the same intervals wherever it is cut.
STEPS_PER_SAMPLE = 8
SHAPE, VIEW = 32, 80  # the first columns of a view are the wave's shape
_MARGIN = 128
_ECG_SLOPE = np.convolve(triangle(3), [1, -1])
_ECG_SMOOTHING = np.convolve(np.ones(9), np.ones(5)) / 45
_PULSE_SLOPE = np.convolve(np.convolve(triangle(5), [1, -1]), np.full(4, 0.25))


class Lens(NamedTuple):
    """The samples around a peak at which the wave is read, and the wave's scale."""

    wave: Ints
    gain: float
    either_sign: bool


_STRENGTH_AT = np.r_[-112:-40:9, -40:-4:5, 8:51:6]
ECG_LENS = Lens(np.r_[-10:11, -24:-11:3, 13:29:3, -64:-25:4, 32:54:3, -72], 0.2, True)
PULSE_LENS = Lens(np.r_[-20:43:2, -88:-20:4, 46, 50], 0.12, False)
_WAVE_POINTS = len(ECG_LENS.wave)
# The height of an ordinary beat in mV or mmHg per sample. The other kinds have no unit to rely on.
ORDINARY_HEIGHT = {"ecg": 0.08, "abp": 3.0}
_KINDS = ("abp", "pleth")


class Peaks(NamedTuple):
    at: Floats
    """In samples."""
    heights: Floats
    views: Floats
    activity: Floats
    """The highest peak of each `TICK`; NaN where the channel is absent."""


@kernel
def _rectify(slope: Floats) -> None:
    for n in range(len(slope)):
        size = abs(slope[n])
        slope[n] = size if size < np.float32(1e9) else np.float32(0)


@kernel
def _activity(wave: Floats, strength: Floats, summits: Ints) -> Floats:
    activity = np.zeros((len(wave) - 2 * _MARGIN) // TICK, np.float32)
    for at in summits:
        tick = (at - _MARGIN) // TICK
        activity[tick] = max(activity[tick], strength[at])
    for tick in range(len(activity)):
        if activity[tick] == 0 and np.isnan(wave[_MARGIN + tick * TICK + TICK // 2]):
            activity[tick] = np.nan
    return activity


@kernel
def _levels(activity: Floats) -> Floats:
    """For each second: the median of the earlier seconds' highest peaks, and the last two's highest."""
    ticks = FS_HZ // TICK
    highest = np.zeros(len(activity) // ticks + LEVEL_S, np.float32)
    levels, ordered = np.empty((len(highest) - LEVEL_S, 2), np.float32), np.empty(LEVEL_S, np.float32)
    for second in range(len(levels)):
        top = np.float32(0)
        for tick in range(second * ticks, (second + 1) * ticks):
            top = activity[tick] if activity[tick] > top else top
        highest[second + LEVEL_S] = top
        empty = 0
        for size in range(LEVEL_S):
            value = highest[second + size]
            empty += value == 0
            for k in range(size):
                ordered[k], value = min(ordered[k], value), max(ordered[k], value)
            ordered[size] = value
        levels[second, 0] = ordered[min((LEVEL_S + empty) // 2, LEVEL_S - 1)]
        levels[second, 1] = max(highest[second + LEVEL_S - 1], highest[second + LEVEL_S - 2])
    return levels


@kernel
def _stand_out(strength: Floats, summits: Ints, levels: Floats) -> Bools:
    kept = np.zeros(len(summits), np.bool_)
    for index, at in enumerate(summits):
        second, height = (at - _MARGIN) // FS_HZ, strength[at]
        alone = height > SMALLEST_SHARE * min(levels[second, 0], levels[second, 1])
        for apart in (1, 2):  # without branches: noise makes them unpredictable
            before, after = summits[max(index - apart, 0)], summits[min(index + apart, len(summits) - 1)]
            alone &= (strength[np.uint32(before)] < height) | (at - before > APART) | (before == at)
            alone &= (strength[np.uint32(after)] <= height) | (after - at > APART)
        kept[index] = alone
    return kept


@reduction_kernel
def _views(
    wave: Floats, strength: Floats, summits: Ints, levels: Floats, lens: Lens, ordinary: float
) -> tuple[Floats, Floats]:
    views, places = np.empty((len(summits), VIEW), np.float32), np.empty(len(summits))
    wave_at = (lens.wave + _MARGIN).astype(np.uint32)
    first, one = _WAVE_POINTS + len(_STRENGTH_AT), np.float32(1)
    for index, at in enumerate(summits):
        height, start = strength[at], np.uint32(at - _MARGIN)
        before, after = np.float64(strength[at - 1]), np.float64(strength[at + 1])
        shift = 0.5 * (after - before) / (2.0 * height - before - after)
        places[index] = at - _MARGIN + np.rint(shift * STEPS_PER_SAMPLE) / STEPS_PER_SAMPLE
        base, scale = wave[at], np.float32(lens.gain) / height
        if lens.either_sign:
            base = (wave[at - 12] + wave[at - 9] + wave[at + 9] + wave[at + 12]) / np.float32(4)
            scale = scale if wave[at - 2] + wave[at] + wave[at + 2] >= 3 * base else -scale
        for k in range(_WAVE_POINTS):
            views[index, k] = (wave[start + wave_at[k]] - base) * scale
        scale = np.float32(2) / height
        for k in range(len(_STRENGTH_AT)):
            views[index, _WAVE_POINTS + k] = strength[start + np.uint32(_MARGIN + _STRENGTH_AT[k])] * scale
        second = (at - _MARGIN) // FS_HZ
        for k in range(2):
            views[index, first + k] = (
                np.float32(3) * (height - levels[second, k]) / (height + levels[second, k])
            )
        views[index, first + 2] = np.log(height / np.float32(ordinary)) if ordinary else 0
        views[index, first + 3] = views[index, first + 4] = 0
    flat = views.reshape(-1)
    for n in range(len(flat)):  # bounded, and 0 in a gap
        size = abs(flat[n])
        flat[n] = flat[n] / (one + np.float32(0.25) * size) if size < np.float32(1e9) else np.float32(0)
    return views, places


def find_peaks(trace: Trace) -> Peaks:
    """Peaks of an ECG's smoothed steepness, or of a pulse's upstroke."""
    wave = np.empty(len(trace.samples) + 2 * _MARGIN, np.float32)
    wave[:_MARGIN] = wave[-_MARGIN:] = np.nan
    wave[_MARGIN:-_MARGIN] = trace.samples
    if trace.kind == "ecg":
        _rectify(slope := fir(wave, _ECG_SLOPE, 3))
        strength, lens = fir(slope, _ECG_SMOOTHING, 6), ECG_LENS
    else:
        strength, lens = fir(wave, _PULSE_SLOPE, 6), PULSE_LENS
    summits = local_maxima(strength, _MARGIN, len(strength) - _MARGIN, np.float32(1e-9))
    activity = _activity(wave, strength, summits)
    levels = _levels(activity)
    summits = summits[_stand_out(strength, summits, levels)]
    views, places = _views(wave, strength, summits, levels, lens, ORDINARY_HEIGHT.get(trace.kind, 0.0))
    if trace.kind in _KINDS:
        views[:, _KINDS.index(trace.kind) - len(_KINDS)] = 1
    return Peaks(places, strength[summits], views, activity)
