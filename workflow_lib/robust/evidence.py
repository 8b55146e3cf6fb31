"""Our own stages in their order: each channel's beats, the heartbeats, each line's state, and the events.

They add the source `heart`, with the rate and the events, and `lines.series` to each arterial line.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from workflow_lib.core.cache import Cache, cached
from workflow_lib.core.carried_state import ONE_PIECE, CarriedState
from workflow_lib.core.signals import FS_HZ, Floats, Trace
from workflow_lib.core.sources import HEART, HEART_WITHOUT_PLETH, PRESSURES, Source
from workflow_lib.papers.measure.analysis import Analysis
from workflow_lib.robust.heart.beats import Heartbeats, decide
from workflow_lib.robust.heart.channel_evidence import BEATING, detect
from workflow_lib.robust.heart.event_names import Events
from workflow_lib.robust.heart.events import lead_classifiers, name_events
from workflow_lib.robust.heart.model import HeartModel, load_heart_model
from workflow_lib.robust.heart.windows import LeadClassifier
from workflow_lib.robust.lines.frozen import frozen_seconds, stopped_seconds, without
from workflow_lib.robust.lines.series import Salvaged, line_series
from workflow_lib.robust.lines.states import LineStates, line_states
from workflow_lib.robust.lines.together import has_drained
from workflow_lib.robust.recognition import salvage
from workflow_lib.robust.recognition.model import Model
from workflow_lib.robust.recognition.recognise import line_statistics, recognise


@dataclass(frozen=True)
class Findings:
    sources: list[Source]
    """The analysis's, with the added series, and the heart's."""
    heartbeats: Heartbeats
    lines: list[Salvaged]
    classifiers: Sequence[LeadClassifier] = ()
    """Of each lead's rhythm. They have the leads, without the seconds in which the monitor was frozen."""

    def beat_pressures(self) -> Floats:
        """Heartbeats by sbp, mbp and dbp, from the first line in which each is intact; else NaN."""
        pressures = np.full((len(self.heartbeats.moments.at) + 1, len(PRESSURES)), np.nan, np.float32)
        for cut, verdicts, _ in self.lines:
            own = np.where(verdicts >> salvage.OLDEST_S, cut.pressures, np.nan)
            earlier = pressures[cut.moments[:-1]]
            pressures[cut.moments[:-1]] = np.where(np.isnan(earlier), own, earlier)
        return pressures[self.heartbeats.rows]


def events_of(
    traces: Sequence[Trace],
    heartbeats: Heartbeats,
    states: dict[str, LineStates],
    classifiers: Sequence[LeadClassifier],
    seam: CarriedState,
) -> Events:
    """`states` are the lines', by name."""
    drained = np.zeros(len(traces[0].samples) // FS_HZ, bool)
    for name, own in states.items():
        drained |= has_drained(name, own, heartbeats)
    return name_events(traces, heartbeats, classifiers, drained, seam)


def examine(
    analysis: Analysis,
    model: Model | None,
    heart_model: HeartModel | None = None,
    seam: CarriedState = ONE_PIECE,
    cache: Cache | None = None,
    also_without_pleth: bool = False,
    rate_alone: bool = False,
) -> Findings:
    """The heartbeats of an analysis of one or more channels, and what is intact in its arterial lines.

    Pass one `cache`, at first empty, to calls with the same models that share `Pulses` or `Trace` objects.
    It keeps what it found of the last `CACHED` that were used. `also_without_pleth` adds the rate that the
    setting `robust.without: pleth` reads. `rate_alone`, or no `model`, leaves the lines unexamined.
    """
    heart_model = heart_model or load_heart_model()
    traces = [*(lead.trace for lead in analysis.leads), *(line.pulses.trace for line in analysis.lines)]
    traces += [*analysis.pleths, *analysis.other_pulses]
    stopped = stopped_seconds(traces, seam)
    frozen = {trace.name: frozen_seconds(trace, seam) | stopped for trace in traces}
    traces = [without(trace, frozen[trace.name]) for trace in traces]
    channels = [cached(cache, detect, [trace], partial(detect, trace, heart_model, seam)) for trace in traces]
    heartbeats = decide(channels, heart_model, seam)

    recognised, states = {}, {}
    for place, line in enumerate(analysis.lines, len(analysis.leads)):
        name, trace = line.source.name, traces[place]
        if model and not rate_alone:
            recognised[name] = cached(
                cache, recognise, [line.pulses, model], partial(recognise, line.pulses, model, seam)
            )
            wave = recognised[name].wave
        else:
            wave = cached(cache, line_statistics, [trace], partial(line_statistics, line.pulses.trace))
        # A trace with frozen seconds is a new object each time, so it is never taken from the cache.
        found = (trace, wave, channels[place], frozen[name], recognised.get(name))
        states[name] = cached(cache, line_states, found[:3], partial(line_states, *found, seam))
    classifiers = lead_classifiers(traces, heartbeats, seam, heart_model, cache)
    events = events_of(traces, heartbeats, states, classifiers, seam)

    sources, lines = [lead.source for lead in analysis.leads], []
    for line in analysis.lines:
        name, series = line.source.name, line.source.series
        if name in recognised:
            lines.append(
                line_series(line.pulses, recognised[name], states[name], frozen[name], heartbeats, events)
            )
            series = series | lines[-1].series
        sources.append(Source(name, "abp", series))
    # Only a frozen channel that could have given the rate explains why there is none.
    is_rate_frozen = np.any(list(frozen.values()), axis=0) & ~(heartbeats.states == BEATING).any(axis=1)
    monitor = {"frozen": is_rate_frozen.astype(np.float32), "stopped": stopped.astype(np.float32)}
    sources.append(Source(HEART, "heart", heartbeats.rate_series() | events.series | monitor))
    others = [trace for trace in traces if trace.kind != "pleth"]
    if also_without_pleth and 0 < len(others) < len(traces):
        second_pass = seam.within(HEART_WITHOUT_PLETH)
        reduced = decide([each for each in channels if each.kind != "pleth"], heart_model, second_pass)
        own_classifiers = lead_classifiers(others, reduced, second_pass, heart_model)
        own_events = events_of(others, reduced, states, own_classifiers, second_pass)
        sources.append(Source(HEART_WITHOUT_PLETH, "heart", reduced.rate_series() | own_events.series))
    return Findings(sources, heartbeats, lines, classifiers)
