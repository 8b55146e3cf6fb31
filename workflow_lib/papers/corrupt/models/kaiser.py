"""Kaiser-window FIR design, without the second that importing scipy.signal costs each job."""

import math

import numpy as np

from workflow_lib.core.signals import FS_HZ, Floats

ATTENUATION_DB = 60.0


def low_pass(cutoff_hz: float, transition_hz: float) -> Floats:
    """An odd number of symmetric taps with unit gain at 0 Hz; the transition is centred on the cutoff."""
    # Kaiser's formulas for the order and, above 50 dB, the window's shape.
    order = (ATTENUATION_DB - 7.95) / (2.285 * 2 * math.pi * transition_hz / FS_HZ)
    beta = 0.1102 * (ATTENUATION_DB - 8.7)
    half = math.ceil(order / 2)
    taps = np.sinc(2 * cutoff_hz / FS_HZ * np.arange(-half, half + 1)) * np.kaiser(2 * half + 1, beta)
    return taps / taps.sum()
