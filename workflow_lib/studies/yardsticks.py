"""Yardsticks for the pressures. None is a method: they say what an error is worth.

BLIND    never looks at a noisy block. It repeats the last 30 s before it.
LIMITS   is what clinical studies do: drop the beats outside fixed limits, take a running median, interpolate.
MEDIAN   does the same, but drops the beats that jSQI flags.
ORACLE   does the same, but is told which beats the artifact has touched.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints, Trace
from workflow_lib.core.sources import PRESSURES
from workflow_lib.papers.beats.windows import HALF_WINDOW_S, counts_before, window_medians
from workflow_lib.papers.corrupt.plan import Plan
from workflow_lib.papers.corrupt.schedule import noisy_blocks
from workflow_lib.papers.measure.analysis import Pulses, find_pulses
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.studies.scoring import BEFORE_BLOCK_S

YARDSTICKS = ("MEDIAN", "ORACLE", "LIMITS")  # those that read the corrupted line
MIN_BEATS = 3  # or a single odd beat beside a gap would set the line across it


def interpolate(values: Floats) -> Floats:
    """Straight lines across NaN, and the nearest value beyond the ends."""
    is_gap, filled = np.isnan(values), values.copy()
    if is_gap.any() and not is_gap.all():
        filled[is_gap] = np.interp(np.flatnonzero(is_gap), np.flatnonzero(~is_gap), values[~is_gap])
    return filled


def touched(bounds: Ints, plan: Plan) -> Bools:
    """Whether each beat, from one bound to the next, overlaps an episode."""
    begun = np.searchsorted(plan.start, bounds[1:])
    ended = np.searchsorted(plan.start + plan.length, bounds[:-1], side="right")
    return begun > ended


def _spoilt(bounds: Ints, plan: Plan) -> Bools:
    """The touched beats and their neighbours, which an artifact's edge may have cut short."""
    hit = np.r_[False, touched(bounds, plan), False]
    return hit[:-2] | hit[1:-1] | hit[2:]


def _running_medians(pulses: Pulses, dropped: Bools) -> Floats:
    """A row for each pressure."""
    features, seconds = pulses.episodes.features, len(pulses.trace.samples) // FS_HZ
    bounds, kept = pulses.episodes.bounds, ~dropped
    beats = (features.max_mmhg, features.mean_mmhg, features.min_mmhg)
    medians = np.array([window_medians(bounds, np.where(kept, each, np.nan), seconds) for each in beats])
    ended = counts_before((bounds[1:][kept] - 1) / FS_HZ, HALF_WINDOW_S, seconds)  # by their last samples
    too_early = counts_before(bounds[:-1][kept] / FS_HZ, -HALF_WINDOW_S, seconds)
    return np.where(ended - too_early < MIN_BEATS, np.nan, medians)


def outside_limits(sbp: Floats, mbp: Floats, dbp: Floats) -> Bools:
    """Readings in mmHg that a clinical study calls artifacts (PubMed Central PMC7015776, Table 1)."""
    least_pulse_mmhg = np.select([sbp > 200, sbp > 150, sbp >= 100], [50, 30, 15], 10)
    is_within = (sbp - dbp >= least_pulse_mmhg) & (sbp > 10) & (dbp > 10) & (mbp >= 0) & (mbp < 140)
    return ~is_within


def _dropped(yardstick: str, line: Pulses, plan: Plan) -> Bools:
    if yardstick == "ORACLE":
        return _spoilt(line.episodes.bounds, plan)
    beats = line.episodes.features
    return (
        line.abnormal
        if yardstick == "MEDIAN"
        else outside_limits(beats.max_mmhg, beats.mean_mmhg, beats.min_mmhg)
    )


def _by_pressure(name: str, lines: Sequence[Floats]) -> Iterator[tuple[str, str, Floats]]:
    """Later lines fill the gaps of the first."""
    if lines:
        medians = reduce(lambda first, other: np.where(np.isnan(first), other, first), lines)
        yield from (
            (name, variable, interpolate(own)) for variable, own in zip(PRESSURES, medians, strict=True)
        )


def yardsticks(lines: Sequence[Pulses], plan: Plan) -> Iterator[tuple[str, str, Floats]]:
    """Each yardstick's name, a pressure, and its value for each second."""
    for name in YARDSTICKS:
        yield from _by_pressure(name, [_running_medians(line, _dropped(name, line, plan)) for line in lines])


def _repeating(line: Trace, block_s: int) -> Trace:
    samples, repeated = line.samples.copy(), min(BEFORE_BLOCK_S, block_s) * FS_HZ
    for start_s, stop_s in noisy_blocks(len(samples) // FS_HZ, block_s):
        start, stop = round(start_s * FS_HZ), round(stop_s * FS_HZ)
        samples[start:stop] = np.resize(samples[start - repeated : start], stop - start)
    return replace(line, samples=samples)


def blind(
    lines: Sequence[Trace], block_s: int, settings: MeasureSettings
) -> Iterator[tuple[str, str, Floats]]:
    """As `yardsticks`. It is the same under every artifact, so the clean lines will do."""
    measured = [find_pulses(_repeating(line, block_s), settings).series for line in lines]
    return _by_pressure("BLIND", [np.array([series[name] for name in PRESSURES]) for series in measured])
