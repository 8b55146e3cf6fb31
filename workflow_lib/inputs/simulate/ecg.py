"""ECG leads as sums of Gaussian P, Q, R, S and T waves."""

import math

import numpy as np

from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Floats, Ints
from workflow_lib.inputs.simulate.course import Course, wander
from workflow_lib.inputs.simulate.rhythm import FIBRILLATION, PREMATURE_ATRIAL, PREMATURE_VENTRICULAR, Beats

P, Q, R, S, T = range(5)
CENTRE, WIDTH, HEIGHT = range(3)
# From the R peak, at 60 bpm; a width is the Gaussian's SD.
CENTRES_S = (-0.17, -0.026, 0.0, 0.028, 0.29)
WIDTHS_S = (0.024, 0.009, 0.011, 0.011, 0.052)
HEIGHT_RANGES_MV = {
    "II": ((0.07, 0.14), (-0.12, -0.02), (0.8, 1.4), (-0.3, -0.05), (0.12, 0.26)),
    "V": ((0.03, 0.07), (-0.02, 0.0), (0.25, 0.6), (-1.3, -0.7), (0.08, 0.25)),
}
VENTRICULAR_CENTRES_S = (0.0, 0.0, 0.0, 0.05, 0.28)
VENTRICULAR_WIDTHS_S = (0.02, 0.02, 0.022, 0.026, 0.065)
VENTRICULAR_HEIGHTS_MV = {"II": (0, 0, 1.3, -0.35, -0.3), "V": (0, 0, -1.3, 0.2, 0.3)}
BREATHING_GAIN, BREATHING_BASELINE_MV = 0.06, 0.03
FIBRILLATORY_MV, FIBRILLATORY_HZ = 0.04, 6.0
REACH_SD = 4


def ecg_lead(lead: str, course: Course, beats: Beats, breath: Floats, rng: np.random.Generator) -> Floats:
    """Lead "II" or "V" in mV, free of noise, with a morphology of its own."""
    gain = 1 + BREATHING_GAIN * rng.uniform(-1, 1) * breath[(beats.time_s * FS_HZ).astype(np.int64)]
    ecg = BREATHING_BASELINE_MV * rng.uniform(-1, 1) * breath
    _add_waves(_morphologies(lead, rng), beats.time_s, beats.origin, beats.cycle_s, gain, ecg)
    fibrillating = np.repeat(course.fibrillating[:-1], FS_HZ)
    if count := int(fibrillating.sum()):
        cycles = np.cumsum(FIBRILLATORY_HZ + wander(count, FS_HZ / 2, rng)) / FS_HZ
        ecg[fibrillating] += FIBRILLATORY_MV * np.sin(2 * np.pi * cycles)
    return ecg


def _morphologies(lead: str, rng: np.random.Generator) -> Floats:
    """Indexed by the beat's origin, then CENTRE, WIDTH or HEIGHT, then wave."""
    stretch = np.full(5, rng.uniform(0.9, 1.2))
    stretch[[P, T]] = rng.uniform(0.9, 1.1, 2)
    heights_mv = [rng.uniform(low, high) for low, high in HEIGHT_RANGES_MV[lead]]
    shapes = np.tile([CENTRES_S * stretch, WIDTHS_S * stretch, heights_mv], (4, 1, 1))
    shapes[PREMATURE_ATRIAL, HEIGHT, P] *= -0.7
    shapes[FIBRILLATION, HEIGHT, P] = 0
    shapes[PREMATURE_VENTRICULAR] = VENTRICULAR_CENTRES_S, VENTRICULAR_WIDTHS_S, VENTRICULAR_HEIGHTS_MV[lead]
    shapes[PREMATURE_VENTRICULAR, HEIGHT] *= rng.uniform(0.8, 1.2)
    return shapes


@kernel
def _add_waves(
    shapes: Floats, time_s: Floats, origin: Ints, cycle_s: Floats, gain: Floats, ecg: Floats
) -> None:
    for beat in range(len(time_s)):
        shape = shapes[origin[beat]]
        for wave in range(shape.shape[1]):
            # PR and QT shorten with the cycle, as in Bazett's formula; the QRS does not.
            stretch = math.sqrt(min(cycle_s[beat], 1.4)) if wave in (P, T) else 1.0
            centre = (time_s[beat] + stretch * shape[CENTRE, wave]) * FS_HZ
            width = stretch * shape[WIDTH, wave] * FS_HZ
            for n in range(
                max(0, int(centre - REACH_SD * width)), min(len(ecg), int(centre + REACH_SD * width) + 2)
            ):
                ecg[n] += gain[beat] * shape[HEIGHT, wave] * math.exp(-0.5 * ((n - centre) / width) ** 2)
