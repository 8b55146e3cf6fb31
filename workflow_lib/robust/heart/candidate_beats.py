"""Candidate beats: the times at which any channel has a peak, with what each channel shows at that time.

The result is a row of features for each candidate, from which the joint network tells beats from noise. Of a
channel it uses the `clarity` (0 to 1: how well its recent beats stood out from noise), the `activity` (its
highest peak in each `TICK` of 0.2 s, over its usual beat's) and the `lock` (the share of its recent pulses
that came at the learnt delay; 1 for a lead). A `contrast` of two sizes is (a - b) / (a + b). The factors
bring each feature to a size of about 1. The shipped weights depend on them, so a change to one needs new
training.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, READER_MARGIN, Floats, Ints
from workflow_lib.robust.heart.channel_evidence import ChannelEvidence, clarity_before
from workflow_lib.robust.heart.context import contrast
from workflow_lib.robust.heart.delays import Aligned
from workflow_lib.robust.heart.model import JOINT_LAYERS
from workflow_lib.robust.heart.peaks import AHEAD, TICK

# In samples: peaks this close are one candidate beat, and a channel's peak this close supports it.
SAME, NEAR = 13, 17
# Added to the log odds in choosing whose time a candidate takes: the ECG times a beat best. The kind
# "pulse" is any other pressure.
PRECEDENCE = {"ecg": 1.5, "abp": -0.5, "pleth": -1.5, "pulse": -1.5}
# In log odds; a clarity; and the log odds that a peak loses for each unit of clarity below that.
SURE_ENOUGH, CLEAR_ENOUGH, NOISE_PENALTY = 4.0, 0.88, 15.0
# The network has slots for the features of the two most informative leads, and of two pulses.
SLOTS, PER_SLOT = 2, 8
_PRESENT, _LOG_ODDS, _OFFSET, _EARLIER_CLARITY, _CLARITY, _HEIGHT, _LOCK, _IS_ARTERIAL = range(PER_SLOT)
# After the slots, the leads and the pulses each have these columns, and their strongest objection to the
# beat. A beat is "shared" if both the ECG and a pulse showed it.
(
    _NEARNESS,  # high just after the last beat
    _LAST_WAS_SHARED,
    _PREMATURITY,  # this interval against the last; negative if early
    _SAME_INTERVAL,  # whether it repeats the last
    _WAS_EVEN,  # whether the last repeated the one before
    _CONFIRMED,  # the share of recent beats that were surely shared
    _SLOWNESS,  # the last interval against 0.8 s
    _SINCE_SHARED,  # the time since the last shared beat: its coupling interval
    _SAME_COUPLING,  # whether that repeats the last unshared beat's
    _WAS_SAME_COUPLING,  # whether that beat's did
) = range(10)
_PER_HISTORY, _HISTORY = 10, 6 * FS_HZ
_FIRST_HISTORY = 2 * SLOTS * PER_SLOT
_FIRST_OBJECTION = _FIRST_HISTORY + 2 * _PER_HISTORY
FEATURES = JOINT_LAYERS[0]
_REACH = TICK + TICK // 2  # how far past a candidate its features read


class CandidateBeats(NamedTuple):
    at: Floats
    """The time of its QRS in samples. A pulse's delay has been taken off."""
    timed_by: Ints
    """The channel whose time it takes."""
    candidates: Ints
    """A row for each candidate beat and a column for each channel: the index of its peak there, or -1."""
    features: Floats


@kernel
def _merge(at: Floats, ranks: Floats, bounds: Ints) -> tuple[Floats, Ints]:
    """All channels' peaks in time order, less those that have a higher-ranked peak within `SAME`."""
    heads, ends = bounds.copy(), bounds[1:]
    times, ordered_ranks, channels = (
        np.empty(len(at)),
        np.empty(len(at)),
        np.empty(len(at), np.int64),
    )
    for place in range(len(at)):
        first, earliest = 0, np.inf
        for channel in range(len(ends)):
            time = at[heads[channel]] if heads[channel] < ends[channel] else np.inf
            first, earliest = channel if time < earliest else first, min(time, earliest)
        times[place], ordered_ranks[place], channels[place] = earliest, ranks[heads[first]], first
        heads[first] += 1
    kept, count = np.full(len(at), True, np.bool_), 0
    for place in range(len(at)):
        other = place + 1
        while other < len(at) and times[other] - times[place] <= SAME:
            kept[other if ordered_ranks[place] >= ordered_ranks[other] else place] = False
            other += 1
        times[count], channels[count] = times[place], channels[place]
        count += kept[place]
    return times[:count], channels[:count]


@kernel
def _supporters(times: Floats, at: Floats, log_odds: Floats) -> Ints:
    found, first = np.full(len(times), -1, np.int32), 0
    for candidate, time in enumerate(times):
        while first < len(at) and at[first] < time - NEAR:
            first += 1
        index, best = first, -np.inf
        while index < len(at) and at[index] <= time + NEAR:
            if log_odds[index] > best:
                found[candidate], best = index, log_odds[index]
            index += 1
    return found


@kernel
def _fill_slots(
    times: Floats,
    found: Ints,
    channel: tuple[Floats, Floats, Floats, Floats, Floats, Floats],
    is_arterial: bool,
    group: int,
    information: Floats,
    table: Floats,
) -> None:
    """Keep the features of the two most informative channels for each candidate beat."""
    at, log_odds, clarity, activity, delay, lock = channel
    first_column, objection = group * SLOTS * PER_SLOT, _FIRST_OBJECTION + group
    for candidate, time in enumerate(times):
        second = min(max(int(time) // FS_HZ, 0), len(delay) - 1)
        tick = min(max(int(time + delay[second] + TICK // 2) // TICK, 1), len(activity) - 1)
        index, before, after = found[candidate], activity[tick - 1], activity[tick]
        if index < 0 and np.isnan(before + after):
            continue
        odds = min(log_odds[index], 8.0) if index >= 0 else -6.0
        # A channel objects to a beat as far as it shows none, keeps its delay, and is free of noise.
        absence = min(max(2 - odds, 0.0) / 6, 1.0)
        noise = 1.1 - clarity[tick]
        table[candidate, objection] = max(table[candidate, objection], absence * lock[second] * 0.3 / noise)
        # It is informative as far as it is clear or shows a sure peak, and more so if it keeps its delay.
        sureness = (odds + 6) / 14
        informative = 1 + (clarity[tick] + sureness) * (0.3 + lock[second])
        if informative <= information[candidate, 1]:
            continue
        row, column = table[candidate], first_column + PER_SLOT
        information[candidate, 1] = min(informative, information[candidate, 0])
        if informative > information[candidate, 0]:
            information[candidate, 0], column = informative, first_column
            for k in range(PER_SLOT):
                row[column + PER_SLOT + k] = row[column + k]
        height = max(before if before > 0 else 0.0, after if after > 0 else 0.0)
        row[column + _PRESENT] = 1
        row[column + _LOG_ODDS] = (odds + 6) / 5
        row[column + _OFFSET] = abs(at[index] - time) / 8 if index >= 0 else 0.0
        row[column + _EARLIER_CLARITY] = 2 * clarity[max(tick - 2, 0)]
        row[column + _CLARITY] = 0.2 / noise
        row[column + _HEIGHT] = 2 * contrast(height, 1.0)
        row[column + _LOCK] = 2 * lock[second]
        row[column + _IS_ARTERIAL] = is_arterial


@kernel
def _alike(interval: float, other: float) -> float:
    return 2 / (1 + (20 * contrast(interval, other)) ** 2)


@kernel
def _add_history(times: Floats, table: Floats) -> None:
    """For the leads, and the pulses: the rhythm of their latest beats, and whether the others saw them."""
    likely, sure = np.float32(6 / 5), np.float32(8.5 / 5)  # log odds of 0 and 2.5, as the slots hold them
    for group in range(2):
        own, other = group * SLOTS * PER_SLOT + _LOG_ODDS, (1 - group) * SLOTS * PER_SLOT + _LOG_ODDS
        column = _FIRST_HISTORY + group * _PER_HISTORY
        last, before, earlier = -1e9, -2e9, -3e9  # the times of the group's latest three beats
        # Of its beats within `_HISTORY`, from the candidate `oldest` on: all, and those surely shared.
        oldest = count = confirmed = 0
        shared = 0.0  # 1 if its latest beat was shared, and -1 if it was lone
        # Ectopic beats without a pulse have a fixed coupling interval. Taps on an electrode do not.
        last_shared, last_lone, coupling, repeated = -1e9, -1e9, 1.0, 0.0
        for candidate in range(len(times)):
            time = times[candidate]
            while time - times[oldest] > _HISTORY:
                count -= table[oldest, own] > likely
                confirmed -= (table[oldest, own] > likely) & (table[oldest, other] > sure)
                oldest += 1
            since = time - last
            if since < 3 * FS_HZ:
                table[candidate, column + _NEARNESS] = 3 / (1 + (since / 40) ** 2)
                table[candidate, column + _LAST_WAS_SHARED] = shared
            if time - earlier < 2 * _HISTORY:
                table[candidate, column + _PREMATURITY] = 3 * contrast(since, last - before)
                table[candidate, column + _SAME_INTERVAL] = _alike(since, last - before)
                table[candidate, column + _WAS_EVEN] = _alike(last - before, before - earlier)
                table[candidate, column + _SLOWNESS] = 4 * contrast(last - before, 0.8 * FS_HZ)
            table[candidate, column + _CONFIRMED] = 2 * (2 * confirmed - count) / (count + 1)
            distance = min(time - last_shared, 3.0 * FS_HZ)
            table[candidate, column + _SINCE_SHARED] = 3 * contrast(distance, 0.6 * FS_HZ)
            if time - last_lone < _HISTORY:
                table[candidate, column + _SAME_COUPLING] = _alike(distance, coupling) - 1
                table[candidate, column + _WAS_SAME_COUPLING] = repeated
            if table[candidate, own] > likely:
                is_new_beat = since > 2 * SAME  # one peak may support two candidates
                if table[candidate, other] > likely:
                    last_shared = time
                elif is_new_beat:
                    last_lone, coupling, repeated = (
                        time,
                        distance,
                        float(table[candidate, column + _SAME_COUPLING]),
                    )
                count, confirmed = count + 1, confirmed + (table[candidate, other] > sure)
                shared = 1.0 if table[candidate, other] > likely else -1.0
                if is_new_beat:
                    earlier = before
                    before = last
                    last = time


def _ranks(evidence: ChannelEvidence) -> Floats:
    """Among beats that are sure enough, a channel in noise yields to a clear one."""
    noisiness = np.maximum(CLEAR_ENOUGH - clarity_before(evidence), 0)
    return np.minimum(evidence.log_odds, SURE_ENOUGH) + PRECEDENCE[evidence.kind] - NOISE_PENALTY * noisiness


def gather(channels: Sequence[Aligned]) -> CandidateBeats:
    # Of equal peaks, the earlier channel's wins.
    ranks = [_ranks(each.witness) - 0.01 * place for place, each in enumerate(channels)]
    bounds = np.cumsum([0, *(len(each.at) for each in channels)])
    at, timed_by = _merge(np.concatenate([each.at for each in channels]), np.concatenate(ranks), bounds)
    table, information = np.zeros((len(at), FEATURES), np.float32), np.zeros((2, len(at), SLOTS))
    candidates = np.empty((len(channels), len(at)), np.int32)
    for found, (evidence, shifted, delay, lock) in zip(candidates, channels, strict=True):
        found[:] = _supporters(at, shifted, evidence.log_odds)
        group = int(evidence.kind != "ecg")
        channel = (shifted, evidence.log_odds, evidence.clarity, evidence.activity, delay, lock)
        _fill_slots(at, found, channel, evidence.kind == "abp", group, information[group], table)
    _add_history(at, table)
    return CandidateBeats(at, timed_by, candidates.T, table)


def horizons(channels: Sequence[Aligned], beyond_s: int) -> Floats:
    """For each whole second `now`, the time up to which the candidates depend on no sample from `now` on.

    A pulse comes late, so that time lags by the longest delay of any channel in the three seconds before
    `now`. The horizons go on for `beyond_s` after the record's end, so that its last beats are judged too.
    """
    delay = np.pad(np.maximum.reduce([np.maximum(each.delay, 0) for each in channels]), (3, beyond_s), "edge")
    longest = np.maximum(np.maximum(delay[:-2], delay[1:-1]), delay[2:])
    return np.maximum.accumulate(np.arange(len(longest)) * FS_HZ - longest - AHEAD - _REACH - READER_MARGIN)
