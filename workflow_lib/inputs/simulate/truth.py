"""What really happened, measured on the beats and on the pressure before noise and artifact."""

from dataclasses import dataclass

import numpy as np

from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Floats, Ints
from workflow_lib.inputs.simulate.rhythm import Beats

HALF_WINDOW_S = 5
FOOT_SAMPLES = 10  # the pressure turns upward within this long of the start of ejection


@dataclass(frozen=True)
class Truth:
    """R-peak times, and for each whole second t the medians over the beats within 5 s of t."""

    beat_time_s: Floats
    hr: Floats  # bpm
    sbp: Floats  # mmHg, as are the next two
    mbp: Floats
    dbp: Floats
    co_l_min: Floats  # not a median: the volume those beats eject, over the time they take

    def vitals(self) -> Floats:
        """float32 [seconds, 4]: hr, sbp, mbp, dbp."""
        return np.column_stack([self.hr, self.sbp, self.mbp, self.dbp])


def measure_truth(beats: Beats, pressure: Floats, pulse_delay_s: float) -> Truth:
    onsets = ((beats.time_s + pulse_delay_s) * FS_HZ).astype(np.int64)
    onsets = onsets[onsets < len(pressure)]
    whole = len(onsets) - 1  # a pulse runs to the next onset, so the last is cut off
    peaks = np.maximum.reduceat(pressure, onsets)[:whole]
    means = np.add.reduceat(pressure, onsets)[:whole] / np.diff(onsets)
    feet = pressure[onsets[:whole, None] + np.arange(FOOT_SAMPLES)].min(axis=1)

    seconds = np.arange(len(pressure) // FS_HZ)
    first = beats.time_s[:whole].searchsorted(seconds - HALF_WINDOW_S)
    stop = beats.time_s[:whole].searchsorted(seconds + HALF_WINDOW_S, side="right")
    per_beat = (60 / beats.interval_s, peaks, means, feet)
    hr, sbp, mbp, dbp = (_medians(values.astype(np.float64), first, stop) for values in per_beat)
    volume_ml, elapsed_s = (np.r_[0, values.cumsum()] for values in (beats.stroke_ml, beats.interval_s))
    flow_ml_s = (volume_ml[stop] - volume_ml[first]) / (elapsed_s[stop] - elapsed_s[first])
    return Truth(beats.time_s, hr, sbp, mbp, dbp, (flow_ml_s * 60 / 1000).astype(np.float32))


@kernel
def _medians(values: Floats, first: Ints, stop: Ints) -> Floats:
    medians = np.empty(len(first), np.float32)
    for second in range(len(first)):
        medians[second] = np.median(values[first[second] : stop[second]])
    return medians
