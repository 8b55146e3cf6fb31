"""What a method keeps of the seconds that it has seen, so that pieces give the results of one."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from workflow_lib.core import _arrays as arrays
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import Bools, Floats, Ints


def latest(flags: Bools) -> Ints:
    """For each second, the last one so far at which the flag held; -1 before the first."""
    return np.maximum.accumulate(np.where(flags, np.arange(len(flags)), -1))


@kernel
def _count_since(flags: Bools, before_s: Floats) -> Floats:
    counts, count = arrays.empty(len(flags), np.float32), before_s[0]
    for second in range(len(flags)):
        counts[second] = count = 0.0 if flags[second] else count + 1
    before_s[0] = count
    return counts


@dataclass(frozen=True)
class Memory:
    """Arrays by name. Each name is used once for each piece, and seconds are the last axis."""

    arrays: dict[str, np.ndarray] = field(default_factory=dict)
    scope: str = ""

    def of(self, *parts: object) -> "Memory":
        return Memory(self.arrays, self.scope + "".join(f"{part}/" for part in parts))

    def state(self, name: str, fresh: ArrayLike) -> Floats:
        """To be updated in place. A stored one of another shape is another release's, and starts anew."""
        fresh = np.array(fresh, np.float64)
        if self.arrays.get(self.scope + name, np.empty(0)).shape != fresh.shape:
            self.arrays[self.scope + name] = fresh
        return self.arrays[self.scope + name]

    def since_s(self, name: str, flags: Bools, at_start_s: float = 0.0) -> Floats:
        """The seconds since the flag last held. Just before the record, that was `at_start_s`."""
        return _count_since(np.array(flags), self.state(name, [at_start_s]))

    def held(self, name: str, values: Floats, usable: Bools) -> Floats:
        """The latest usable values; NaN before the first."""
        before = self.state(name, np.full((*values.shape[:-1], 1), np.nan))
        held = np.concatenate([values, before.astype(values.dtype)], axis=-1)
        held = held[..., :-1] if usable.all() else held.take(latest(usable), axis=-1)
        before[..., : len(usable)] = held[..., -1:]
        return held

    def with_earlier(self, name: str, values: np.ndarray, seconds: int) -> np.ndarray:
        """The values, after up to so many seconds from before them."""
        if (earlier := self.arrays.get(self.scope + name)) is not None:
            values = np.concatenate([earlier, values], axis=-1)
        self.arrays[self.scope + name] = values[..., -seconds:].copy()
        return values
