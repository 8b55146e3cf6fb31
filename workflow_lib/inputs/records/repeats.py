"""Where a channel repeats itself sample for sample, as when a frozen monitor replays its last seconds.

This is sought at the recorded rate, since resampling makes the copies differ.
"""

import numpy as np

from workflow_lib.core.jit import reduction_kernel
from workflow_lib.core.signals import Floats, Ints

SHORTEST_S, LONGEST_S, MATCH_S = 0.3, 4.3, 1.8
# A line that lies flat, or a square wave, repeats itself too. It changes in fewer of its samples than this.
_MOVING_SHARE = 0.1
# A sensor's noise gives most fourth differences more than this share of the mean step. A formula's wave has
# none.
_NOISE_SHARE = 0.02
_ZERO = np.float32(0)


@reduction_kernel
def repeats(samples: Floats, ends: Ints, fs_hz: float) -> Ints:
    """For the `MATCH_S` before each end: 1 for a copy, 0 for a live sensor, and -1 if flat or smooth."""
    found, length = np.zeros(len(ends), np.int8), int(MATCH_S * fs_hz)
    for row, end in enumerate(ends):
        # Counts in float32 fill as many lanes as the samples do.
        own, changes, rough, path = samples[end - length : end], _ZERO, _ZERO, _ZERO
        for n in range(length - 1):
            changes += np.float32(abs(own[n + 1] - own[n]) > 0)
            path += abs(own[n + 1] - own[n])
        if changes < _MOVING_SHARE * length:
            found[row] = -1
            continue
        least = np.float32(_NOISE_SHARE * path / length)
        for n in range(length - 4):
            outer, inner = own[n] + own[n + 4], own[n + 1] + own[n + 3]
            rough += np.float32(abs(outer - np.float32(4) * inner + np.float32(6) * own[n + 2]) > least)
        found[row] = 0 if 2 * rough > length else -1
        earlier = samples[end - length - int(LONGEST_S * fs_hz) : end - int(SHORTEST_S * fs_hz)]
        middles, lasts, alike = earlier[length // 2 :], earlier[length - 1 :], False
        first, middle, last = own[0], own[length // 2], own[-1]
        for start in range(len(lasts)):  # without branches, since nearly none matches
            alike |= (earlier[start] == first) & (middles[start] == middle) & (lasts[start] == last)
        for start in range(len(lasts) if alike else 0):
            n = 0
            while n < length and earlier[start + n] == own[n]:
                n += 1
            found[row] = 1 if n == length else found[row]
    return found
