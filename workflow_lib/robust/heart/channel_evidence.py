"""The evidence of one channel alone: the peaks that may be beats, and the channel's state each second."""

from typing import NamedTuple

import numpy as np

from workflow_lib.core.carried_state import ONE_PIECE, CarriedState, named_fields, new_state, padded
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Floats, Ints, Trace
from workflow_lib.robust.heart import context
from workflow_lib.robust.heart.complexes import are_alike
from workflow_lib.robust.heart.model import HeartModel, Network, chance, judge
from workflow_lib.robust.heart.pacing import without_spikes
from workflow_lib.robust.heart.peaks import ORDINARY_HEIGHT, TICK, Peaks, find_peaks

STATES = ("absent", "flat", "noisy", "beating")
ABSENT, FLAT, NOISY, BEATING = range(len(STATES))
# Peaks with lower log odds are dropped: by their shape, and then in their context.
HOPELESS_SHAPE, HOPELESS = -4.5, -4.5
CLARITY_S = 3.0
# A channel is flat below these shares of its own usual beat, or of an ordinary patient's.
FLAT_SHARE, FLAT_ORDINARY_SHARE = 0.3, 0.03
CLEAR = 0.65
# Three peaks of one shape that come this fast and evenly are raised to the log odds `RACING_SURE`.
_RACING_LOG_ODDS, RACING_SURE = -1.5, 5.0
RACING_S, _RACING_SHARE, _FLANKS_S = 0.37, 0.08, 0.13
_CLARITY, _ACTIVITY, _BEST_CHANCE = range(3)  # columns of `_running_levels`
_TICKS_PER_S = FS_HZ // TICK
_STATE = named_fields("next", "doubtful", "sure", "usual_height", "weight")


class ChannelEvidence(NamedTuple):
    """It depends on that channel's samples alone."""

    name: str
    kind: str
    at: Floats
    """The candidates' places in samples: the middle of a QRS, or the steepest point of an upstroke."""
    log_odds: Floats
    """That each is a beat."""
    clarity: Floats
    """For each `TICK`, from 0 to 1: how surely the beats of the last seconds stood out."""
    activity: Floats
    """For each `TICK`, its highest peak over the usual beat's; NaN where the channel is absent."""
    states: Ints
    """For each second, an index into `STATES`. It depends on the next second too."""


def in_context(peaks: Peaks, shape: Network, carried: CarriedState = ONE_PIECE) -> tuple[Ints, Floats]:
    """The peaks whose shape gives them a chance, and their `context.compare` features."""
    log_odds, hidden = judge(shape, peaks.views)
    rows = np.flatnonzero(log_odds > HOPELESS_SHAPE)
    at, sizes, log_odds = peaks.at[rows], np.log(peaks.heights[rows].astype(np.float64)), log_odds[rows]

    def advance(state: Floats, stop: int) -> Floats:
        return context.compare(at, sizes, log_odds, rows, peaks.views, hidden, state, stop)

    fresh, length = context.fresh_memory().view(context.STATE), len(peaks.activity) * TICK
    table = carried.resume("context", fresh, advance, length + 1, context.POSITION_FIELDS)
    return rows[len(rows) - len(table) :], table


@kernel
def _running_levels(
    at: Floats, log_odds: Floats, heights: Floats, activity: Floats, state: Floats, stop: int
) -> Floats:
    """For each tick: the clarity, the activity over the usual beat's, and the best candidate's chance."""
    memory = state.view(_STATE)[0]
    start, doubtful, sure = memory.next, memory.doubtful, memory.sure
    usual, weight = memory.usual_height, memory.weight
    first = int(start) // TICK
    table = np.zeros((max(stop // TICK - first, 0), 3), np.float32)
    fade, index = np.exp(-TICK / FS_HZ / CLARITY_S), np.searchsorted(at, start)
    for row in range(len(table)):
        doubtful, sure = doubtful * fade + 1e-9, sure * fade + 1e-9
        while index < len(at) and at[index] < (first + row + 1) * TICK:
            likely = chance(log_odds[index])
            doubtful, sure = doubtful + 2 * likely * (1 - likely), sure + likely**2
            weight = min(weight + likely**4, context.MEMORY_BEATS)
            usual += likely**4 / weight * (min(heights[index], 3 * usual if weight > 2 else np.inf) - usual)
            table[row, _BEST_CHANCE] = max(table[row, _BEST_CHANCE], likely)
            index += 1
        table[row, _CLARITY] = sure / (sure + doubtful + 0.1)
        table[row, _ACTIVITY] = activity[first + row] / (
            usual if weight > 0.5 else activity[first + row] + 1e-30
        )
    memory.next, memory.doubtful, memory.sure = stop, doubtful, sure
    memory.usual_height, memory.weight = usual, weight
    return table


@kernel
def _states(levels: Floats, heights: Floats, least_height: float) -> Ints:
    states = np.empty(len(levels) // _TICKS_PER_S, np.int8)
    for second in range(len(states)):
        first, stop = second * _TICKS_PER_S, (second + 1) * _TICKS_PER_S
        present = moves = beats = False
        for tick in range(first, stop):
            present |= not np.isnan(heights[tick])
        for tick in range(max(first - 2, 0), min(stop + 2, len(levels))):
            moves |= (levels[tick, _ACTIVITY] > FLAT_SHARE) & (heights[tick] > least_height)
        for tick in range(max(first - _TICKS_PER_S, 0), min(stop + 2, len(levels))):
            beats |= (levels[tick, _BEST_CHANCE] > 0.5) & (levels[tick, _CLARITY] > CLEAR)
        if not present:
            states[second] = ABSENT
        elif beats:
            states[second] = BEATING
        else:
            states[second] = NOISY if moves else FLAT
    return states


def _racing(lead: Floats, at: Floats, log_odds: Floats) -> Ints:
    """The candidates that end a fast, even train of one shape. A T wave between two complexes has another."""
    rows = np.flatnonzero(log_odds > _RACING_LOG_ODDS)
    rows = rows[np.diff(at[rows], prepend=-np.inf) > _FLANKS_S * FS_HZ]  # a wide complex can have two peaks
    intervals = np.diff(at[rows])
    is_even = (intervals[1:] < RACING_S * FS_HZ) & (
        np.abs(np.diff(intervals)) < _RACING_SHARE * intervals[1:]
    )
    ends = np.flatnonzero(is_even) + 2
    last, before, first = (at[rows[ends - back]] for back in range(3))
    return rows[ends[are_alike(lead, last, before) & are_alike(lead, last, first)]]


def detect_from_peaks(
    trace: Trace, peaks: Peaks, model: HeartModel, carried: CarriedState = ONE_PIECE
) -> ChannelEvidence:
    is_ecg = trace.kind == "ecg"
    rows, features = in_context(peaks, model.ecg_shape if is_ecg else model.pulse_shape, carried)
    log_odds = judge(model.ecg_context if is_ecg else model.pulse_context, features)[0]
    rows, log_odds = rows[log_odds > HOPELESS], log_odds[log_odds > HOPELESS]
    at, heights = peaks.at[rows], peaks.heights[rows]
    if is_ecg:  # wide complexes that run into each other look less like beats than they are
        racing = _racing(trace.samples, at, log_odds)
        log_odds[racing] = np.maximum(log_odds[racing], RACING_SURE)

    def advance(state: Floats, stop: int) -> Floats:
        return _running_levels(at, log_odds, heights, peaks.activity, state, stop)

    levels = carried.resume("standing", new_state(_STATE), advance, len(trace.samples))
    levels = padded(levels, len(peaks.activity))
    states = _states(levels, peaks.activity, FLAT_ORDINARY_SHARE * ORDINARY_HEIGHT.get(trace.kind, 0.0))
    return ChannelEvidence(
        trace.name, trace.kind, at, log_odds, levels[:, _CLARITY].copy(), levels[:, _ACTIVITY].copy(), states
    )


def clarity_before(evidence: ChannelEvidence) -> Floats:
    """The channel's clarity just before each candidate."""
    return evidence.clarity[np.maximum((evidence.at / TICK).astype(np.int64) - 1, 0)]


def detect(trace: Trace, model: HeartModel, carried: CarriedState = ONE_PIECE) -> ChannelEvidence:
    """The possible beats of an ECG lead or a pulsatile channel."""
    peaks = find_peaks(trace)
    if trace.kind == "ecg" and (unpaced := without_spikes(trace, peaks, model.ecg_shape)) is not trace:
        trace, peaks = unpaced, find_peaks(unpaced)
    return detect_from_peaks(trace, peaks, model, carried.of(trace.name))
