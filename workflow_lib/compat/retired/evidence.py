"""The evidence for ROBUST and SMOOTH, in the forms that it had before the heartbeats."""

import numpy as np

from workflow_lib.compat.retired.lines import salvage_line, salvaged_medians
from workflow_lib.compat.retired.pleth import pleth_source
from workflow_lib.core.cache import Cache
from workflow_lib.core.carried_state import ONE_PIECE, CarriedState
from workflow_lib.core.signals import Bools, Floats, Ints
from workflow_lib.core.sources import Measurements, Source
from workflow_lib.papers.measure.analysis import Analysis, Pulses
from workflow_lib.robust import evidence
from workflow_lib.robust.estimate.heart_rate import observed_rate
from workflow_lib.robust.heart.beats import decide
from workflow_lib.robust.heart.channel_evidence import detect
from workflow_lib.robust.heart.event_names import Events
from workflow_lib.robust.heart.model import load_heart_model
from workflow_lib.robust.recognition import salvage
from workflow_lib.robust.recognition.cut import NO_BEAT, Cut
from workflow_lib.robust.recognition.features import ENDS_IN_PULSE
from workflow_lib.robust.recognition.model import Model
from workflow_lib.robust.recognition.recognise import recognise
from workflow_lib.robust.settings import RobustSettings


def agreed_rate(measurements: Measurements, settings: RobustSettings) -> Floats:
    """Rows: the heart rate, 1 where it is trusted, and its variance in bpm²."""
    rate = observed_rate(measurements, settings)
    return np.array([rate.bpm, rate.trusted, rate.variance], np.float32)


def line_evidence(pulses: Pulses, model: Model, seam: CarriedState = ONE_PIECE) -> dict[str, Floats]:
    """The series of one line, cut at the heartbeats that it shows by itself."""
    heart_model, own = load_heart_model(), seam.within(pulses.trace.name)
    heartbeats = decide([detect(pulses.trace, heart_model, own)], heart_model, own)
    recognised = recognise(pulses, model, seam)
    return salvage_line(pulses, recognised, heartbeats, Events.from_series({}, len(recognised.wave))).series


def with_evidence(
    analysis: Analysis, model: Model, seam: CarriedState = ONE_PIECE, cache: Cache | None = None
) -> list[Source]:
    """The sources of `examine`, and one for each photoplethysmogram."""
    if not (analysis.leads or analysis.lines or analysis.pleths):
        return []
    sources = evidence.examine(analysis, model, None, seam, cache, also_without_pleth=True).sources
    own = len(analysis.sources)
    return [*sources[:own], *map(pleth_source, analysis.pleths), *sources[own:]]


def _is_pulse(bounds: Ints, beats: Floats) -> Bools:
    return np.r_[True, beats[:, ENDS_IN_PULSE] > 0][: len(bounds)]


def uncut_peaks(abp: Floats, bounds: Ints, beats: Floats) -> Bools:
    """`salvage.standing_peaks` of the papers' episodes."""
    return salvage.standing_peaks(abp, bounds, beats, _is_pulse(bounds, beats))


def intact_medians(
    outputs: Floats,
    wave: Floats,
    impossible: Bools,
    bounds: Ints,
    beat_seconds: Ints,
    beats: Floats,
    uncut: Bools,
) -> Floats:
    """`salvaged_medians` of the papers' episodes."""
    moments = np.where(_is_pulse(bounds, beats), 0, NO_BEAT)
    cut = Cut(bounds, np.zeros_like(moments), moments, beats[:, :3].copy(), np.ones(len(beats), bool))
    verdicts = salvage.beat_verdicts(outputs, impossible, cut, beat_seconds, uncut)
    return salvaged_medians(outputs, wave, impossible, cut, beat_seconds, verdicts, cut.bounds)
