"""The moments that best explain the evidence and make a rhythm: Viterbi's rule, with a fixed lag.

Each path carries its own expected interval and evenness, so an even rhythm argues strongly against a beat out
of step, and fibrillating atria hardly at all. The empty path is always open: no evidence, no beats.
"""

from typing import NamedTuple

import numpy as np

from workflow_lib.core import _arrays as arrays
from workflow_lib.core.jit import kernel
from workflow_lib.core.seam import ONE_PIECE, Seam, _named
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints
from workflow_lib.heart.model import chance
from workflow_lib.heart.witness import padded

RESUME_S = 60
LAG_S = 3  # a moment is judged anew each second, and for good this long after it was first seen
REFRACTORY, LONGEST = 0.18 * FS_HZ, 3.0 * FS_HZ
_CARRIED = 40  # more moments than fit in `LONGEST`
# The best path that ends at a moment, and the best that ends there or before. Steps count moments back.
_NODE = _named("score", "step", "fit", "interval", "last_interval", "evenness", "best_score", "best_step")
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
    """Moments by seconds since each was first seen, up to `LAG_S`: whether it is a beat."""
    seen_s: Ints
    """The first whole second by which each moment is known."""
    confidence: Floats


@kernel
def _in_step(interval: float, expected: float, tolerance: float) -> float:
    return 1 / (1 + ((interval - expected) / (tolerance * expected)) ** 2)


@kernel
def _extend(
    at: Floats, log_odds: Floats, shortest: Floats, nodes: np.ndarray, first: int, stop: int, rhythm: Rhythm
) -> None:
    """Fill the nodes of moments `first` to `stop`. The nodes begin `_CARRIED` before the moments."""
    for moment in range(first, stop):
        node, earlier = nodes[moment + _CARRIED], nodes[moment + _CARRIED - 1]
        best, step, fit, agreement, back = -np.inf, 0, rhythm.restart, 0.0, 1
        while back <= moment and back < _CARRIED and at[moment] - at[moment - back] <= LONGEST:
            before, interval = nodes[moment + _CARRIED - back], at[moment] - at[moment - back]
            if before.best_score + rhythm.in_step < best:
                break
            if interval >= shortest[moment]:
                # Bigeminy repeats the interval before last, and a missed beat doubles the usual one.
                usual = _in_step(interval, before.interval, rhythm.tolerance)
                alternating = 0.7 * _in_step(interval, before.last_interval, rhythm.tolerance)
                doubled = 0.3 * _in_step(interval, 2 * before.interval, rhythm.tolerance)
                step_fit = max(usual, alternating, doubled)
                prior = before.evenness * (
                    rhythm.out_of_step + (rhythm.in_step - rhythm.out_of_step) * step_fit
                )
                prior += rhythm.hurried * max(2 - interval / REFRACTORY, 0.0) * (1 - usual * before.evenness)
                if before.score + prior > best:
                    best, step, fit, agreement = before.score + prior, back, prior, usual
            back += 1
        long_ago = nodes[moment + _CARRIED - back]
        if long_ago.best_score + rhythm.restart > best:
            best, fit = long_ago.best_score + rhythm.restart, rhythm.restart
            node.step = back + long_ago.best_step if long_ago.best_score > 0 else 0
            node.interval = node.last_interval = 0.8 * FS_HZ
            node.evenness = 0.0
        else:
            before, interval = nodes[moment + _CARRIED - step], at[moment] - at[moment - step]
            node.step = step
            node.last_interval = at[moment - step] - at[max(moment - step - int(before.step), 0)] + 1e-3
            node.interval = before.interval + (0.6 - 0.4 * before.evenness) * (interval - before.interval)
            # Doubtful beats make no rhythm, or noise could sustain one.
            node.evenness = before.evenness + 0.2 * (
                agreement * chance(log_odds[moment] + 1) - before.evenness
            )
        node.score, node.fit = best + log_odds[moment] + rhythm.each_beat, fit
        leads = node.score > earlier.best_score
        node.best_score = node.score if leads else earlier.best_score
        node.best_step = 0 if leads else earlier.best_step + 1


@kernel
def _trace_back(at: Floats, nodes: np.ndarray, horizons: Floats) -> tuple[Bools, Ints]:
    chosen, seen_s = (
        arrays.zeros((len(at), LAG_S + 1), np.bool_),
        arrays.full(len(at), len(horizons), np.int64),
    )
    known = 0
    for now, horizon in enumerate(horizons):
        while known < len(at) and at[known] <= horizon:
            seen_s[known] = now
            known += 1
        moment = known - 1 - int(nodes[known - 1].best_step) if known else -1
        while moment >= 0 and now - seen_s[moment] <= LAG_S:
            chosen[moment, now - seen_s[moment]] = True
            moment = moment - int(nodes[moment].step) if nodes[moment].step else -1
    last = -np.inf
    for moment in range(len(at)):  # verdicts of different seconds may come from different paths
        chosen[moment, LAG_S] &= at[moment] - last >= REFRACTORY
        last = at[moment] if chosen[moment, LAG_S] else last
    return chosen, seen_s


def decode(
    at: Floats,
    log_odds: Floats,
    horizons: Floats,
    seam: Seam = ONE_PIECE,
    rhythm: Rhythm = Rhythm(),
    shortest: Floats | None = None,
) -> Decoded:
    """`horizons` is the time up to which the moments are known at each whole second.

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

    fresh = np.r_[-np.inf, np.zeros(_CARRIED, _NODE).view(np.float64)]
    found = seam.of("").run("rhythm", RESUME_S, fresh, 1, advance, len(horizons) * FS_HZ)
    paths: np.ndarray = padded(found.view(_NODE), len(at))
    chosen, seen_s = _trace_back(at, paths, horizons)
    in_rhythm = log_odds + rhythm.each_beat + np.maximum(paths["fit"], 0)
    return Decoded(chosen, seen_s, 1 / (1 + np.exp(-np.clip(in_rhythm, -30, 30))))
