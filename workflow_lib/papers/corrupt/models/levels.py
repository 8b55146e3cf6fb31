"""The pressures of the clean signal that an artifact is scaled to."""

import numpy as np

from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Floats

# Holds a whole beat at any rate down to 30 bpm.
BEAT_SPAN = 2 * FS_HZ


@kernel
def pressure_range(clean: Floats, start: int, length: int) -> tuple[float, float]:
    """Lowest and highest valid sample of a stretch, widened to hold a beat; (inf, -inf) in a gap."""
    span = max(length, BEAT_SPAN)
    first = max(0, min(start, len(clean) - span))
    low, high = np.inf, -np.inf
    for pressure in clean[first : first + span]:
        if pressure < low:
            low = pressure
        if pressure > high:
            high = pressure
    return low, high
