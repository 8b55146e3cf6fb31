"""The heart rates by which Li et al. (2008, 2009) judge extreme bradycardia and tachycardia."""

import numpy as np

from workflow_lib.core.signals import FS_HZ, Floats, Ints
from workflow_lib.core.sources import Measurements, Source
from workflow_lib.papers.beats.windows import HALF_WINDOW_S, intervals_s
from workflow_lib.papers.measure.analysis import Analysis

EXTREME_INTERVALS = 4
WINDOW = 2 * HALF_WINDOW_S * FS_HZ


def extreme_rate_bpm(marks: Ints, signal: Floats, slowest: bool, end: int) -> Floats:
    """At the end of each second, 60 over the median of the four longest or shortest recent intervals.

    An interval is recent if it ended in the last 10 s. For the slowest rate, the time since the last beat
    counts too once it is the longest. Time stops at sample `end`.
    """
    intervals = intervals_s(marks, signal).tolist()
    ticks = np.minimum(np.arange(1, len(signal) // FS_HZ + 1) * FS_HZ, end)
    firsts = np.searchsorted(marks[1:], ticks - WINDOW, "right")
    beats = np.searchsorted(marks, ticks, "right")
    rates = np.full(len(ticks), np.nan, np.float32)
    for second in np.flatnonzero(beats):
        recent = sorted(each for each in intervals[firsts[second] : beats[second] - 1] if each > 0)
        if slowest:
            open_s = (ticks[second] - marks[beats[second] - 1]) / FS_HZ
            # Without an interval to compare it with, only a whole window of silence says anything.
            if open_s > (recent[-1] if recent else WINDOW / FS_HZ):
                recent.append(open_s)
        if chosen := recent[-EXTREME_INTERVALS:] if slowest else recent[:EXTREME_INTERVALS]:
            rates[second] = 120 / (chosen[(len(chosen) - 1) // 2] + chosen[len(chosen) // 2])
    return rates


def extreme_measurements(analysis: Analysis, slowest: bool, end: int) -> Measurements:
    """The analysis's sources with the extreme rate as `hr`, and the quality of that same 10 s as `sqi`."""
    channels = [
        *((lead.source, lead.df, lead.trace) for lead in analysis.leads),
        *((line.source, line.pulses.onsets, line.pulses.trace) for line in analysis.lines),
    ]
    sources = []
    for source, marks, trace in channels:
        rates = extreme_rate_bpm(marks, trace.samples, slowest, end)
        centres = np.maximum(np.arange(len(rates)) + 1 - HALF_WINDOW_S, 0)
        series = {**source.series, "hr": rates, "sqi": source.series["sqi"][centres]}
        sources.append(Source(source.name, source.kind, series))
    return Measurements(len(sources[0].series["hr"]) if sources else 0, tuple(sources))
