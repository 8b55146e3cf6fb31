"""What the signals show in the seconds before an alarm: the heartbeats, who vouches for each, and events."""

from collections.abc import Sequence
from functools import cached_property, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workflow_lib.compat.retired.chain import until, window_before
from workflow_lib.compat.retired.ventricular import REPEATS, SURE, Rhythm, in_any_lead, read_rhythm
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Trace
from workflow_lib.methods.measure import Stages, measure
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.robust.alarms.verdict import Finding, judge_window
from workflow_lib.robust.estimate.heart_rate import observed_events
from workflow_lib.robust.evidence import examine
from workflow_lib.robust.heart.beats import Heartbeats
from workflow_lib.robust.heart.channel_evidence import ChannelEvidence
from workflow_lib.robust.heart.complexes import BEFORE, LENGTH
from workflow_lib.robust.heart.decoder import LAG_S
from workflow_lib.robust.heart.event_names import EVENTS, Events
from workflow_lib.robust.heart.model import HeartModel
from workflow_lib.robust.heart.steady_pulses import STEADY_S, SURE_LOG_ODDS
from workflow_lib.robust.settings import RobustSettings

# A P wave or a pacemaker's spike is smaller than these shares of the usual complex, or unlike it.
FAMILIAR_LIKENESS, FAMILIAR_SIZE = 0.7, 0.4
ECTOPIC_SIZE, ECTOPIC_WIDTH = 0.5, 0.9
RHYTHM_BEATS, ON_TIME_SHARE, EVEN_SHARE = 8, 0.12, 0.25
MOSTLY = 0.7  # with this share of sure pulses, the others count if they are on time
NAMED_S = 5
# An echo is this many samples from either beat, and differs by under this share of the complex's energy.
ECHO_APART, ECHO_MISFIT = FS_HZ // 5, 0.4
UNFINISHED_S = 0.4  # a pulse that the alarm cuts short cannot be sure


class Pulse(NamedTuple):
    name: str
    slowest_bpm: float
    fastest_bpm: float


class Gap(NamedTuple):
    start_s: float
    stop_s: float

    @property
    def length_s(self) -> float:
        return self.stop_s - self.start_s


def echoes(lead: Trace, times_s: Floats) -> Bools:
    """Whether a wave of each beat's shape and size lies between it and the next beat."""
    slope, found = lead.samples[3:] - lead.samples[:-3], np.zeros(len(times_s), bool)
    for beat, (start, stop) in enumerate(pairwise(np.rint(times_s * FS_HZ).astype(int) - BEFORE)):
        between = slope[start + ECHO_APART : stop - ECHO_APART + LENGTH]
        if start >= 0 and len(between) >= LENGTH and (own := slope[start : start + LENGTH]).any():
            misfit = ((sliding_window_view(between, LENGTH) - own) ** 2).sum(axis=1)
            found[beat] = (misfit < ECHO_MISFIT * (own**2).sum()).any()
    return found


def _even_intervals_s(bounds_s: Floats, share: float) -> Floats:
    """Those between the beats, if they fill the window and each is within `share` of the last; else none."""
    intervals_s = np.diff(bounds_s)
    whole_s = intervals_s[1:-1]
    if len(intervals_s) <= RHYTHM_BEATS / 2 or intervals_s[[0, -1]].max() > whole_s.max() + UNFINISHED_S:
        return whole_s[:0]
    return whole_s if np.abs(np.diff(np.log(whole_s))).max() <= np.log(1 + share) else whole_s[:0]


class Scene:
    """Times are in seconds from the traces' start. Flags are channels by beats, with the leads first.

    It keeps no sample from the alarm on.
    """

    def __init__(self, traces: Sequence[Trace], at_s: float, model: HeartModel | None = None) -> None:
        self.at_s, self.model, self.traces = at_s, model, [until(trace, at_s) for trace in traces]
        self.leads = [trace for trace in self.traces if trace.kind == "ecg"]

    @cached_property
    def _stages(self) -> Stages:
        return measure(self.traces, MeasureSettings(), partial(examine, model=None, heart_model=self.model))

    @property
    def heartbeats(self) -> Heartbeats:
        return self._stages.findings.heartbeats

    @cached_property
    def rhythm(self) -> Rhythm:
        return read_rhythm(self.heartbeats, self.leads, LAG_S)

    @cached_property
    def events(self) -> Events:
        return observed_events(self._stages.measurements, RobustSettings())

    @property
    def times_s(self) -> Floats:
        return self.rhythm.times_s

    @property
    def sure(self) -> Bools:
        return self.rhythm.confidence > SURE

    @property
    def before_s(self) -> Floats:
        return np.diff(self.times_s, prepend=-np.inf)

    @property
    def after_s(self) -> Floats:
        return np.diff(self.times_s, append=np.inf)

    def last_event(self) -> str | None:
        """The commonest event of the `NAMED_S` before the alarm."""
        if not self.traces or not self.at_s:
            return None
        codes = self.events.codes[-NAMED_S:]
        return EVENTS[np.bincount(codes[codes > 0]).argmax()] if codes.any() else None

    @cached_property
    def on_time(self) -> Bools:
        """Beats that keep to the rhythm of those before them."""
        intervals_s = np.r_[np.full(RHYTHM_BEATS, np.nan), np.diff(self.times_s, prepend=np.nan)]
        expected_s = np.median(sliding_window_view(intervals_s, RHYTHM_BEATS), axis=1)[:-1]
        return np.abs(self.before_s / expected_s - 1) <= ON_TIME_SHARE

    def even_pulses(self, window_s: float) -> list[Pulse]:
        """The channels whose own pulses were sure and even throughout, whatever the leads made of them."""
        found = []
        for witness in (each.witness for each in self.heartbeats.channels[len(self.leads) :]):
            sure_s, likely_s = (self.own_bounds_s(witness, least, window_s) for least in (SURE_LOG_ODDS, 0.0))
            whole_s = _even_intervals_s(sure_s, EVEN_SHARE)
            if not len(whole_s) and len(sure_s) >= MOSTLY * len(likely_s):
                whole_s = _even_intervals_s(likely_s, ON_TIME_SHARE)
            if len(whole_s):
                found.append(Pulse(witness.name, 60 / whole_s.max(), 60 / whole_s.min()))
        return found

    def own_bounds_s(self, witness: ChannelEvidence, least_log_odds: float, window_s: float) -> Floats:
        """The times of one channel's own beats in the window, between its two ends."""
        times_s, start_s = witness.at[witness.log_odds > least_log_odds] / FS_HZ, self.at_s - window_s
        return np.r_[start_s, times_s[times_s >= start_s], self.at_s]

    def by_leads(self, flags: Bools) -> Bools:
        """Flags of the leads alone, as flags of all channels."""
        return np.pad(flags & self.sure, ((0, len(self.traces) - len(self.leads)), (0, 0)))

    @cached_property
    def pulses(self) -> Bools:
        """Sure pulses that come three in a row, as those of motion seldom do."""
        flags = np.zeros((len(self.traces), len(self.times_s)), bool)
        for place in range(len(self.leads), len(self.traces)):
            witness = self.heartbeats.channels[place].witness
            rows = np.flatnonzero(witness.log_odds > SURE_LOG_ODDS)
            close = np.diff(witness.at[rows]) < STEADY_S * FS_HZ
            middles = np.flatnonzero(close[:-1] & close[1:]) + 1
            steady = rows[np.r_[middles - 1, middles, middles + 1]]
            flags[place] = np.isin(self.heartbeats.moments.candidates[self.rhythm.moments, place], steady)
        return flags & self.sure

    @cached_property
    def repeated(self) -> Bools:
        """Leads by beats: the complex is like the one before or the one after."""
        alike = self.rhythm.complexes.like_last >= REPEATS
        return alike | np.pad(alike, ((0, 0), (0, 1)))[:, 1:]

    @cached_property
    def echoed(self) -> Bools:
        """Leads by beats: the complex recurs before the next beat or since the last.

        So the decoder may have taken only every other beat of a run.
        """
        follows = np.array([echoes(lead, self.times_s) for lead in self.leads], bool)
        follows = follows.reshape(len(self.leads), len(self.times_s))
        return follows | np.pad(follows, ((0, 0), (1, 0)))[:, :-1]

    @cached_property
    def contractions(self) -> Bools:
        """Beats that are surely the ventricles': a pulse, or a complex of a believable shape and size."""
        own, seen = self.rhythm.complexes, self.rhythm.log_odds
        familiar = (own.like_usual >= FAMILIAR_LIKENESS) & (own.size >= FAMILIAR_SIZE) & (seen > 0)
        ectopic = (
            (own.size >= ECTOPIC_SIZE) & (self.rhythm.widening >= ECTOPIC_WIDTH) & (seen > SURE_LOG_ODDS)
        )
        confirmed = self.repeated | in_any_lead(self.pulses) | (ectopic.sum(axis=0) >= 2)
        return self.pulses | self.by_leads(familiar | (ectopic & confirmed))

    def has_ecg(self, window_s: float) -> bool:
        """Whether any lead offers a complex for any beat of the window."""
        return bool(np.isfinite(self.rhythm.log_odds[:, self.recent(window_s)]).any())

    def recent(self, window_s: float) -> Bools:
        return self.times_s >= self.at_s - window_s

    def bounds_s(self, flags: Bools, window_s: float) -> Floats:
        """The times of the flagged beats in the window, between its two ends."""
        chosen = flags.any(axis=0) & self.recent(window_s)
        return np.r_[self.at_s - window_s, self.times_s[chosen], self.at_s]

    def longest_gap(self, flags: Bools, window_s: float) -> Gap:
        bounds_s = self.bounds_s(flags, window_s)
        longest = int(np.diff(bounds_s).argmax())
        return Gap(float(bounds_s[longest]), float(bounds_s[longest + 1]))

    def names(self, flags: Bools, window_s: float) -> str:
        """The channels that vouch for at least half as many of the window's beats as the best does."""
        counts = flags[:, self.recent(window_s)].sum(axis=1)
        *first, last = np.array(self.heartbeats.names)[2 * counts >= counts.max()]
        return f"{', '.join(first)} and {last}" if first else str(last)

    def when(self, time_s: float) -> str:
        return f"{max(self.at_s - time_s, 0):.0f} s before the alarm"


def judge_scene(scene: Scene, alarm_type: str, limit_bpm: float) -> Finding:
    return judge_window(
        window_before(scene.traces, scene.at_s, scene.model), scene.at_s, alarm_type, limit_bpm
    )
