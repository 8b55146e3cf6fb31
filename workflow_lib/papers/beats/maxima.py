"""The local maxima of a wave."""

import numpy as np

from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import Floats, Ints

# For each pattern of eight flags, the places of those that are set, and how many they are.
_FLAGS = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1, bitorder="little")
_PLACES, _COUNTS = (
    np.argsort(1 - _FLAGS, axis=1, kind="stable").astype(np.int32),
    _FLAGS.sum(axis=1, dtype=np.uint64),
)
_GATHER = np.uint64(0x0102040810204080)  # times eight bytes of 0 or 1, puts each in a bit of the top byte


@kernel
def local_maxima(wave: Floats, first: int, stop: int, least: np.float32) -> Ints:
    """Samples from `first` to `stop` that reach `least`, exceed the one before, and yield to none after.

    Noise would make any branch unpredictable, so all are flagged at once, and collected eight at a time.
    """
    count = max(stop - first, 0)
    before, here, after = wave[first - 1 :], wave[first:], wave[first + 1 :]
    flags = np.zeros((count + 7) // 8 * 8, np.uint8)
    for n in range(count):
        flags[n] = (here[n] > before[n]) & (here[n] >= after[n]) & (here[n] >= least)
    found, size, words = np.empty(count // 2 + 5, np.int32), np.uint64(0), flags.view(np.uint64)
    for word in range(len(words)):
        pattern = words[word] * _GATHER >> np.uint64(56)
        for k in range(4):  # no two maxima are neighbours
            found[size + np.uint64(k)] = first + 8 * word + _PLACES[pattern, k]
        size += _COUNTS[pattern]
    return found[:size]
