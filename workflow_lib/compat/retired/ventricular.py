"""Which heartbeats are the patient's ordinary ones, and which make a run of ventricular tachycardia."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workflow_lib.core.carried_state import ONE_PIECE, CarriedState
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints, Trace
from workflow_lib.robust.heart.beats import Heartbeats
from workflow_lib.robust.heart.complexes import Complexes, compare_complexes
from workflow_lib.robust.heart.decoder import REFRACTORY

# Challenge 2015's definition.
RUN_BEATS, RUN_BPM = 5, 100.0
# Correlations with the usual complex, and widths over its width.
ORDINARY_LIKENESS, ORDINARY_WIDTH = 0.9, 1.25
ODD_LIKENESS, ODD_WIDTH = 0.85, 1.4
NOISY_LIKENESS = 0.65  # of the usual complex under a tremor
WIDE_S, REPEATS = 0.13, 0.8
# No rhythm faster than this is anybody's ordinary one.
SHORTEST_ORDINARY_S = 0.3
LONGEST_ORGANISED_S = 1.2  # slower complexes leave a baseline between them
# A run starts abruptly: its intervals are at most this share of the usual.
ABRUPT = 0.9
UNSEEN_LOG_ODDS = -1.0
LIKELY, SURE = 0.5, 0.9


def in_any_lead(flags: Bools) -> Bools:
    return np.asarray(flags.any(axis=0))


def in_windows(flags: Bools, length: int) -> Ints:
    """How many of the `length` flags that end at each are set."""
    totals: Ints = np.cumsum(flags, axis=-1, dtype=np.int32)
    totals[..., length:] -= totals[..., :-length].copy()
    return totals


def _mean_intervals_s(times_s: Floats, beats: int) -> Floats:
    intervals_s = np.full(len(times_s), np.inf)
    intervals_s[beats - 1 :] = (times_s[beats - 1 :] - times_s[: 1 - beats]) / (beats - 1)
    return intervals_s


def _fast_and_sure(times_s: Floats, confidence: Floats) -> Bools:
    """The beats that end `RUN_BEATS` sure ones over `RUN_BPM`."""
    fast = _mean_intervals_s(times_s, RUN_BEATS) < 60 / RUN_BPM
    return fast & (in_windows(confidence > SURE, RUN_BEATS) == RUN_BEATS)


@dataclass(frozen=True)
class Rhythm:
    """The likely heartbeats, with their complexes as leads by beats."""

    moments: Ints
    """Their places among the heartbeats' moments."""
    times_s: Floats
    confidence: Floats
    log_odds: Floats
    """Leads by beats: that the lead alone gave each; -inf if it showed nothing."""
    complexes: Complexes

    @cached_property
    def widening(self) -> Floats:
        return self.complexes.width_s / np.maximum(self.complexes.usual_width_s, 1 / FS_HZ)

    @cached_property
    def ordinary(self) -> Bools:
        """Leads by beats: the complex is the usual one."""
        own = self.complexes
        alike = (own.like_usual >= ORDINARY_LIKENESS) & (self.widening <= ORDINARY_WIDTH)
        return alike & (own.usual_interval_s >= SHORTEST_ORDINARY_S)

    @cached_property
    def odd(self) -> Bools:
        """Leads by beats: the complex is clearly another, through its origin or through noise."""
        return (self.complexes.like_usual < ODD_LIKENESS) | (self.widening > ODD_WIDTH)

    def run_intervals_s(self, beats: int) -> Floats:
        """The mean interval of the `beats` beats that end at each."""
        return _mean_intervals_s(self.times_s, beats)

    def organised_ends(self) -> Ints:
        """The beats that end `RUN_BEATS` complexes, mostly of one shape, that come slower than flutter."""
        intervals_s = self.run_intervals_s(RUN_BEATS)
        repeats = (self.complexes.like_last >= REPEATS) & (self.log_odds > 0) & (self.confidence > SURE)
        alike = (in_windows(repeats, RUN_BEATS - 1) >= RUN_BEATS - 2).any(axis=0)
        return np.flatnonzero(
            alike & (intervals_s > SHORTEST_ORDINARY_S) & (intervals_s < LONGEST_ORGANISED_S)
        )

    def marching_ends(self, least_log_odds: float) -> Ints:
        """The beats that end `RUN_BEATS` which a lead shows at the usual rate, through whatever it adds."""
        own = self.complexes
        shown = (
            (own.like_usual >= NOISY_LIKENESS) & (self.log_odds > least_log_odds) & (self.confidence > SURE)
        )
        usual = (
            np.abs(self.run_intervals_s(RUN_BEATS) - own.usual_interval_s)
            < (1 - ABRUPT) * own.usual_interval_s
        )
        usual &= own.usual_interval_s >= SHORTEST_ORDINARY_S
        return np.flatnonzero(in_any_lead(usual & (in_windows(shown, RUN_BEATS) >= RUN_BEATS - 1)))

    def run_ends(self) -> Ints:
        """The beats that end `RUN_BEATS` fast, wide complexes, like each other and unlike the usual."""
        own, intervals_s = self.complexes, self.run_intervals_s(RUN_BEATS)
        fast = _fast_and_sure(self.times_s, self.confidence)
        fast &= in_windows(in_any_lead(self.odd), RUN_BEATS) == RUN_BEATS
        if not fast.any():
            return np.empty(0, np.int64)
        wide = (self.widening > ORDINARY_WIDTH) | (own.width_s > WIDE_S)
        shows = in_windows(self.odd & wide & (self.log_odds > UNSEEN_LOG_ODDS), RUN_BEATS) >= RUN_BEATS - 1
        # Usual complexes in noise are less like each other than like the usual.
        shows &= (
            in_windows(own.like_last >= np.maximum(own.like_usual, REPEATS), RUN_BEATS - 1) >= RUN_BEATS - 2
        )
        shows &= intervals_s < ABRUPT * own.usual_interval_s
        denies = in_windows(self.ordinary, RUN_BEATS) >= RUN_BEATS - 1
        return np.flatnonzero(fast & shows.any(axis=0) & ~denies.any(axis=0))


def _likely_moments(heartbeats: Heartbeats, lag_s: int) -> Ints:
    at, decoded = heartbeats.moments.at, heartbeats.decoded
    rows = np.flatnonzero(decoded.chosen[:, lag_s] & (decoded.confidence > LIKELY) & (at >= 0))
    return rows[np.diff(at[rows], prepend=-np.inf) >= REFRACTORY]


def could_run(heartbeats: Heartbeats, lag_s: int) -> bool:
    """Whether any beats are fast and sure enough for a run, whatever their complexes."""
    rows = _likely_moments(heartbeats, lag_s)
    return bool(
        _fast_and_sure(heartbeats.moments.at[rows] / FS_HZ, heartbeats.decoded.confidence[rows]).any()
    )


def read_rhythm(
    heartbeats: Heartbeats, leads: Sequence[Trace], lag_s: int, seam: CarriedState = ONE_PIECE
) -> Rhythm:
    """Of the beats as the decoder chose them `lag_s` after it first saw each."""
    rows = _likely_moments(heartbeats, lag_s)
    at, confidence = heartbeats.moments.at[rows], heartbeats.decoded.confidence[rows]
    found = [compare_complexes(lead, at, confidence, seam) for lead in leads]
    table = np.array(found, np.float32).reshape(len(leads), len(Complexes._fields), len(rows))
    log_odds = np.empty((len(leads), len(rows)), np.float32)
    for lead, own in enumerate(log_odds):
        offered = np.append(heartbeats.channels[lead].witness.log_odds, -np.inf)
        own[:] = offered[heartbeats.moments.candidates[rows, lead]]
    return Rhythm(rows, at / FS_HZ, confidence, log_odds, Complexes(*table.swapaxes(0, 1)))
