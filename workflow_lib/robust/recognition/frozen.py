"""A channel that has begun to repeat itself is a frozen monitor's, and counts as absent."""

from dataclasses import replace

import numpy as np

from workflow_lib.core.carried_state import CarriedState, named_fields, new_state, padded
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints, Trace

# A wave that has never gone so long with a sensor's noise and no repeat is a simulator's.
LIVE_S = 12
_STATE = named_fields("next", "live_s")


@kernel
def _follow(repeats: Ints, state: Floats, stop: int) -> Bools:
    memory = state.view(_STATE)[0]
    first = int(memory.next) // FS_HZ
    frozen = np.zeros(max(stop // FS_HZ - first, 0), np.bool_)
    for row in range(len(frozen)):
        is_live, is_repeated = repeats[first + row] == 0, repeats[first + row] == 1
        if memory.live_s >= LIVE_S:
            frozen[row] = is_repeated
        elif is_repeated:
            memory.live_s = 0
        elif is_live:
            memory.live_s += 1
    memory.next = stop
    return frozen


def frozen_seconds(trace: Trace, carried: CarriedState) -> Bools:
    seconds = len(trace.samples) // FS_HZ
    repeats = np.zeros(seconds, np.int8) if trace.repeats is None else trace.repeats

    def advance(state: Floats, stop: int) -> Bools:
        return _follow(repeats, state, stop)

    found = carried.of(trace.name).resume("frozen", new_state(_STATE), advance, len(trace.samples))
    return padded(found, seconds).astype(bool)


def without(trace: Trace, seconds: Bools) -> Trace:
    """The same trace if none is flagged."""
    if not seconds.any():
        return trace
    return replace(trace, samples=np.where(seconds.repeat(FS_HZ), np.float32(np.nan), trace.samples))
