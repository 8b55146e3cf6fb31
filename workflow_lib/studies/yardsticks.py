"""Two yardsticks for the pressures of ROBUST and SMOOTH. Both see the whole segment, and neither is a method.

MEDIAN is what a careful user would write in ten minutes: drop the beats that jSQI flags, take a running
median, and interpolate. ORACLE does the same, but is told which beats the artifact has touched.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints
from workflow_lib.core.sources import PRESSURES
from workflow_lib.papers.beats.windows import HALF_WINDOW_S, window_medians
from workflow_lib.papers.corrupt.plan import Plan
from workflow_lib.papers.measure.analysis import Pulses

YARDSTICKS = ("MEDIAN", "ORACLE")
MIN_BEATS = 3  # or a single odd beat beside a gap would set the line across it


def interpolate(values: Floats) -> Floats:
    """Straight lines across NaN, and the nearest value beyond the ends."""
    known = np.flatnonzero(~np.isnan(values))
    return np.interp(np.arange(len(values)), known, values[known]) if len(known) else values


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
    beats = np.where(dropped, np.float32(np.nan), [features.max_mmhg, features.mean_mmhg, features.min_mmhg])
    bounds, centres_s = pulses.episodes.bounds, np.arange(seconds)
    medians = np.array([window_medians(bounds, values, seconds) for values in beats])
    ended = np.searchsorted(bounds[1:][~dropped], (centres_s + HALF_WINDOW_S) * FS_HZ, side="right")
    too_early = np.searchsorted(bounds[:-1][~dropped], (centres_s - HALF_WINDOW_S) * FS_HZ)
    medians[:, ended - too_early < MIN_BEATS] = np.nan
    return medians


def yardsticks(lines: Sequence[Pulses], plan: Plan) -> Iterator[tuple[str, str, Floats]]:
    """Each yardstick's name, a pressure, and its value for each second. Later lines fill gaps."""
    for name in YARDSTICKS:
        medians = None
        for line in lines:
            own = _running_medians(
                line, line.abnormal if name == "MEDIAN" else _spoilt(line.episodes.bounds, plan)
            )
            medians = own if medians is None else np.where(np.isnan(medians), own, medians)
        for variable, values in zip(PRESSURES, () if medians is None else medians, strict=False):
            yield name, variable, interpolate(values)
