"""A channel that has begun to repeat itself is a frozen monitor's, and counts as absent."""

from dataclasses import replace

import numpy as np

from workflow_lib.core import _arrays as arrays
from workflow_lib.core._carried_state import CarriedState, _named
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints, Trace
from workflow_lib.heart._channel_evidence import padded

# A wave that has never gone so long with a sensor's noise and no repeat is a simulator's.
LIVE_S = 12
_STATE = _named("next", "live_s")


@kernel
def _follow(repeats: Ints, state: Floats, stop: int) -> Bools:
    memory = state.view(_STATE)[0]
    first = int(memory.next) // FS_HZ
    frozen = arrays.zeros(max(stop // FS_HZ - first, 0), np.bool_)
    for row in range(len(frozen)):
        if memory.live_s < LIVE_S:
            memory.live_s = (memory.live_s + (repeats[first + row] == 0)) * (repeats[first + row] != 1)
        frozen[row] = memory.live_s >= LIVE_S and repeats[first + row] == 1
    memory.next = stop
    return frozen


def frozen_seconds(trace: Trace, carried: CarriedState) -> Bools:
    seconds = len(trace.samples) // FS_HZ
    repeats = np.zeros(seconds, np.int8) if trace._repeats is None else trace._repeats
    found = carried.of(trace.name).run(
        "frozen", 0, np.zeros(2), 1, lambda state, stop: _follow(repeats, state, stop), len(trace.samples)
    )
    return padded(found, seconds).astype(bool)


def without(trace: Trace, seconds: Bools) -> Trace:
    """The same trace if none is flagged."""
    if not seconds.any():
        return trace
    return replace(trace, samples=np.where(seconds.repeat(FS_HZ), np.float32(np.nan), trace.samples))
