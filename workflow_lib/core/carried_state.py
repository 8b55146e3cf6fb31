"""State carried between overlapping chunks, so that a long record gives the results of one piece.

Filters and windows need only the overlap. A recursive stage (a detector's threshold, wSQI's base values)
hands its state over at a fixed point inside the next chunk, late enough for its inputs to be exact there.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workflow_lib.core.signals import FS_HZ, Floats

# Seconds into a chunk at which each stage resumes.
DETECTORS_S, EPISODES_S, QUALITY_S = 15, 25, 55
# Seconds read before and after the part of a chunk that is kept.
BEHIND_S, AHEAD_S = 150, 60


def _named(*fields: str) -> np.dtype:
    """A view that names the entries of a state."""
    return np.dtype([(name, "f8") for name in fields])


@dataclass(frozen=True)
class CarriedState:
    """The states that the previous chunk left, and where the next begins."""

    next_chunk: int | None = None
    states: dict[str, Floats] = field(default_factory=dict)
    channel: str = ""
    scope: str = ""

    @property
    def is_whole(self) -> bool:
        """Whether no chunk comes after, and no state is left from one before."""
        return self.next_chunk is None and not self.states

    def of(self, channel: str) -> "CarriedState":
        return CarriedState(self.next_chunk, self.states, channel, self.scope)

    def within(self, scope: str) -> "CarriedState":
        """For running the same stages a second time, with states of their own."""
        return CarriedState(self.next_chunk, self.states, self.channel, scope)

    def _resumes(self, stage: str) -> bool:
        """Whether the stage goes on from a state, and so reads nothing before the second where it resumes."""
        return self._key(stage) in self.states

    def _key(self, stage: str) -> str:
        return f"{self.channel}/{stage}{self.scope}"

    def run(
        self,
        stage: str,
        resume_s: int,
        fresh: Floats,
        positions: int,
        advance: Callable[[Floats, int], NDArray[Any]],
        length: int,
    ) -> NDArray[Any]:
        """Run a stage over `length` samples and return its output.

        `advance(state, stop)` updates `state` in place up to sample `stop`. The state starts as `fresh`,
        and its first `positions` entries are sample numbers.
        """
        key = self._key(stage)
        state = self.states.pop(key, fresh)
        state = state if state.shape == fresh.shape else fresh  # a stored one may be another release's
        if self.next_chunk is None:
            return advance(state, length)
        head = advance(state, self.next_chunk + resume_s * FS_HZ)
        self.states[key] = state.copy()
        self.states[key][:positions] -= self.next_chunk
        return np.concatenate([head, advance(state, length)])


ONE_PIECE = CarriedState()
