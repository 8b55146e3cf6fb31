"""What the signals show in the seconds before an alarm: beats, pulses, the leads' rhythms, and events."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from workflow_lib.core.amounts import listed
from workflow_lib.core.signals import FS_HZ, Bools, Floats
from workflow_lib.core.sources import HEART
from workflow_lib.robust.evidence import Findings
from workflow_lib.robust.heart.channel_evidence import ChannelEvidence
from workflow_lib.robust.heart.complexes import compare_complexes
from workflow_lib.robust.heart.event_names import EVENTS, Events
from workflow_lib.robust.heart.events import ends_of_four_beats
from workflow_lib.robust.heart.steady_pulses import SURE_LOG_ODDS, thirds_in_a_row
from workflow_lib.robust.heart.window_features import BEFORE_S, WINDOW_S
from workflow_lib.robust.heart.windows import RHYTHMS

# A P wave or a pacemaker's spike is smaller than this share of the usual complex, or unlike it and narrower.
_LEAST_SIZE, _LEAST_LIKENESS = 0.4, 0.7
_EVEN_SHARE, _SURE_SHARE = 0.25, 0.7
_UNSEEN_S = 0.4  # a beat that the alarm cuts short cannot be seen
_NAMED_S = 5
_FEWEST_BOUNDS = 6  # four pulses and the window's two ends are too few to show a rhythm


class Pulse(NamedTuple):
    name: str
    slowest_bpm: float
    fastest_bpm: float


class AlarmWindow:
    """What `measure` found in samples that end at the alarm. Times are in seconds from their start."""

    def __init__(self, findings: Findings, at_s: float) -> None:
        self.at_s, self.heartbeats, self._classifiers = at_s, findings.heartbeats, findings.classifiers
        self.leads = [classifier.lead for classifier in findings.classifiers]
        heart = next(source for source in findings.sources if source.name == HEART and source.kind == "heart")
        self.events = Events.from_series(heart.series, math.ceil(at_s))

    @property
    def pulsatile(self) -> list[ChannelEvidence]:
        return [each.witness for each in self.heartbeats.pulsatile]

    def last_event(self) -> str | None:
        """The commonest event of the last seconds."""
        codes = self.events.codes[-_NAMED_S:]
        return EVENTS[np.bincount(codes[codes > 0]).argmax()] if codes.any() else None

    def rhythms(self, window_s: int) -> Floats:
        """Leads by `RHYTHMS` by the last seconds."""
        wanted = np.arange(seconds := math.ceil(self.at_s)) >= seconds - window_s
        rhythms = [classifier.chances(wanted) for classifier in self._classifiers]
        return np.array(rhythms).reshape(-1, len(RHYTHMS), seconds)[..., -window_s:]

    @cached_property
    def contractions(self) -> np.ndarray:
        """Channels by heartbeats: a steady pulse, or a complex of a believable shape and size."""
        beats, flags = self.heartbeats, []
        for lead, seen in zip(self.leads, beats.seen.T, strict=False):
            own = compare_complexes(lead, beats.times_s * FS_HZ, beats.confidence)
            is_ectopic = (own.width_s >= own.usual_width_s) & (own.like_last >= _LEAST_LIKENESS)
            flags.append(
                (seen > 0.5) & (own.size >= _LEAST_SIZE) & ((own.like_usual >= _LEAST_LIKENESS) | is_ectopic)
            )
        for place, evidence in enumerate(self.pulsatile, len(self.leads)):
            rows = np.flatnonzero(evidence.log_odds > SURE_LOG_ODDS)
            thirds = thirds_in_a_row(evidence.at[rows])
            steady = rows[np.r_[thirds - 2, thirds - 1, thirds]]
            flags.append(np.isin(beats.moments.candidates[beats.rows, place], steady))
        return np.array(flags) & (beats.confidence > 0.9)

    def bounds_s(self, times_s: Floats, window_s: float) -> Floats:
        """The times that lie in the window, between its two ends."""
        return np.r_[self.at_s - window_s, times_s[times_s >= self.at_s - window_s], self.at_s]

    def pulse_bounds_s(self, evidence: ChannelEvidence, least_log_odds: float, window_s: float) -> Floats:
        return self.bounds_s(evidence.at[evidence.log_odds > least_log_odds] / FS_HZ, window_s)

    def even_pulses(self, window_s: float) -> list[Pulse]:
        """The channels whose own pulses were mostly sure, and even throughout, whatever the leads show."""
        found = []
        for evidence in self.pulsatile:
            sure_s, likely_s = (
                self.pulse_bounds_s(evidence, least, window_s) for least in (SURE_LOG_ODDS, 0.0)
            )
            if len(likely_s) <= _FEWEST_BOUNDS:
                continue
            first_s, *whole_s, last_s = np.diff(likely_s)
            is_even = np.abs(np.diff(np.log(whole_s))).max() <= np.log(1 + _EVEN_SHARE)
            fills_window = max(first_s, last_s) <= max(whole_s) + _UNSEEN_S
            if is_even and fills_window and len(sure_s) >= _SURE_SHARE * len(likely_s):
                found.append(Pulse(evidence.name, 60 / max(whole_s), 60 / min(whole_s)))
        return found

    def keeps_pace(self, window_s: int, below_bpm: float) -> Bools:
        """For each of the last seconds, whether sure beats pass through its window, even and this slow."""
        beats, stop_s = self.heartbeats, math.ceil(self.at_s)
        times_s, kept = beats.times_s[beats.confidence > 0.9], []
        for second in range(stop_s - window_s, stop_s):
            first, last = np.searchsorted(times_s, [second - BEFORE_S, second - BEFORE_S + WINDOW_S])
            intervals_s = np.diff(times_s[max(first - 1, 0) : last + 1])
            is_cut_short = (
                last == len(times_s)
                and len(intervals_s)
                and self.at_s - times_s[-1] > intervals_s.max() + _UNSEEN_S
            )
            is_even = (
                first and len(intervals_s) >= 2 and intervals_s.max() <= (1 + _EVEN_SHARE) * intervals_s.min()
            )
            kept.append(is_even and not is_cut_short and intervals_s.min() > 60 / below_bpm)
        return np.array(kept, bool)

    def is_fast(self, window_s: int, from_bpm: float) -> Bools:
        """For each of the last seconds, whether three intervals in a row end in it that are this fast."""
        ends_s, stop_s = ends_of_four_beats(self.heartbeats.times_s, 3 * 60 / from_bpm), math.ceil(self.at_s)
        return np.isin(np.arange(stop_s - window_s, stop_s), ends_s.astype(int))

    def clearest_channels(self, window_s: float) -> str:
        """The channels that show at least half as many of the window's contractions as the best does."""
        counts = self.contractions[:, self.heartbeats.times_s >= self.at_s - window_s].sum(axis=1)
        return listed(np.array(self.heartbeats.names)[2 * counts >= counts.max()].tolist())

    def when(self, time_s: float) -> str:
        return f"{max(self.at_s - time_s, 0):.0f} s before the alarm"
