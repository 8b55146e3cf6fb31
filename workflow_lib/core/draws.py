"""Random draws that depend on their key alone, not on process, order or sharding."""

import numpy as np

from workflow_lib.core.files import digest
from workflow_lib.core.signals import Floats

EXACT_INTEGERS = 2**53  # a float64 holds every integer below this


def keyed_rng(*key: str | float | np.generic) -> np.random.Generator:
    """A generator for a key such as (seed, segment_id, noise, level). 20 and 20.0 are one key."""
    parts = [part.item() if isinstance(part, np.generic) else part for part in key]
    whole = [int(part) if isinstance(part, float) and part.is_integer() else part for part in parts]
    return np.random.default_rng(int(digest(whole), 16))


def draw_ranges(
    settings: object, names: tuple[str, ...], count: int, rng: np.random.Generator
) -> dict[str, Floats]:
    """`count` uniform draws from each named (low, high) field of `settings`."""
    ranges = {name: getattr(settings, name) for name in names}
    return {name: rng.uniform(low, high, count) for name, (low, high) in ranges.items()}


def draw_seeds(count: int, rng: np.random.Generator) -> Floats:
    """Seeds of noise streams, which a plan can store among its other parameters."""
    return rng.integers(EXACT_INTEGERS, size=count).astype(np.float64)
