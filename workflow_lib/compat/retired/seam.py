"""The released forms of `core.carried_state`."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workflow_lib.core.carried_state import RESUME_S, CarriedState
from workflow_lib.core.signals import FS_HZ, Floats

DETECTORS_S, EPISODES_S, QUALITY_S = RESUME_S["df"], RESUME_S["episodes"], RESUME_S["wsqi"]
Memory = CarriedState


class Seam(CarriedState):
    """It belongs to one channel at a time, and its caller says where each stage resumes."""

    def __init__(
        self,
        next_chunk: int | None = None,
        states: dict[str, Floats] | None = None,
        channel: str = "",
        scope: str = "",
    ) -> None:
        super().__init__(next_chunk, {} if states is None else states, f"{channel}/", scope)

    @property
    def channel(self) -> str:
        return self.prefix.removesuffix("/")

    @property
    def scope(self) -> str:
        return self.suffix

    def of(self, channel: str) -> "Seam":  # type: ignore[override]
        return Seam(self.next_chunk, self.states, channel, self.scope)

    def within(self, scope: str) -> "Seam":
        return Seam(self.next_chunk, self.states, self.channel, scope)

    def run(
        self,
        stage: str,
        resume_s: int,
        fresh: Floats,
        positions: int,
        advance: Callable[[Floats, int], NDArray[Any]],
        length: int,
    ) -> NDArray[Any]:
        """As `resume`, for a state whose first `positions` entries are sample numbers."""
        key = self.prefix + stage + self.suffix
        state = self.states.pop(key, fresh)
        if self.next_chunk is None:
            return advance(state, length)
        head = advance(state, self.next_chunk + resume_s * FS_HZ)
        self.states[key] = state.copy()
        self.states[key][:positions] -= self.next_chunk
        return np.concatenate([head, advance(state, length)])
