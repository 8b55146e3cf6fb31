"""State carried from one chunk of a record to the next, so that the chunks give the results of one piece.

Chunks of samples overlap. Filters and windows need only that. A recursive stage, such as a detector's
threshold, hands its state over at a fixed second inside the next chunk (`resume`). The per-second values that
the methods read come without overlap, so there a state simply goes on (`state`, `since_s`, `held`).

The stages take it as `carried`, or as `seam` where a release named the argument so.

A state is a flat array of floats, as a saved tracker stores it. Its kernel views it as a record with named
fields. To change the fields, or a stage's name, is to change that format.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints

# Seconds read before and after the part of a chunk that is kept.
BEHIND_S, AHEAD_S = 150, 60
# The second of a chunk at which each stage resumes. It comes after that of every stage whose output it reads,
# and by as much as it looks back on that output. All lie within `BEHIND_S`, before the first second that is
# kept. Each name is a stage's, in its call of `resume`.
RESUME_S = {
    "frozen": 0,
    "stopped": 5,  # the recorder
    # The papers' chain
    "df": 15,
    "lt": 15,
    "wabp": 15,
    "episodes": 25,
    "wsqi": 55,
    # The heartbeats
    "context": 25,  # each channel's usual peaks
    "standing": 30,  # how far its beats stand out from noise
    "delay": 40,  # of a pulse after its QRS
    "rhythm": 60,  # the decoder
    # The lines and the events
    "drain": 75,  # how a line loses its pulse
    "complexes": 75,
    "recognition": 80,
    "usual pulse": 130,
    "events": 140,  # as late as can be, since every window after it is classified again
}


def named_fields(*fields: str | tuple[str, int]) -> np.dtype:
    """The record of a state. A field is one float, or with a length an array of them."""
    return np.dtype([(each, "f8") if isinstance(each, str) else (each[0], "f8", each[1]) for each in fields])


def new_state(fields: np.dtype, **values: ArrayLike) -> np.ndarray:
    """One record. The fields that are not named begin at 0."""
    state = np.zeros(1, fields)
    for name, value in values.items():
        state[name] = value
    return state


def latest(flags: Bools) -> Ints:
    """For each second, the last one so far at which the flag held; -1 before the first."""
    return np.maximum.accumulate(np.where(flags, np.arange(len(flags)), -1))


def padded(table: Floats, rows: int) -> Floats:
    """A stage's output, with zeros for the rows before it resumed. Those belong to the chunk before."""
    if len(table) == rows:
        return table
    return np.concatenate([np.zeros((rows - len(table), *table.shape[1:]), table.dtype), table])


@kernel
def _count_since(flags: Bools, before_s: Floats) -> Floats:
    counts, count = np.empty(len(flags), np.float32), before_s[0]
    for second in range(len(flags)):
        count = 0.0 if flags[second] else count + 1
        counts[second] = count
    before_s[0] = count
    return counts


@dataclass(frozen=True)
class CarriedState:
    """The states that the previous chunk left. Each name is used once for each chunk."""

    next_chunk: int | None = None
    """The sample of this chunk at which the next one begins; None if none follows."""
    states: dict[str, np.ndarray] = field(default_factory=dict)
    prefix: str = ""
    suffix: str = ""

    @property
    def is_whole(self) -> bool:
        """Whether no chunk comes after, and no state is left from one before."""
        return self.next_chunk is None and not self.states

    def of(self, *owners: object) -> Self:
        """The states of one channel, method or variable."""
        prefix = self.prefix + "".join(f"{owner}/" for owner in owners)
        return type(self)(self.next_chunk, self.states, prefix, self.suffix)

    def within(self, scope: str) -> Self:
        """For running the same stages a second time, with states of their own."""
        return replace(self, suffix=scope)

    def has(self, name: str) -> bool:
        """Whether the previous chunk left this state."""
        return self._key(name) in self.states

    def _key(self, name: str) -> str:
        return self.prefix + name + self.suffix

    def resume(
        self,
        stage: str,
        fresh: np.ndarray,
        advance: Callable[[Floats, int], NDArray[Any]],
        length: int,
        positions: tuple[str, ...] = ("next",),
    ) -> NDArray[Any]:
        """Run a stage over `length` samples and return its output.

        `advance(state, stop)` updates `state` in place up to sample `stop`. The state begins as the record
        `fresh`. Its fields `positions` are sample numbers, which the next chunk counts from its own start.
        Most stages have only `next`, the first sample that they have yet to read.
        """
        key, first = self._key(stage), fresh.view(np.float64)
        state = self.states.pop(key, first)
        if state.shape != first.shape:  # another release stored it
            state = first
        if self.next_chunk is None:
            return advance(state, length)
        head = advance(state, self.next_chunk + RESUME_S[stage] * FS_HZ)
        self.states[key] = state.copy()
        for name in positions:
            self.states[key].view(fresh.dtype)[name] -= self.next_chunk
        return np.concatenate([head, advance(state, length)])

    def state(self, name: str, fresh: ArrayLike) -> Floats:
        """An array or a record, to be updated in place. One of another shape is another release's."""
        first = np.array(fresh)
        first = first.view(np.float64) if first.dtype.names else first.astype(np.float64)
        if not self.has(name) or self.states[self._key(name)].shape != first.shape:
            self.states[self._key(name)] = first
        return self.states[self._key(name)]

    def since_s(self, name: str, flags: Bools, at_start_s: float = 0.0) -> Floats:
        """The seconds since the flag last held. Just before the record, that was `at_start_s`."""
        return _count_since(np.array(flags), self.state(name, [at_start_s]))

    def held(self, name: str, values: Floats, usable: Bools) -> Floats:
        """The latest usable values; NaN before the first. Seconds are the last axis."""
        before = self.state(name, np.full((*values.shape[:-1], 1), np.nan))
        # The earlier value goes last, where the index -1 of `latest` finds it.
        held = np.concatenate([values, before.astype(values.dtype)], axis=-1)
        held = held[..., :-1] if usable.all() else held.take(latest(usable), axis=-1)
        if len(usable):
            before[...] = held[..., -1:]
        return held

    def with_earlier(self, name: str, values: np.ndarray, seconds: int) -> np.ndarray:
        """The values, after up to so many seconds from before them."""
        if self.has(name):
            values = np.concatenate([self.states[self._key(name)], values], axis=-1)
        self.states[self._key(name)] = values[..., -seconds:].copy()
        return values

    def delayed(self, name: str, values: Floats, seconds: int) -> Floats:
        """The values of so many seconds earlier. Before the record, its first second stands in."""
        longer, count = self.with_earlier(name, values, seconds), values.shape[-1]
        return longer.take(np.maximum(np.arange(-count, 0) + longer.shape[-1] - seconds, 0), axis=-1)


# For the stages of a record that is taken whole. `resume` then stores nothing, so all can share it.
# The methods, whose `state` always stores, each begin with a `CarriedState()` of their own.
ONE_PIECE = CarriedState()
