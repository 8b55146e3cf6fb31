"""When noise is on: the noisy blocks, and the episodes inside them."""

import math

import numpy as np

from workflow_lib.core.signals import FS_HZ, Ints


def noisy_blocks(duration_s: float, block_s: float) -> list[tuple[float, float]]:
    """(start_s, stop_s) of every other block, the first being clean. The last may be partial."""
    if block_s <= 0:
        raise ValueError(f"block_s must be positive, not {block_s}")
    starts_s = (block * block_s for block in range(1, math.ceil(duration_s / block_s), 2))
    return [(start_s, min(start_s + block_s, duration_s)) for start_s in starts_s if start_s < duration_s]


def place_episodes(
    blocks: list[tuple[float, float]],
    duty_percent: float,
    duration_range_s: tuple[float, float],
    rng: np.random.Generator,
) -> tuple[Ints, Ints]:
    """Start and length, in samples, of episodes that fill `duty_percent` of each block without overlap."""
    if not 0 < duty_percent <= 100:
        raise ValueError(f"duty_percent must be above 0 and at most 100, not {duty_percent}")
    shortest, longest = (max(1, round(limit_s * FS_HZ)) for limit_s in duration_range_s)
    starts: list[Ints] = [np.empty(0, np.int64)]
    lengths: list[Ints] = [np.empty(0, np.int64)]
    for start_s, stop_s in blocks:
        first, stop = round(start_s * FS_HZ), round(stop_s * FS_HZ)
        noisy = round((stop - first) * duty_percent / 100)
        if noisy == 0:
            continue
        length = _lengths_totalling(noisy, shortest, longest, rng)
        clean_before = np.sort(rng.integers(stop - first - noisy + 1, size=len(length)))
        starts.append(first + clean_before + length.cumsum() - length)
        lengths.append(length)
    return np.concatenate(starts), np.concatenate(lengths)


def _lengths_totalling(total: int, shortest: int, longest: int, rng: np.random.Generator) -> Ints:
    """Uniform lengths, the last one shortened so that they add up."""
    length = rng.integers(shortest, longest + 1, size=math.ceil(total / shortest))
    filled = length.cumsum()
    last = filled.searchsorted(total)
    length[last] -= filled[last] - total
    return length[: last + 1]
