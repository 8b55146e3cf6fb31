"""Telling an arterial pressure by its size and shape, where its name does not tell."""

import numpy as np

from workflow_lib.inputs.records.sample_windows import repetition_bpm, sample_windows
from workflow_lib.inputs.records.source import Signal

# Above all but the gravest pulmonary hypertension. A ventricle's pressure falls lower between beats.
_MIN_DIASTOLIC_MMHG, _MIN_MEAN_MMHG, _MAX_SYSTOLIC_MMHG = 35.0, 60.0, 300.0
_MIN_PULSE_MMHG = 15.0
# A lesser pressure from a transducer that was never zeroed is as high, but pulsates less.
_MIN_PULSE_SHARE = 0.2
_MIN_BPM = 25


def pulse_mmhg(signal: Signal, scale: float, offset: float = 0.0) -> tuple[float, float, float] | None:
    """The typical systolic, mean and diastolic pressure where the signal pulsates; None if it never does."""
    found = []
    for values in sample_windows(signal):
        values = values * scale + offset
        low, high = np.percentile(values, [2, 98])
        if high - low >= _MIN_PULSE_MMHG and pulsates(values, signal.fs_hz):
            found.append((high, values.mean(), low))
    return tuple(np.median(found, axis=0).tolist()) if found else None


def pulsates(values: np.ndarray, fs_hz: float) -> bool:
    # A value that is held from beat to beat changes at the heart's rate too, but in steps.
    if np.count_nonzero(np.diff(values)) < 10 * len(values) / fs_hz:
        return False
    if rate_bpm := repetition_bpm(values, fs_hz):
        return rate_bpm >= _MIN_BPM
    # An irregular pulse does not repeat, but it still swings from low to high at a heart's rate.
    low, high = np.percentile(values, [30, 70])
    side = values[(values < low) | (values > high)] > high
    return 40 <= 60 * fs_hz * int(np.count_nonzero(side[1:] & ~side[:-1])) / len(values) <= 200


def is_arterial(systolic: float, mean: float, diastolic: float) -> bool:
    if systolic - diastolic < _MIN_PULSE_SHARE * systolic:
        return False
    return diastolic >= _MIN_DIASTOLIC_MMHG and mean >= _MIN_MEAN_MMHG and systolic <= _MAX_SYSTOLIC_MMHG
