"""The beats of a pressure wave, from onset to onset, each with its flags (Sun et al. 2006)."""

from typing import NamedTuple

import numpy as np

from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints, Trace
from workflow_lib.papers.beats.features import Features, beat_features
from workflow_lib.papers.beats.wabp import onsets_from_slope, pressure_slope
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.papers.quality.jsqi import jsqi, jsqi_flags

# A longer pause between onsets is one flagged beat without pressures. It fits the overlap of chunks.
LONGEST_BEAT_S = 60


class BeatFlags(NamedTuple):
    """One entry per beat, from its onset at `time_s` to the next. `flags` has the nine `CRITERIA`."""

    time_s: Floats
    features: Features
    flags: dict[str, Bools]

    @property
    def abnormal(self) -> Bools:
        return jsqi(self.flags)


def features_between(abp_mmhg: Floats, slope: Floats, onsets: Ints) -> Features:
    """The first onset may lie before the samples if its beat is overlong."""
    period_s = (np.diff(onsets) / FS_HZ).astype(np.float32)
    features = beat_features(abp_mmhg, slope, np.maximum(onsets, 0))
    for column in features:
        column[period_s > LONGEST_BEAT_S] = np.nan
    return features._replace(period_s=period_s)


def beat_flags(trace: Trace, measure_settings: MeasureSettings = MeasureSettings()) -> BeatFlags:
    """The features and flags of every beat of a pressure wave."""
    slope = pressure_slope(trace.samples)
    onsets = onsets_from_slope(slope, measure_settings.wabp)
    features = features_between(trace.samples, slope, onsets)
    return BeatFlags(onsets[:-1] / FS_HZ, features, jsqi_flags(features, measure_settings.jsqi))
