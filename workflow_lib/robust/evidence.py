"""The heartbeats, and the per-second series that ROBUST and SMOOTH read beside the published ones.

The source `heart` has the rate and the events. An arterial line gains these, which are nearly constant on a
clean signal and so cost little to store:

artifact       an index into `CLASSES`
next_clean     1 where the recogniser takes the next second for clean
fault          an index into `_line_faults.FAULTS`
distorted      1 where `distortion` does not clear the line, whatever the second is named
pulsing        1 where the line shows a pulse
moved          1 where its transducer seems to have been moved, and 2 where that is sure
<name>_intact  for each pressure, the tenths of the window's beats in which it is intact
<name>_shift   the median of those beats, or else the restored pressure, less the published median
<name>_doubt   the expected error of a restored pressure; 0 where there is none
<name>_read    `readings.possible_readings`
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from workflow_lib.core.cache import Cache, cached
from workflow_lib.core.carried_state import ONE_PIECE, CarriedState, named_fields, new_state, padded
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, READER_MARGIN, Bools, Floats, Ints
from workflow_lib.core.sources import HEART, HEART_WITHOUT_PLETH, PRESSURES, Source
from workflow_lib.papers.measure.analysis import Analysis, Pulses
from workflow_lib.robust.heart.beats import Heartbeats, decide
from workflow_lib.robust.heart.channel_evidence import BEATING, detect
from workflow_lib.robust.heart.event_names import NO_PULSE, Events
from workflow_lib.robust.heart.events import lead_classifiers, name_events
from workflow_lib.robust.heart.model import HeartModel, load_heart_model
from workflow_lib.robust.heart.windows import LeadClassifier
from workflow_lib.robust.recognition import distortion, features, salvage
from workflow_lib.robust.recognition.classes import CLEAN, OTHER
from workflow_lib.robust.recognition.cut import NO_BEAT, Cut, cut_at_heartbeats
from workflow_lib.robust.recognition.frozen import frozen_seconds, without
from workflow_lib.robust.recognition.line_faults import line_faults
from workflow_lib.robust.recognition.model import CLASS_LAG_S, MEMORY, Model
from workflow_lib.robust.recognition.network import advance_network
from workflow_lib.robust.recognition.readings import possible_readings
from workflow_lib.robust.recognition.restore import restored_medians

SHIFT_STEPS_PER_MMHG = 4
RESTORED_UP_TO_TENTHS = 5
_STATE = np.dtype(
    features.STATE.descr + named_fields(("network", MEMORY), ("margins", distortion.STATE_SIZE)).descr
)
_FOOT = (8, 5)  # samples before and after a pulse's onset


class Recognised(NamedTuple):
    """What the recogniser makes of one line. It depends on that line's samples alone."""

    outputs: Floats
    """The network's, and last `distortion.advance_margins`."""
    wave: Floats
    episodes: Floats
    impossible: Bools
    classes: Floats


class Salvaged(NamedTuple):
    cut: Cut
    verdicts: Ints
    series: dict[str, Floats]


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


def recognise(pulses: Pulses, model: Model, seam: CarriedState = ONE_PIECE) -> Recognised:
    abp = np.ascontiguousarray(pulses.trace.samples, np.float32)
    # Its seconds end a little before the record's, where the reading for a row does.
    delayed = np.pad(abp, (READER_MARGIN, 0), "reflect")[: len(abp)] if len(abp) else abp
    wave, beats = features.wave_statistics(delayed), features.beat_table(pulses)
    beat_seconds = features.beat_seconds(pulses.episodes.bounds + READER_MARGIN)

    def advance(state: Floats, stop: int) -> Floats:
        line = state.view(_STATE)[0]
        table = features.advance_features(wave, beats, beat_seconds, state[: features.STATE_SIZE], stop)
        answers = advance_network(table, model, line["network"])
        return np.column_stack([answers, distortion.advance_margins(answers, table, line["margins"])])

    outputs = seam.of(pulses.trace.name).resume("recognition", new_state(_STATE), advance, len(abp))
    outputs, impossible = padded(outputs, len(wave)), salvage.impossible_seconds(wave)
    return Recognised(outputs, wave, beats, impossible, salvage.name_seconds(outputs, wave, impossible))


def _in_steps(mmhg: Floats) -> Floats:
    """Rounded, with 0 for NaN."""
    return np.where(
        np.isnan(mmhg), np.float32(0), np.rint(mmhg * SHIFT_STEPS_PER_MMHG) / SHIFT_STEPS_PER_MMHG + 0
    )


def _pulsing(heartbeats: Heartbeats, name: str) -> tuple[Bools, Bools]:
    """The seconds in which this line shows a pulse, and those in which another channel does."""
    channels = [each.witness for each in heartbeats.channels if each.witness.kind != "ecg"]
    beating = np.array([each.states == BEATING for each in channels])
    own = np.array([each.name == name for each in channels])
    return beating[own].any(axis=0), beating[~own].any(axis=0)


@kernel
def _at_own_foot(abp: Floats, bounds: Ints, pressures: Floats) -> Floats:
    """The medians keep the papers' lowest pressure of a beat, which may be the trough after it."""
    own = pressures.copy()
    for beat in range(len(own)):
        foot = np.float32(np.nan if np.isnan(own[beat, 2]) else np.inf)
        for n in range(max(bounds[beat] - _FOOT[0], 0), min(bounds[beat] + _FOOT[1], len(abp))):
            foot = np.minimum(foot, abp[n])
        own[beat, 2] = foot
    return own


def salvage_line(
    pulses: Pulses,
    recognised: Recognised,
    heartbeats: Heartbeats,
    events: Events,
    frozen: Bools | None = None,
) -> Salvaged:
    outputs, wave, episodes, impossible, classes = recognised
    frozen = np.zeros(len(classes), bool) if frozen is None else frozen
    is_bagged = wave[:, features.MEAN] > salvage.HIGHEST_BEAT_MEAN_MMHG
    impossible = impossible | frozen | is_bagged
    classes = np.where(frozen | (is_bagged & (classes == CLEAN)), np.float32(OTHER), classes)
    abp, cut = (
        np.ascontiguousarray(pulses.trace.samples, np.float32),
        cut_at_heartbeats(pulses, episodes, heartbeats),
    )
    standing = salvage.standing_peaks(abp, cut.bounds, cut.pressures, cut.moments != NO_BEAT)
    beat_seconds = features.beat_seconds(cut.bounds + READER_MARGIN)
    verdicts = salvage.beat_verdicts(outputs, impossible, cut, beat_seconds, standing)
    verdicts[salvage.stuck_beats(abp, cut) & ~standing[:, None]] = 0
    medians, tenths = salvage.salvaged_medians(
        outputs, wave, impossible, cut, beat_seconds, verdicts, pulses.episodes.bounds
    )
    wanted = (
        (tenths <= RESTORED_UP_TO_TENTHS) & ((classes == OTHER) | (classes == CLEAN)) & ~(frozen | is_bagged)
    )
    restored, doubts = restored_medians(outputs, features.excess_unit_mmhg(wave), cut, beat_seconds, wanted)
    is_restored = ~np.isnan(restored)
    np.copyto(medians, restored, where=is_restored)
    medians[(tenths == 0) & ~is_restored] = np.nan
    tenths[is_restored] = 0
    pulsing, others_pulsing = _pulsing(heartbeats, pulses.trace.name)
    readings = possible_readings(
        wave, classes, pulsing, others_pulsing, events.arrest | (events.codes == NO_PULSE)
    )
    readings[:, frozen] = np.nan
    # In an arrest the line is not at fault.
    named = np.where(events.arrest & ~np.isnan(readings[1]), np.float32(CLEAN), classes)
    answered = np.minimum(np.arange(len(outputs)) + CLASS_LAG_S, len(outputs) - 1)
    series = {
        "artifact": np.where(np.isnan(abp).reshape(-1, FS_HZ).all(axis=1), np.float32(np.nan), named),
        "next_clean": np.append(recognised.classes[1:] == CLEAN, True).astype(np.float32),
        "fault": line_faults(wave, named, frozen),
        "distorted": (outputs[answered, -1] <= 0).astype(np.float32),
        "pulsing": pulsing.astype(np.float32),
        "moved": salvage.moved_signs(outputs),
    }
    for name, values, intact, doubt, read in zip(PRESSURES, medians, tenths, doubts, readings, strict=True):
        series[f"{name}_read"] = read
        series[f"{name}_intact"] = intact
        series[f"{name}_shift"] = _in_steps(values - pulses.series[name])
        series[f"{name}_doubt"] = _in_steps(doubt + 1 / SHIFT_STEPS_PER_MMHG)
    return Salvaged(cut._replace(pressures=_at_own_foot(abp, cut.bounds, cut.pressures)), verdicts, series)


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
    frozen = {trace.name: frozen_seconds(trace, seam) for trace in traces}
    traces = [without(trace, frozen[trace.name]) for trace in traces]
    channels = [cached(cache, detect, [trace], partial(detect, trace, heart_model, seam)) for trace in traces]
    heartbeats = decide(channels, heart_model, seam)
    classifiers = lead_classifiers(traces, heartbeats, seam, heart_model, cache)
    events = name_events(traces, heartbeats, classifiers, seam)
    sources, lines = [lead.source for lead in analysis.leads], []
    for line in analysis.lines:
        if rate_alone or model is None:
            sources.append(line.source)
            continue
        recognised = cached(
            cache, recognise, [line.pulses, model], partial(recognise, line.pulses, model, seam)
        )
        lines.append(salvage_line(line.pulses, recognised, heartbeats, events, frozen[line.source.name]))
        sources.append(Source(line.source.name, "abp", {**line.source.series, **lines[-1].series}))
    any_frozen = {"frozen": np.any(list(frozen.values()), axis=0).astype(np.float32)}
    sources.append(Source(HEART, "heart", heartbeats.rate_series() | events.series | any_frozen))
    others = [trace for trace in traces if trace.kind != "pleth"]
    if also_without_pleth and 0 < len(others) < len(traces):
        second_pass = seam.within(HEART_WITHOUT_PLETH)
        reduced = decide([each for each in channels if each.kind != "pleth"], heart_model, second_pass)
        own_classifiers = lead_classifiers(others, reduced, second_pass, heart_model)
        own_events = name_events(others, reduced, own_classifiers, second_pass)
        sources.append(Source(HEART_WITHOUT_PLETH, "heart", reduced.rate_series() | own_events.series))
    return Findings(sources, heartbeats, lines, classifiers)
