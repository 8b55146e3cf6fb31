"""What each channel, taken alone, says of the heart rate around an alarm, and how far to believe it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workflow_lib.compat.retired.pleth import pleth_beats, pleth_slope
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints, Trace
from workflow_lib.papers.beats.df import detect_df
from workflow_lib.papers.beats.filters import smoothed_slope, to_samples
from workflow_lib.papers.beats.lt import detect_lt

# Samples before and after a mark that make a beat's shape.
SHAPE = {"ecg": (to_samples(0.12), to_samples(0.2)), "pulse": (to_samples(0.16), to_samples(0.3))}
SLACK = {"ecg": 4, "pulse": 1}
SAME_BEAT = to_samples(0.15)
# A beat is sure if this many others have its shape, and a size within this factor.
ALIKE, TWINS, SIZE_FACTOR = 0.85, 2, 2.0
SMALLEST_SHARE = 0.3
MIN_QRS_MV, MIN_PULSE_MMHG = 0.08, 5.0
CONTEXT_S = 15


class Witness(NamedTuple):
    """The beats of one channel in the judged window; times are in seconds."""

    name: str
    kind: str
    times_s: Floats
    sure: Bools

    @property
    def credibility(self) -> float:
        return float(self.sure.mean()) if len(self.sure) else 0.0


def _recurring(slope: Floats, marks: Ints, kind: str) -> Bools:
    """Noise does not repeat its shape. Beats do, ectopic ones too."""
    (before, after), slack = SHAPE[kind], SLACK[kind]
    padded = np.pad(np.nan_to_num(slope).astype(np.float64), (before + slack, after + slack))
    shifted = padded[marks[:, None] + np.arange(2 * slack + 1)[:, None, None] + np.arange(before + after)]
    sizes = np.linalg.norm(shifted, axis=2) + 1e-12
    shapes = shifted / sizes[..., None]
    alike = (shapes @ shapes[slack].T).max(axis=0) >= ALIKE
    size = sizes[slack]
    alike &= np.abs(np.log(size[:, None] / size)) <= np.log(SIZE_FACTOR)
    return (alike.sum(axis=1) > TWINS) & (size >= SMALLEST_SHARE * np.quantile(size, 0.75))


def _near(marks: Ints, others: Ints) -> Bools:
    return (np.abs(marks[:, None] - others) <= SAME_BEAT).any(axis=1)


def _witness(trace: Trace, start: int, stop: int) -> Witness:
    samples, first = trace.samples, start - CONTEXT_S * FS_HZ
    if trace.kind == "ecg":
        slope, marks, smallest = smoothed_slope(samples, 3), detect_df(samples), MIN_QRS_MV
    else:
        slope, marks = pleth_slope(samples), pleth_beats(samples)
        smallest = MIN_PULSE_MMHG if trace.kind == "abp" else 0.0
    marks = marks[(marks >= first) & (marks < stop)]
    sure = np.zeros(len(marks), bool)
    if len(marks):
        sure = _recurring(slope, marks, "ecg" if trace.kind == "ecg" else "pulse")
        around = samples[np.clip(marks[:, None] + np.arange(-SAME_BEAT, SAME_BEAT), 0, len(samples) - 1)]
        sure &= np.fmax.reduce(around, axis=1) - np.fmin.reduce(around, axis=1) > smallest
        if trace.kind == "ecg":
            sure &= _near(marks, detect_lt(samples))
    return Witness(trace.name, trace.kind, marks[marks >= start] / FS_HZ, sure[marks >= start])


def witnesses(traces: Sequence[Trace], start_s: float, stop_s: float) -> list[Witness]:
    return [_witness(trace, round(start_s * FS_HZ), round(stop_s * FS_HZ)) for trace in traces]
