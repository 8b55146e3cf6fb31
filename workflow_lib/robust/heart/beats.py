"""From each channel's evidence to one sequence of heartbeats."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workflow_lib.core.carried_state import ONE_PIECE, CarriedState
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints, Trace
from workflow_lib.robust.heart.candidate_beats import CLEAR_ENOUGH, CandidateBeats, gather, horizons
from workflow_lib.robust.heart.channel_evidence import (
    BEATING,
    FLAT,
    NOISY,
    RACING_S,
    RACING_SURE,
    ChannelEvidence,
    clarity_before,
    detect,
)
from workflow_lib.robust.heart.decoder import LAG_S, REFRACTORY, Decoded, decode
from workflow_lib.robust.heart.delays import Aligned, align
from workflow_lib.robust.heart.model import HeartModel, judge, load_heart_model
from workflow_lib.robust.heart.rate import LOOKS_AHEAD_S, SERIES, Caution, rates

# A channel saw a beat if, on its own, it gave it this chance.
SAW = 0.2
# If fewer than this share of a channel's pulses follow a QRS, each beat has a second wave, within this long.
# The share is exactly 0.5 until a lead has been seen.
_SINGLE_WAVE_LOCK, _SECOND_WAVE_S = 0.7, 0.42
_CLEAR_LOG_ODDS = 3.0
SEEN_PREFIX = "seen_"  # of the column that holds that chance in a table of heartbeats


@dataclass(frozen=True)
class Heartbeats:
    """The beats of the heart. Arrays by channel follow the order of `channels`, which has the leads first."""

    channels: list[Aligned]
    moments: CandidateBeats
    """The candidate beats."""
    decoded: Decoded
    horizons: Floats

    @cached_property
    def rows(self) -> Ints:
        """The candidates that are beats."""
        return np.flatnonzero(self.decoded.chosen[:, LAG_S] & (self.moments.at >= 0))

    @property
    def names(self) -> list[str]:
        return [each.witness.name for each in self.channels]

    @property
    def leads(self) -> list[Aligned]:
        return [each for each in self.channels if each.witness.kind == "ecg"]

    @property
    def pulsatile(self) -> list[Aligned]:
        return self.channels[len(self.leads) :]

    @property
    def times_s(self) -> Floats:
        """Of each beat's QRS, seen or inferred from its pulses."""
        return self.moments.at[self.rows] / FS_HZ

    @property
    def confidence(self) -> Floats:
        return self.decoded.confidence[self.rows]

    @property
    def seen(self) -> Floats:
        """Beats by channels: the chance that the channel alone gave the beat; 0 if it showed nothing."""
        chances = [np.append(1 / (1 + np.exp(-each.witness.log_odds)), 0.0) for each in self.channels]
        found = self.moments.candidates[self.rows].T
        return np.column_stack([own[rows] for own, rows in zip(chances, found, strict=True)])

    @property
    def states(self) -> Ints:
        """Seconds by channels: an index into `_channel_evidence.STATES`."""
        return np.array([each.witness.states for each in self.channels]).T

    def rate_series(self, caution: Caution = Caution()) -> dict[str, Floats]:
        """For each second, the `rate.SERIES`."""
        states = self.states.T
        legible: Bools = (states == BEATING).any(0) | ((states == FLAT).any(0) & ~(states == NOISY).any(0))
        by_pulse = self.moments.timed_by >= len(self.leads)
        table = rates(self.moments.at, self.decoded, by_pulse, self.horizons, legible, caution)
        return dict(zip(SERIES, table, strict=True))


def _shortest_intervals(channels: Sequence[Aligned], candidate_beats: CandidateBeats) -> Floats:
    """A pulse that had two waves for each QRS must not double the rate when the leads fail."""
    shortest, is_lead = (
        np.full(len(candidate_beats.at), REFRACTORY),
        [each.witness.kind == "ecg" for each in channels],
    )
    unseen = (candidate_beats.candidates[:, is_lead] < 0).all(axis=1)
    for place, each in enumerate(channels):
        if is_lead[place] or not any(is_lead):
            continue
        own = np.flatnonzero((candidate_beats.timed_by == place) & unseen)
        lock = each.lock[(candidate_beats.at[own] // FS_HZ).astype(int).clip(0, len(each.lock) - 1)]
        shortest[own] = np.where(
            (lock < _SINGLE_WAVE_LOCK) & (lock != 0.5), _SECOND_WAVE_S * FS_HZ, REFRACTORY
        )
    return shortest


def _racing_log_odds(lead: ChannelEvidence) -> Floats:
    """A racing heart may eject at every second beat, so no pulse outvotes fast and clear complexes."""
    is_clear = (lead.log_odds >= RACING_SURE) | (
        (lead.log_odds > _CLEAR_LOG_ODDS) & (clarity_before(lead) > CLEAR_ENOUGH)
    )
    intervals = np.diff(lead.at, prepend=-np.inf)
    # Both flanks of a wide complex can be peaks, and the second is no further beat.
    is_clear &= (intervals >= REFRACTORY) & (intervals < RACING_S * FS_HZ)
    return np.where(is_clear, lead.log_odds, np.float32(np.nan))


def decide(
    witnesses: Sequence[ChannelEvidence], model: HeartModel, seam: CarriedState = ONE_PIECE
) -> Heartbeats:
    """The heartbeats, from the evidence of one or more channels that cover the same whole seconds."""
    channels = align(witnesses, seam)
    candidate_beats, known = gather(channels), horizons(channels, LOOKS_AHEAD_S + LAG_S)
    log_odds = judge(model.joint, candidate_beats.features)[0]
    for found, (lead, *_) in zip(candidate_beats.candidates.T, channels, strict=True):
        if lead.kind == "ecg":
            np.fmax(log_odds, np.append(_racing_log_odds(lead), np.float32(np.nan))[found], out=log_odds)
    return Heartbeats(
        channels,
        candidate_beats,
        decode(
            candidate_beats.at, log_odds, known, seam, shortest=_shortest_intervals(channels, candidate_beats)
        ),
        known,
    )


def find_heartbeats(traces: Sequence[Trace], model: HeartModel | None = None) -> Heartbeats:
    """The heartbeats of one or more traces that cover the same whole seconds."""
    model = model or load_heart_model()
    return decide([detect(trace, model) for trace in traces], model)
