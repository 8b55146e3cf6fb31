"""What is wrong with an arterial line in each second, in a clinician's words."""

import numpy as np

from workflow_lib.core.signals import Bools, Floats
from workflow_lib.robust.recognition.classes import CLASSES, CLEAN
from workflow_lib.robust.recognition.features import HIGHEST, LOWEST, MEAN, VALID
from workflow_lib.robust.recognition.salvage import HIGHEST_BEAT_MEAN_MMHG, LOWEST_MEAN_MMHG, MIN_VALID_SHARE

FAULTS = ("", "frozen monitor", "no line", "flush", "zeroing", "damped line", "noisy line")
_FLUSH_MMHG, _DAMPED_MMHG = 250.0, 18.0


def line_faults(wave: Floats, classes: Floats, frozen: Bools) -> Floats:
    """An index into `FAULTS`; the first that fits."""
    swing = wave[:, HIGHEST] - wave[:, LOWEST]
    is_high = (wave[:, MEAN] > HIGHEST_BEAT_MEAN_MMHG) | (classes == CLASSES.index("sat_max"))
    fits = [
        (classes == CLEAN) & ~frozen & ~is_high,
        frozen,
        wave[:, VALID] < MIN_VALID_SHARE,
        is_high | (wave[:, HIGHEST] > _FLUSH_MMHG),
        wave[:, LOWEST] < LOWEST_MEAN_MMHG,
        (swing < _DAMPED_MMHG) | (classes == CLASSES.index("reduced_pp")),
    ]
    return np.select(fits, list(range(len(fits))), len(fits)).astype(np.float32)
