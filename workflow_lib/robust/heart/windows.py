"""The rhythm of one ECG lead in the 3 s around each second, by a network trained on experts' labels."""

import numpy as np

from workflow_lib.core.carried_state import ONE_PIECE, CarriedState
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints, Trace
from workflow_lib.papers.beats.windows import counts_before
from workflow_lib.robust.heart.channel_evidence import ChannelEvidence
from workflow_lib.robust.heart.complexes import compare_complexes
from workflow_lib.robust.heart.layers import layer
from workflow_lib.robust.heart.model import Network
from workflow_lib.robust.heart.window_features import (
    BEFORE_S,
    WINDOW_S,
    beat_features,
    is_at_rail,
    wave_features,
)

RHYTHMS = ("organised", "ventricular tachycardia", "fibrillating", "still", "unreadable")
ORGANISED, TACHYCARDIC, FIBRILLATING, STILL, UNREADABLE = range(len(RHYTHMS))
# Sure complexes like the usual need no network, if they are narrow or no more than five to a window.
_PLAIN_LOG_ODDS, _PLAIN_LIKENESS, _NARROW_LIKENESS, _NARROW_S = 3.0, 0.93, 0.85, 0.1
_WINDOWS_AT_ONCE = 256


def in_window(times_s: Floats, seconds: int) -> Ints:
    """How many of the times lie in each second's window."""
    before = counts_before(times_s, -BEFORE_S, seconds + WINDOW_S)
    return before[WINDOW_S:] - before[:-WINDOW_S]


def lead_features(
    lead: Trace, evidence: ChannelEvidence, carried: CarriedState = ONE_PIECE, wanted: Bools | bool = True
) -> tuple[Ints, Floats]:
    """The `wanted` seconds that are neither plainly organised nor a gap, and a row of features for each."""
    rows = np.flatnonzero(evidence.log_odds > 0)
    at, log_odds = evidence.at[rows], evidence.log_odds[rows]
    complexes = compare_complexes(lead, at, 1 / (1 + np.exp(-log_odds)), carried)
    is_plain = (log_odds > _PLAIN_LOG_ODDS) & (complexes.like_usual > _PLAIN_LIKENESS)
    is_narrow = (
        (complexes.like_usual > _NARROW_LIKENESS)
        & (complexes.width_s < _NARROW_S)
        & (log_odds > _PLAIN_LOG_ODDS)
    )
    beats, plain, narrow = (
        in_window(at[own] / FS_HZ, len(evidence.states)) for own in (slice(None), is_plain, is_narrow)
    )
    is_organised = (beats >= 2) & (((plain == beats) & (beats <= 5)) | (narrow == beats))
    seconds = np.flatnonzero(wanted & ~is_organised & (evidence.states > 0))
    parts = [
        wave_features(lead.samples, each)
        for each in np.array_split(seconds, len(seconds) // _WINDOWS_AT_ONCE + 1)
        if len(each)
    ]
    if not parts:
        return seconds, np.empty((0, 0), np.float32)
    return seconds, np.hstack([np.vstack(parts), beat_features(evidence, rows, complexes, seconds)])


def chances(network: Network, features: Floats) -> Floats:
    for weights in network[:-1]:
        features = layer(np.ascontiguousarray(features), weights, 0.0)
    outputs = layer(features, network[-1], -np.inf)[:, : len(RHYTHMS)]
    odds = np.exp(outputs - outputs.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)


class LeadClassifier:
    """Classifies each second once, since a study's conditions share the leads that they leave clean."""

    def __init__(
        self, lead: Trace, evidence: ChannelEvidence, network: Network, carried: CarriedState = ONE_PIECE
    ) -> None:
        self.lead, self._evidence, self._network, self._carried = lead, evidence, network, carried
        self._plain = np.zeros((len(RHYTHMS), len(evidence.states)), np.float32)
        self._plain[ORGANISED] = evidence.states > 0
        self._chances, self._done = self._plain.copy(), np.zeros(len(evidence.states), bool)

    def chances(self, wanted: Bools) -> Floats:
        """Of each of `RHYTHMS`, by seconds; all 0 in a gap. Each rests on 2.5 s from the second's start."""
        if (new := wanted & ~self._done).any() or not self._carried.is_whole:  # a chunk passes its state on
            seconds, features = lead_features(self.lead, self._evidence, self._carried, new)
            self._done |= new
            if len(seconds):
                self._chances[:, seconds] = chances(self._network, features).T
                railed = seconds[is_at_rail(features)]  # a saturated amplifier is as still as a stopped heart
                self._chances[UNREADABLE, railed] += self._chances[STILL, railed]
                self._chances[STILL, railed] = 0
        return np.where(wanted, self._chances, self._plain)


def pooled(rhythms: Floats) -> Floats:
    """Of leads by `RHYTHMS` by seconds: each lead counts as far as it can be read."""
    return rhythms.sum(axis=0) / np.maximum(rhythms[:, :UNREADABLE].sum(axis=1).sum(axis=0), 1)
