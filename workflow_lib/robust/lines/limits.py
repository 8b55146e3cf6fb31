"""Every pressure at which a line is judged otherwise, whatever the network says. All are in mmHg."""

import numpy as np

from workflow_lib.core.signals import Bools, Floats
from workflow_lib.robust.recognition.features import HIGHEST, LOWEST, MEAN, VALID

# Levels
OPEN_MMHG = 8.0  # below it, a line is open to the air
VEINS_MMHG = 32.0  # without a heartbeat, the arteries drain to less than this
DRAINING_MMHG = 55.0  # a line above it has not drained, however far it has fallen
PERFUSING_MMHG = 40.0  # a pump holds a body at a mean between this
PUMPED_MMHG = 135.0  # and this
BAG_MMHG = 180.0  # above it, the flush bag is likelier than the patient

# Changes
FLAT_MMHG = 1.5  # no artery moves less in two seconds
RISE_MMHG = 3.0  # a rise within 0.4 s is a pulse or a knock
APART_MMHG = 10.0  # two pressures that differ by more are not the same
STEADY_MMHG = 15.0  # a line that swings less has no pulse to speak of
JUMP_MMHG = 35.0  # no patient's mean rises by more at once

VALID_SHARE = 0.9  # a second with fewer samples has a gap


def has_gap(wave: Floats) -> Bools:
    """Of each row of `features.wave_statistics`, as below."""
    return wave[:, VALID] < VALID_SHARE


def _is_flat(wave: Floats) -> Bools:
    highest, lowest = wave[:, HIGHEST].copy(), wave[:, LOWEST].copy()
    highest[1:], lowest[1:] = np.maximum(highest[1:], highest[:-1]), np.minimum(lowest[1:], lowest[:-1])
    return highest - lowest < FLAT_MMHG


def impossible_seconds(wave: Floats) -> Bools:
    """Seconds with a gap, a pressure that no artery has, or no movement since the second before."""
    return (wave[:, MEAN] < OPEN_MMHG) | (wave[:, MEAN] > BAG_MMHG) | _is_flat(wave) | has_gap(wave)
