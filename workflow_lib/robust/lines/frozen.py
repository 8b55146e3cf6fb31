"""A frozen monitor replays a channel, and a recorder that stops leaves all level. Both count as gaps."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from workflow_lib.core.carried_state import CarriedState, named_fields, new_state, padded
from workflow_lib.core.jit import kernel
from workflow_lib.core.lanes import at_least, at_most, highest, load, lowest, total
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints, Trace
from workflow_lib.robust.lines.limits import FLAT_MMHG, STEADY_MMHG

# A wave that has never gone so long with a sensor's noise and no repeat is a simulator's.
LIVE_S = 12
_STATE = named_fields("next", "live_s")
# In a second, a channel moves by less than the first if it is level, and by more than the second if it moves.
# The others are in mV, or about as large.
_LINE_SWINGS_MMHG, _OTHER_SWINGS = (FLAT_MMHG, STEADY_MMHG), (0.01, 0.1)
_STOPPING_S = 2
_HALF = 64  # samples, of which two overlapping runs cover a second
_RECORDER = named_fields("next", "is_stopped")


@kernel
def _swings(samples: Floats) -> Floats:
    """For each second, the highest sample less the lowest; NaN if it has a gap."""
    swings = np.empty(len(samples) // FS_HZ, np.float32)
    for second in range(len(swings)):
        early, late = load(samples, second * FS_HZ, _HALF), load(samples, (second + 1) * FS_HZ - _HALF, _HALF)
        swing = highest(at_least(early, late)) - lowest(at_most(early, late))
        swings[second] = np.nan if np.isnan(total(early + late)) else swing
    return swings


def _level_and_moving(trace: Trace) -> tuple[Bools, Bools]:
    """For each second. A gap counts as level."""
    least, most = _LINE_SWINGS_MMHG if trace.kind in ("abp", "pulse") else _OTHER_SWINGS
    swings = _swings(np.ascontiguousarray(trace.samples, np.float32))
    return ~(swings >= least), swings > most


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
    frozen = padded(found, seconds).astype(bool)
    if frozen.any():  # a repeat is sought in the second before, and what lies level repeats itself too
        frozen[1:] &= ~_level_and_moving(trace)[0][:-1]
    return frozen


@kernel
def _stay_stopped(stops: Bools, are_level: Bools, state: Floats, stop: int) -> Bools:
    recorder = state.view(_RECORDER)[0]
    first = int(recorder.next) // FS_HZ
    stopped = np.zeros(max(stop // FS_HZ - first, 0), np.bool_)
    for row in range(len(stopped)):
        recorder.is_stopped = are_level[first + row] and (recorder.is_stopped or stops[first + row])
        stopped[row] = recorder.is_stopped > 0
    recorder.next = stop
    return stopped


def _stops_and_level(traces: Sequence[Trace]) -> tuple[Bools, Bools]:
    """The seconds in which an ECG and a pulse have just gone level, and those in which all channels are."""
    of_first = _level_and_moving(traces[0])
    if not (is_level := of_first[0]).any():  # as in most records, so the other channels need not be read
        return is_level, is_level
    level, moving = np.array([of_first, *map(_level_and_moving, traces[1:])]).transpose(1, 0, 2)
    lately = np.zeros_like(moving)
    for back_s in range(2, _STOPPING_S + 2):
        lately[:, back_s:] |= moving[:, :-back_s]
    lately &= ~np.isnan([trace.samples[::FS_HZ] for trace in traces])  # what ends in a gap has not gone level
    is_lead, are_level = np.array([trace.kind == "ecg" for trace in traces]), level.all(axis=0)
    stops = lately[is_lead].any(axis=0) & lately[~is_lead].any(axis=0)
    stops[1:] &= are_level[:-1]  # a very slow heart may leave one second level
    return stops, are_level


def stopped_seconds(traces: Sequence[Trace], carried: CarriedState) -> Bools:
    """Those since an ECG and a pulse went level at the same moment, with all other channels.

    In an arrest the pressure takes seconds to sink, and a still lead keeps its noise.
    """
    stops, are_level = _stops_and_level(traces)

    def advance(state: Floats, stop: int) -> Bools:
        return _stay_stopped(stops, are_level, state, stop)

    found = carried.of("").resume("stopped", new_state(_RECORDER), advance, len(traces[0].samples))
    return padded(found, len(stops)).astype(bool)


def without(trace: Trace, seconds: Bools) -> Trace:
    """The same trace if none is flagged."""
    if not seconds.any():
        return trace
    return replace(trace, samples=np.where(seconds.repeat(FS_HZ), np.float32(np.nan), trace.samples))
