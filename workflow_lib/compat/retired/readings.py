"""A line's readings as they were judged from classes, before lines had states (`lines.together`)."""

import numpy as np

from workflow_lib.core.signals import Bools, Floats
from workflow_lib.robust.recognition.classes import CLEAN, OTHER
from workflow_lib.robust.recognition.features import HIGHEST, LOWEST, MEAN, VALID

HIGHEST_BEAT_MEAN_MMHG, HIGHEST_MEAN_MMHG, MIN_VALID_SHARE = 185.0, 230.0, 0.9
# Without a pulse an artery drains to between these. A line that reads less is open to the air.
OPEN_MMHG, DRAINED_MMHG = 5.0, 60.0
# While it drains, a second's mean lies this far below the last one's.
DRAINING_MMHG = (1.5, 45.0)
KNOCK_MMHG = 100.0
# A pump can hold a body at a mean up to the first. Its line swings by no more than the second.
_PUMPED_MMHG, _STEADY_MMHG = 130.0, 15.0


def possible_readings(
    wave: Floats, classes: Floats, pulsing: Bools, others_pulsing: Bools, alarming: Bools
) -> Floats:
    """[highest, mean, lowest] by seconds, in whole mmHg; NaN where they say nothing of the patient.

    They may speak while the heart's event is `alarming`, and under a fault that has no name. A line that has
    lost its pulse while another channel keeps one is blocked.
    """
    readings = wave[:, [HIGHEST, MEAN, LOWEST]].T
    highest, mean, lowest = readings
    fall = np.r_[mean[:1], mean[:-1]] - mean
    drains = (mean <= DRAINED_MMHG) | ((fall >= DRAINING_MMHG[0]) & (fall <= DRAINING_MMHG[1]) & alarming)
    drains |= (mean <= _PUMPED_MMHG) & (highest - lowest <= _STEADY_MMHG)
    possible = np.where(pulsing, mean <= HIGHEST_MEAN_MMHG, drains & (highest - lowest <= KNOCK_MMHG))
    possible &= (wave[:, VALID] >= MIN_VALID_SHARE) & (mean >= OPEN_MMHG)
    # A pulse that fades in earnest looks like the papers' artifacts, but for its mean.
    fades = (classes != CLEAN) & (highest - lowest <= _STEADY_MMHG)
    is_open = (classes == OTHER) | fades | (mean > HIGHEST_BEAT_MEAN_MMHG)
    possible &= alarming | (is_open & (pulsing | ~others_pulsing))
    return np.where(possible, np.rint(readings), np.float32(np.nan))
