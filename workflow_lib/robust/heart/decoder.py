"""Choosing which candidates are beats, by the Viterbi algorithm with a fixed lag.

A path is a sequence of beats. Its score adds up each beat's log odds and how well its interval fits. Each
path keeps its own expected interval and evenness, so a beat out of step costs much in an even rhythm and
little in atrial fibrillation. The path without beats is always allowed, so noise gives none.
"""

from typing import NamedTuple

import numpy as np

from workflow_lib.core.carried_state import ONE_PIECE, CarriedState, named_fields, new_state, padded
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints
from workflow_lib.robust.heart.model import chance

LAG_S = 3  # a candidate is judged anew each second, and for good this long after it was first seen
REFRACTORY, LONGEST = 0.18 * FS_HZ, 3.0 * FS_HZ
_CARRIED = 40  # more candidates than fit in `LONGEST`
# For each candidate, of the best path that ends at it. Intervals are in samples.
_NODE = named_fields(
    "score",
    "back",  # how many candidates before it the path's previous beat lies; 0 if there is none
    "rhythm_log_odds",  # what the interval up to it added to the score
    "expected_interval",
    "earlier_interval",  # the one before the latest, which bigeminy repeats
    "evenness",  # 0 to 1: how well recent intervals kept to the expected
    # Of the best path that ends at it or before: its score, and how many candidates back it ends.
    "best_score",
    "best_back",
)
_STATE = np.dtype([("next", "f8"), ("nodes", _NODE, _CARRIED)])


class Rhythm(NamedTuple):
    """The prior, in log odds. The first two are in proportion to the path's evenness."""

    in_step: float = 1.5
    out_of_step: float = -2.0
    tolerance: float = 0.12
    """The share by which an interval may differ from the expected and be half in step."""
    hurried: float = -3.0
    """For an interval of `REFRACTORY`, unless the rhythm is that fast; it fades by twice that."""
    restart: float = -1.5
    each_beat: float = -0.5
    """An invented beat hides an arrest, so it costs more than a missed one."""


class Decoded(NamedTuple):
    chosen: Bools
    """Whether each candidate is a beat, as judged 0 to `LAG_S` seconds after it was first seen."""
    seen_s: Ints
    """The first whole second by which each candidate is known."""
    confidence: Floats
    """0 to 1: the candidate's own odds, raised if it keeps the rhythm. It is no posterior of the path."""


@kernel
def _in_step(interval: float, expected: float, tolerance: float) -> float:
    return 1 / (1 + ((interval - expected) / (tolerance * expected)) ** 2)


@kernel
def _extend(
    at: Floats, log_odds: Floats, shortest: Floats, nodes: np.ndarray, first: int, stop: int, rhythm: Rhythm
) -> None:
    """Fill the nodes of candidates `first` to `stop`. The nodes begin `_CARRIED` before the candidates."""
    for candidate in range(first, stop):
        node, earlier = nodes[candidate + _CARRIED], nodes[candidate + _CARRIED - 1]
        best, chosen_back, fit, agreement, back = -np.inf, 0, rhythm.restart, 0.0, 1
        while back <= candidate and back < _CARRIED and at[candidate] - at[candidate - back] <= LONGEST:
            before, interval = nodes[candidate + _CARRIED - back], at[candidate] - at[candidate - back]
            if before.best_score + rhythm.in_step < best:
                break
            if interval >= shortest[candidate]:
                # Bigeminy repeats the interval before last, and a missed beat doubles the usual one.
                usual = _in_step(interval, before.expected_interval, rhythm.tolerance)
                alternating = 0.7 * _in_step(interval, before.earlier_interval, rhythm.tolerance)
                doubled = 0.3 * _in_step(interval, 2 * before.expected_interval, rhythm.tolerance)
                step_fit = max(usual, alternating, doubled)
                prior = before.evenness * (
                    rhythm.out_of_step + (rhythm.in_step - rhythm.out_of_step) * step_fit
                )
                prior += rhythm.hurried * max(2 - interval / REFRACTORY, 0.0) * (1 - usual * before.evenness)
                if before.score + prior > best:
                    best, chosen_back, fit, agreement = before.score + prior, back, prior, usual
            back += 1
        # Or the rhythm begins anew, after the best path among the candidates that were not tried.
        untried = nodes[candidate + _CARRIED - back]
        if untried.best_score + rhythm.restart > best:
            best, fit = untried.best_score + rhythm.restart, rhythm.restart
            node.back = back + untried.best_back if untried.best_score > 0 else 0
            node.expected_interval = node.earlier_interval = 0.8 * FS_HZ
            node.evenness = 0.0
        else:
            before, interval = (
                nodes[candidate + _CARRIED - chosen_back],
                at[candidate] - at[candidate - chosen_back],
            )
            node.back = chosen_back
            previous = candidate - chosen_back
            # Never 0, since it divides.
            node.earlier_interval = at[previous] - at[max(previous - int(before.back), 0)] + 1e-3
            learning_rate = 0.6 - 0.4 * before.evenness  # one odd interval moves an even rhythm less
            expected = before.expected_interval
            node.expected_interval = expected + learning_rate * (interval - expected)
            # Doubtful beats make no rhythm, or noise could sustain one. One of log odds -1 counts half.
            node.evenness = before.evenness + 0.2 * (
                agreement * chance(log_odds[candidate] + 1) - before.evenness
            )
        node.score, node.rhythm_log_odds = best + log_odds[candidate] + rhythm.each_beat, fit
        leads = node.score > earlier.best_score
        node.best_score = node.score if leads else earlier.best_score
        node.best_back = 0 if leads else earlier.best_back + 1


@kernel
def _trace_back(at: Floats, nodes: np.ndarray, horizons: Floats) -> tuple[Bools, Ints]:
    chosen = np.zeros((len(at), LAG_S + 1), np.bool_)
    seen_s = np.full(len(at), len(horizons), np.int64)
    known = 0
    for now, horizon in enumerate(horizons):
        while known < len(at) and at[known] <= horizon:
            seen_s[known] = now
            known += 1
        candidate = known - 1 - int(nodes[known - 1].best_back) if known else -1
        while candidate >= 0 and now - seen_s[candidate] <= LAG_S:
            chosen[candidate, now - seen_s[candidate]] = True
            candidate = candidate - int(nodes[candidate].back) if nodes[candidate].back else -1
    last = -np.inf
    for candidate in range(len(at)):  # verdicts of different seconds may come from different paths
        chosen[candidate, LAG_S] &= at[candidate] - last >= REFRACTORY
        last = at[candidate] if chosen[candidate, LAG_S] else last
    return chosen, seen_s


def decode(
    at: Floats,
    log_odds: Floats,
    horizons: Floats,
    seam: CarriedState = ONE_PIECE,
    rhythm: Rhythm = Rhythm(),
    shortest: Floats | None = None,
) -> Decoded:
    """`horizons` is the time up to which the candidates are known at each whole second.

    `shortest` is the least interval before each, in samples.
    """
    least = np.full(len(at), REFRACTORY) if shortest is None else shortest
    nodes = np.zeros(len(at) + _CARRIED, _NODE)

    def advance(state: Floats, stop: int) -> Floats:
        memory = state.view(_STATE)[0]
        first, last = np.searchsorted(at, [memory["next"], stop])
        nodes[first : first + _CARRIED] = memory["nodes"]
        _extend(at, log_odds, least, nodes, first, last, rhythm)
        memory["next"], memory["nodes"] = stop, nodes[last : last + _CARRIED]
        return nodes[first + _CARRIED : last + _CARRIED].view(np.float64).copy()

    # The state belongs to no one channel.
    found = seam.of("").resume("rhythm", new_state(_STATE, next=-np.inf), advance, len(horizons) * FS_HZ)
    paths: np.ndarray = padded(found.view(_NODE), len(at))
    chosen, seen_s = _trace_back(at, paths, horizons)
    in_rhythm = log_odds + rhythm.each_beat + np.maximum(paths["rhythm_log_odds"], 0)
    return Decoded(chosen, seen_s, 1 / (1 + np.exp(-np.clip(in_rhythm, -30, 30))))
