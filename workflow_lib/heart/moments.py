"""The moments at which some channel saw a beat, and what every other channel showed just then."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workflow_lib.core import _arrays as arrays
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import _READER_MARGIN, FS_HZ, Floats, Ints
from workflow_lib.heart.context import contrast
from workflow_lib.heart.delays import Aligned
from workflow_lib.heart.model import JOINT_LAYERS
from workflow_lib.heart.peaks import AHEAD, TICK
from workflow_lib.heart.witness import Witness, clarity_before

# In samples: candidates this close are one moment, and a channel's candidate this close supports it.
SAME, NEAR = 13, 17
# Added to the log odds in choosing whose time a moment takes: the ECG times a beat best.
PRECEDENCE = {"ecg": 1.5, "abp": -0.5, "pleth": -1.5, "pulse": -1.5}
SURE_ENOUGH, CLEAR_ENOUGH, MURK_COST = 4.0, 0.88, 15.0
# The network hears the two most telling leads, and the two most telling pulses.
SEATS, PER_SEAT = 2, 8
# After the seats, the leads and the pulses each have these columns, and the loudest dissent among them.
_PER_HISTORY, _HISTORY = 10, 6 * FS_HZ
_FIRST_HISTORY = 2 * SEATS * PER_SEAT
_FIRST_DISSENT = _FIRST_HISTORY + 2 * _PER_HISTORY
FEATURES = JOINT_LAYERS[0]
_REACH = TICK + TICK // 2  # how far past a moment its features read


class Moments(NamedTuple):
    at: Floats
    """In samples, on the heart's clock."""
    timed_by: Ints
    """The channel whose time it takes."""
    candidates: Ints
    """Moments by channels: the index of the channel's candidate, or -1."""
    features: Floats


@kernel
def _merge(at: Floats, ranks: Floats, bounds: Ints) -> tuple[Floats, Ints]:
    """Of all channels' candidates in time order, those that none outranks within `SAME`."""
    heads, ends = bounds.copy(), bounds[1:]
    times, ordered_ranks, channels = (
        arrays.empty(len(at)),
        arrays.empty(len(at)),
        arrays.empty(len(at), np.int64),
    )
    for place in range(len(at)):
        first, earliest = 0, np.inf
        for channel in range(len(ends)):
            time = at[heads[channel]] if heads[channel] < ends[channel] else np.inf
            first, earliest = channel if time < earliest else first, min(time, earliest)
        times[place], ordered_ranks[place], channels[place] = earliest, ranks[heads[first]], first
        heads[first] += 1
    kept, count = arrays.full(len(at), True, np.bool_), 0
    for place in range(len(at)):
        other = place + 1
        while other < len(at) and times[other] - times[place] <= SAME:
            kept[other if ordered_ranks[place] >= ordered_ranks[other] else place] = False
            other += 1
        times[count], channels[count] = times[place], channels[place]
        count += kept[place]
    return times[:count], channels[:count]


@kernel
def _supporters(moments: Floats, at: Floats, log_odds: Floats) -> Ints:
    found, first = arrays.full(len(moments), -1, np.int32), 0
    for moment, time in enumerate(moments):
        while first < len(at) and at[first] < time - NEAR:
            first += 1
        index, best = first, -np.inf
        while index < len(at) and at[index] <= time + NEAR:
            if log_odds[index] > best:
                found[moment], best = index, log_odds[index]
            index += 1
    return found


@kernel
def _seat(
    moments: Floats,
    found: Ints,
    channel: tuple[Floats, Floats, Floats, Floats, Floats, Floats],
    is_arterial: bool,
    group: int,
    claims: Floats,
    table: Floats,
) -> None:
    """Put the channel in the first or second seat of each moment at which it tells more than the sitter."""
    at, log_odds, clarity, activity, delay, lock = channel
    first_column, dissent = group * SEATS * PER_SEAT, _FIRST_DISSENT + group
    for moment, time in enumerate(moments):
        second = min(max(int(time) // FS_HZ, 0), len(delay) - 1)
        tick = min(max(int(time + delay[second] + TICK // 2) // TICK, 1), len(activity) - 1)
        index, before, after = found[moment], activity[tick - 1], activity[tick]
        if index < 0 and np.isnan(before + after):
            continue
        odds = min(log_odds[index], 8.0) if index >= 0 else -6.0
        denial = min(max(2 - odds, 0.0) / 6, 1.0) * lock[second] * 0.3 / (1.1 - clarity[tick])
        table[moment, dissent] = max(table[moment, dissent], denial)
        claim = 1 + (clarity[tick] + (odds + 6) / 14) * (0.3 + lock[second])
        if claim <= claims[moment, 1]:
            continue
        row, column = table[moment], first_column + PER_SEAT
        claims[moment, 1] = min(claim, claims[moment, 0])
        if claim > claims[moment, 0]:
            claims[moment, 0], column = claim, first_column
            for k in range(PER_SEAT):
                row[column + PER_SEAT + k] = row[column + k]
        height = max(before if before > 0 else 0.0, after if after > 0 else 0.0)
        row[column] = 1
        row[column + 1] = (odds + 6) / 5
        row[column + 2] = abs(at[index] - time) / 8 if index >= 0 else 0.0
        row[column + 3] = 2 * clarity[max(tick - 2, 0)]
        row[column + 4] = 0.2 / (1.1 - clarity[tick])
        row[column + 5] = 2 * contrast(height, 1.0)
        row[column + 6] = 2 * lock[second]
        row[column + 7] = is_arterial


@kernel
def _alike(interval: float, other: float) -> float:
    return 2 / (1 + (20 * contrast(interval, other)) ** 2)


@kernel
def _add_history(moments: Floats, table: Floats) -> None:
    """For the leads, and the pulses: the rhythm of their latest beats, and whether the others saw them."""
    likely, sure = np.float32(6 / 5), np.float32(8.5 / 5)  # log odds of 0 and 2.5, as `_seat` writes them
    for group in range(2):
        own, other = group * SEATS * PER_SEAT + 1, (1 - group) * SEATS * PER_SEAT + 1
        column = _FIRST_HISTORY + group * _PER_HISTORY
        last, before, earlier = -1e9, -2e9, -3e9
        oldest = count = confirmed = 0
        shared = 0.0
        # A beat without a pulse keeps its distance from the beat before it. A tap on an electrode does not.
        last_shared, last_lone, coupling, repeated = -1e9, -1e9, 1.0, 0.0
        for moment in range(len(moments)):
            time = moments[moment]
            while time - moments[oldest] > _HISTORY:
                count -= table[oldest, own] > likely
                confirmed -= (table[oldest, own] > likely) & (table[oldest, other] > sure)
                oldest += 1
            since = time - last
            if since < 3 * FS_HZ:
                table[moment, column] = 3 / (1 + (since / 40) ** 2)
                table[moment, column + 1] = shared
            if time - earlier < 2 * _HISTORY:
                table[moment, column + 2] = 3 * contrast(since, last - before)
                table[moment, column + 3] = _alike(since, last - before)
                table[moment, column + 4] = _alike(last - before, before - earlier)
                table[moment, column + 6] = 4 * contrast(last - before, 0.8 * FS_HZ)
            table[moment, column + 5] = 2 * (2 * confirmed - count) / (count + 1)
            distance = min(time - last_shared, 3.0 * FS_HZ)
            table[moment, column + 7] = 3 * contrast(distance, 0.6 * FS_HZ)
            if time - last_lone < _HISTORY:
                table[moment, column + 8] = _alike(distance, coupling) - 1
                table[moment, column + 9] = repeated
            if table[moment, own] > likely:
                if table[moment, other] > likely:
                    last_shared = time
                elif since > 2 * SAME:
                    last_lone, coupling, repeated = time, distance, float(table[moment, column + 8])
                count, confirmed = count + 1, confirmed + (table[moment, other] > sure)
                shared = 1.0 if table[moment, other] > likely else -1.0
                if since > 2 * SAME:
                    earlier = before
                    before = last
                    last = time


def _ranks(witness: Witness) -> Floats:
    """Among beats that are sure enough, a channel in noise yields to a clear one."""
    murk = np.maximum(CLEAR_ENOUGH - clarity_before(witness), 0)
    return np.minimum(witness.log_odds, SURE_ENOUGH) + PRECEDENCE[witness.kind] - MURK_COST * murk


def gather(channels: Sequence[Aligned]) -> Moments:
    ranks = [_ranks(each.witness) - 0.01 * place for place, each in enumerate(channels)]
    bounds = np.cumsum([0, *(len(each.at) for each in channels)])
    at, timed_by = _merge(np.concatenate([each.at for each in channels]), np.concatenate(ranks), bounds)
    table, claims = np.zeros((len(at), FEATURES), np.float32), np.zeros((2, len(at), SEATS))
    candidates = np.empty((len(channels), len(at)), np.int32)
    for found, (witness, shifted, delay, lock) in zip(candidates, channels, strict=True):
        found[:] = _supporters(at, shifted, witness.log_odds)
        group = int(witness.kind != "ecg")
        channel = (shifted, witness.log_odds, witness.clarity, witness.activity, delay, lock)
        _seat(at, found, channel, witness.kind == "abp", group, claims[group], table)
    _add_history(at, table)
    return Moments(at, timed_by, candidates.T, table)


def horizons(channels: Sequence[Aligned], beyond_s: int) -> Floats:
    """For each whole second `now`, the time up to which the moments depend on no sample from `now` on."""
    delay = np.pad(np.maximum.reduce([np.maximum(each.delay, 0) for each in channels]), (3, beyond_s), "edge")
    longest = np.maximum(np.maximum(delay[:-2], delay[1:-1]), delay[2:])
    return np.maximum.accumulate(np.arange(len(longest)) * FS_HZ - longest - AHEAD - _REACH - _READER_MARGIN)
