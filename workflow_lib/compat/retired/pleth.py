"""Pulses in the photoplethysmogram, which has no unit and whose gain may change."""

import numpy as np

from workflow_lib.core.jit import kernel, reduction_kernel
from workflow_lib.core.signals import FS_HZ, Floats, Ints, Trace
from workflow_lib.core.sources import Source
from workflow_lib.papers.beats.filters import fir, smoothed_slope, to_samples
from workflow_lib.papers.beats.windows import heart_rate_bpm, window_medians

REFRACTORY, BEHIND, AHEAD = to_samples(0.22), to_samples(2.0), to_samples(0.3)
NEAR = to_samples(0.45)
# An upstroke is a pulse from this share of the steepest one before it; a dicrotic wave is close and small.
PULSE_SHARE, NEAR_SHARE = 0.3, 0.55
SHAPE_BEFORE, SHAPE_AFTER = to_samples(0.16), to_samples(0.3)
# The correlation of successive pulses at which the quality is 0, and 1.
UNLIKE, ALIKE = 0.7, 0.97


def pleth_slope(pleth: Floats) -> Floats:
    return fir(smoothed_slope(pleth, 5), np.full(5, 0.2), 2)


@kernel
def _upstrokes(slope: Floats) -> Ints:
    peaks = np.empty(len(slope) // 2 + 1, np.int64)
    count = 0
    for n in range(1, len(slope) - 1):
        peaks[count] = n
        count += (slope[n] > 0) & (slope[n] > slope[n - 1]) & (slope[n] >= slope[n + 1])
    marks = np.empty(count, np.int64)
    found = first = 0
    for index in range(count):
        at, height = peaks[index], slope[peaks[index]]
        while peaks[first] < at - BEHIND:
            first += 1
        is_pulse, other = True, first
        while is_pulse and other < count and peaks[other] <= at + AHEAD:
            apart = abs(peaks[other] - at)
            share = 1.0 if apart <= REFRACTORY else NEAR_SHARE if apart <= NEAR else PULSE_SHARE
            rival = share * slope[peaks[other]]
            is_pulse = height > rival or (other >= index and height == rival)
            other += 1
        marks[found] = at
        found += is_pulse
    return marks[:found]


def pleth_beats(pleth: Floats) -> Ints:
    """Sample numbers of the pulses' steepest rises. Each depends on the 2 s before it and 0.4 s after."""
    return _upstrokes(pleth_slope(pleth))


@reduction_kernel
def likeness(signal: Floats, marks: Ints, before: int, after: int) -> Floats:
    """For each interval, the correlation of the signal around the marks at its ends; 0 in a gap."""
    alike = np.zeros(max(len(marks) - 1, 0), np.float32)
    for k in range(len(alike)):
        if marks[k] < before:
            continue
        one, two = signal[marks[k] - before :], signal[marks[k + 1] - before : marks[k + 1] + after]
        both = first = second = 0.0
        for n in range(len(two)):
            both += one[n] * two[n]
            first += one[n] * one[n]
            second += two[n] * two[n]
        if first * second > 0:
            alike[k] = both / np.sqrt(first * second)
    return alike


def pleth_source(trace: Trace) -> Source:
    """Pulse rate, and a quality from 0 to 1 in tenths: how alike successive pulses are."""
    slope = pleth_slope(trace.samples)
    marks = pleth_beats(trace.samples)
    alike = window_medians(marks, likeness(slope, marks, SHAPE_BEFORE, SHAPE_AFTER), len(slope) // FS_HZ)
    sqi = np.rint(10 * np.clip((alike - UNLIKE) / (ALIKE - UNLIKE), 0, 1)) / 10
    return Source(trace.name, "pleth", {"hr": np.rint(heart_rate_bpm(marks, trace.samples)), "sqi": sqi})
