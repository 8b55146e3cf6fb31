"""How long each pulsatile channel lags the QRS, learnt from the record as it goes.

Each sure pulse votes for its distance from every sure beat shortly before it. A steady rhythm supports
several delays a beat apart. Uneven beats single out the true one; until they do, the usual delay decides.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workflow_lib.core.carried_state import ONE_PIECE, CarriedState, named_fields, new_state
from workflow_lib.core.jit import copy_into, kernel
from workflow_lib.core.lanes import at_least, load, store, total
from workflow_lib.core.signals import FS_HZ, Bools, Floats
from workflow_lib.robust.heart.channel_evidence import ChannelEvidence, clarity_before

_CARRIED_S = 6  # of earlier delays, by which the next channel's first anchors are placed
# In samples. Some recorders delay the ECG, so a pulse may even come first.
SHORTEST, LONGEST, STEP = -24, 150, 2
# Until a lead tells the delay. For a pressure it lies between that of such a recorder and that of a distal
# artery.
USUAL_S = {"abp": 0.15, "pleth": 0.42, "pulse": 0.12}
MEMORY_BEATS = 24.0
# A delay that is a beat away must have this many times the votes to take over.
LOYALTY = 1.15
SURE_LOG_ODDS, SURE_CLARITY, SAME_BEAT = 1.5, 0.72, 20
_DELAYS = np.arange(SHORTEST, LONGEST + 1, STEP)
_PLACES = len(_DELAYS)
_VOTE = np.array([0.2, 0.55, 0.9, 1.0, 0.9, 0.55, 0.2], np.float32)
_STATE = named_fields("next", "best_place", "weight", "lock", ("votes", _PLACES), ("last_delays", _CARRIED_S))


class Aligned(NamedTuple):
    """One channel's evidence (the field `witness`), with its peaks moved back to the time of their QRS."""

    witness: ChannelEvidence
    at: Floats
    """When the QRS of each candidate was, in samples."""
    delay: Floats
    """For each second, in samples."""
    lock: Floats
    """For each second, the share of recent pulses that came at that delay."""


@kernel
def _most_voted(votes: Floats, prior: Floats) -> int:
    best, one = 0, np.float32(1)
    for place in range(len(votes)):
        if (votes[place] + one) * prior[place] > (votes[best] + one) * prior[best]:
            best = place
    return best


@kernel
def _learn(pulses: Floats, anchors: Floats, prior: Floats, state: Floats, stop: int) -> Floats:
    """The delay and lock of each second, from the pulses that came more than a second before it."""
    memory = state.view(_STATE)[0]
    first, best, weight, lock = int(memory.next) // FS_HZ, int(memory.best_place), memory.weight, memory.lock
    votes = memory.votes.astype(np.float32)
    table = np.empty((max(stop // FS_HZ - first, 0), 2))
    pulse = np.searchsorted(pulses, (first - 2) * FS_HZ)
    anchor, half = 0, len(_VOTE) // 2
    fade = np.float32(1 - 1 / MEMORY_BEATS)
    for row in range(len(table)):
        voted = False
        while pulse < len(pulses) and pulses[pulse] < (first + row - 1) * FS_HZ:
            while anchor < len(anchors) and anchors[anchor] < pulses[pulse] - LONGEST:
                anchor += 1
            other = anchor
            while other < len(anchors) and anchors[other] <= pulses[pulse] - SHORTEST:
                centre = int((pulses[pulse] - anchors[other] - SHORTEST) / STEP + 0.5)
                for k in range(max(half - centre, 0), min(len(_VOTE), len(votes) + half - centre)):
                    votes[centre - half + k] += _VOTE[k]
                other += 1
            if other > anchor:
                store(votes, 0, load(votes, 0, _PLACES) * fade + 1e-12)
                weight, voted = (weight + 1) * fade, True
            pulse += 1
        if voted:
            while best > 0 and votes[best - 1] > votes[best]:
                best -= 1
            while best + 1 < len(votes) and votes[best + 1] > votes[best]:
                best += 1
            needed = np.float32(LOYALTY * (votes[best] + 1) * prior[best])
            if total(at_least((load(votes, 0, _PLACES) + 1) * load(prior, 0, _PLACES) - needed, 0)) > 0:
                best = _most_voted(votes, prior)
            lock = (votes[best] + 0.5) / (weight + 1)
        table[row, 0], table[row, 1] = SHORTEST + best * STEP, lock
    memory.next, memory.best_place, memory.weight, memory.lock = stop, best, weight, lock
    copy_into(memory.votes, votes)
    return table


@kernel
def _shifted(at: Floats, delay: Floats) -> Floats:
    """Each peak less the delay of the second in which its QRS lay."""
    shifted, second = np.empty(len(at)), 0
    for index in range(len(at)):
        while second + 1 < len(delay) and at[index] - delay[second] >= (second + 1) * FS_HZ:
            second += 1
        shifted[index] = max(at[index] - delay[second], second * FS_HZ if second else -np.inf)
    return shifted


@kernel
def _joined(anchors: Floats, others: Floats) -> Floats:
    """The anchors, and those of the others that are no beat among them."""
    joined = np.empty(len(anchors) + len(others))
    count = index = 0
    for other in others:
        while index < len(anchors) and anchors[index] <= other + SAME_BEAT:
            joined[count] = anchors[index]
            count, index = count + 1, index + 1
        if not count or other - joined[count - 1] > SAME_BEAT:
            joined[count] = other
            count += 1
    copy_into(joined[count:], anchors[index:])
    return joined[: count + len(anchors) - index]


def _prior(kind: str) -> Floats:
    away_s = _DELAYS / FS_HZ - USUAL_S[kind]
    return (0.5 + 0.5 / (1 + (away_s / np.where(away_s < 0, 0.2, 0.35)) ** 2)).astype(np.float32)


def _sure(evidence: ChannelEvidence) -> Bools:
    """Noise can pass for a beat, but seldom in a channel that has been clear."""
    return (evidence.log_odds > SURE_LOG_ODDS) & (clarity_before(evidence) > SURE_CLARITY)


def _align_pulses(evidence: ChannelEvidence, anchors: Floats, carried: CarriedState) -> Aligned:
    pulses, prior = evidence.at[_sure(evidence)], _prior(evidence.kind)
    # As if one pulse had come at the usual delay, so that no single stray beat decides.
    usual, votes = int(prior.argmax()), np.zeros(_PLACES)
    votes[usual - len(_VOTE) // 2 :][: len(_VOTE)] = _VOTE
    fresh = new_state(_STATE, best_place=usual, lock=0.5, votes=votes)

    seconds = len(evidence.states)
    table = np.zeros((_CARRIED_S + seconds, 2))  # the delay and the lock, from `_CARRIED_S` before the start

    def advance(state: Floats, stop: int) -> Floats:
        memory = state.view(_STATE)[0]
        first, last = int(memory["next"]) // FS_HZ, stop // FS_HZ
        table[first : first + _CARRIED_S, 0] = memory["last_delays"]
        learnt = _learn(pulses, anchors, prior, state, stop)
        table[_CARRIED_S + first : _CARRIED_S + last] = learnt
        memory["last_delays"] = table[last : last + _CARRIED_S, 0]
        return learnt

    carried.of(evidence.name).resume("delay", fresh, advance, seconds * FS_HZ)
    delay, lock = table[_CARRIED_S:].T.copy()
    return Aligned(evidence, _shifted(evidence.at, delay), delay, lock)


def align(witnesses: Sequence[ChannelEvidence], seam: CarriedState = ONE_PIECE) -> list[Aligned]:
    """Leads come first, then arterial lines. Each channel is timed against all before it."""
    aligned: list[Aligned] = []
    anchors: Floats = np.empty(0)
    for evidence in sorted(witnesses, key=lambda each: ("ecg", *USUAL_S).index(each.kind)):
        seconds = len(evidence.states)
        if aligned:
            anchors = _joined(anchors, aligned[-1].at[_sure(aligned[-1].witness)])
        if evidence.kind == "ecg":
            aligned.append(Aligned(evidence, evidence.at, np.zeros(seconds), np.ones(seconds)))
        else:
            aligned.append(_align_pulses(evidence, anchors, seam))
    return aligned
