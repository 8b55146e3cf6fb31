"""Random numbers that a stored seed reproduces inside a kernel, under any NumPy version."""

import numpy as np

from workflow_lib.core.jit import kernel


@kernel
def uniform_at(seed: float, index: int) -> float:
    """Number `index` of the SplitMix64 stream of `seed`, in [0, 1)."""
    bits = np.uint64(seed) + np.uint64(index + 1) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    bits ^= bits >> np.uint64(31)
    return float(np.int64(bits >> np.uint64(11))) / 2.0**53
