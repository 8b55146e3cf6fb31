"""From waveforms to beats, quality and per-second values, as Li et al. (2008, 2009) do it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from workflow_lib.core.cache import Cache, cached
from workflow_lib.core.carried_state import ONE_PIECE, CarriedState
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints, Trace
from workflow_lib.core.sources import Source
from workflow_lib.papers.beats.df import detect_df
from workflow_lib.papers.beats.features import beat_features, cut_episodes
from workflow_lib.papers.beats.lt import detect_lt
from workflow_lib.papers.beats.wabp import onsets_from_slope, pressure_slope
from workflow_lib.papers.beats.windows import HALF_WINDOW_S, heart_rate_bpm, window_medians
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.papers.quality.ecg_sqi import ecg_sqi
from workflow_lib.papers.quality.jsqi import jsqi, jsqi_flags
from workflow_lib.papers.quality.wsqi import Episodes, QrsContext, wsqi

# A very sick patient can fail these two for hours, so wSQI may learn from beats that do.
_LEARNING_IGNORES = ("mean", "pulse_pressure")


@dataclass(frozen=True)
class Lead:
    """An ECG lead with its QRS marks (sample numbers) and per-second series."""

    trace: Trace
    df: Ints
    lt: Ints
    source: Source


@dataclass(frozen=True)
class Pulses:
    """What a pressure wave yields without the ECG."""

    trace: Trace
    slope: Floats
    onsets: Ints
    episodes: Episodes
    abnormal: Bools
    """jSQI per episode; an episode that is no whole beat counts as flagged."""
    series: dict[str, Floats]


@dataclass(frozen=True)
class Line:
    """An arterial line with its quality per episode and its per-second series."""

    pulses: Pulses
    wsqi: Floats
    psi: Floats
    source: Source


@dataclass(frozen=True)
class Analysis:
    leads: list[Lead]
    lines: list[Line]
    pleths: list[Trace]
    other_pulses: Sequence[Trace] = ()

    @property
    def sources(self) -> list[Source]:
        return [*(lead.source for lead in self.leads), *(line.source for line in self.lines)]


def analyse_leads(
    traces: Sequence[Trace], settings: MeasureSettings, seam: CarriedState = ONE_PIECE
) -> list[Lead]:
    """Analyse ECG leads together, since each one's quality depends on the others."""
    marks = [
        detect_df(trace.samples, settings.df, seam.of(trace.name), bool(settings.causal)) for trace in traces
    ]
    leads = []
    for index, (trace, df) in enumerate(zip(traces, marks, strict=True)):
        lt = detect_lt(trace.samples, settings.lt, seam.of(trace.name), bool(settings.causal))
        series = {
            "hr": heart_rate_bpm(df, trace.samples),
            "hr_lt": heart_rate_bpm(lt, trace.samples),
            "sqi": ecg_sqi(trace.samples, df, lt, marks[:index] + marks[index + 1 :], settings.ecg_sqi),
        }
        leads.append(Lead(trace, df, lt, Source(trace.name, "ecg", series)))
    return leads


def find_pulses(trace: Trace, settings: MeasureSettings, seam: CarriedState = ONE_PIECE) -> Pulses:
    abp, seam = trace.samples, seam.of(trace.name)
    slope = pressure_slope(abp)
    onsets = onsets_from_slope(slope, settings.wabp, seam, bool(settings.causal))
    bounds, is_onset = cut_episodes(onsets, len(abp), seam)
    features = beat_features(abp, slope, bounds)
    flags = jsqi_flags(features, settings.jsqi)
    whole = is_onset[:-1] & is_onset[1:] & ~np.isnan(features.mean_mmhg)
    plausible = whole & ~jsqi({name: flag for name, flag in flags.items() if name not in _LEARNING_IGNORES})
    seconds = len(abp) // FS_HZ
    # Below 30 bpm, wSQI's limit of 2 s cuts each beat in two. The rest of a diastole has no systolic peak.
    tails = np.flatnonzero(is_onset[:-2] & ~is_onset[1:-1] & is_onset[2:]) + 1
    highest, mean = features.max_mmhg.copy(), features.mean_mmhg.copy()
    highest[tails] = mean[tails] = np.nan
    series = {
        "sbp": window_medians(bounds, highest, seconds),
        "mbp": window_medians(bounds, mean, seconds),
        "dbp": window_medians(bounds, features.min_mmhg, seconds),
        "hr": heart_rate_bpm(onsets, abp),
    }
    episodes = Episodes(bounds, features, is_onset[1:], plausible)
    return Pulses(trace, slope, onsets, episodes, ~whole | jsqi(flags), series)


def _qrs_context(leads: Sequence[Lead], seconds: int, min_sqi: float, causal: bool) -> QrsContext:
    """Each second uses the first lead that is good enough, so that the delay keeps one origin."""
    lead_by_second = np.full(max(seconds, 1), -1)
    for index, lead in reversed(list(enumerate(leads))):
        lead_by_second[:seconds][lead.source.series["sqi"] >= np.float32(min_sqi)] = index
    if causal:  # by the window that ends at the pulse, and not the one around it
        lead_by_second = lead_by_second[np.maximum(np.arange(len(lead_by_second)) - HALF_WINDOW_S, 0)]
    marks = [np.empty(0, np.int64), *(lead.df for lead in leads)]
    return QrsContext(np.concatenate(marks), np.cumsum([len(lead) for lead in marks]), lead_by_second)


def rate_pulses(
    pulses: Pulses, leads: Sequence[Lead], settings: MeasureSettings, seam: CarriedState = ONE_PIECE
) -> Line:
    """wSQI with its ECG step, and ψ (Li et al. 2009, Eq. 5)."""
    trace = pulses.trace
    seconds = len(trace.samples) // FS_HZ
    context = _qrs_context(leads, seconds, settings.wsqi.min_ecg_sqi, bool(settings.causal))
    scores = wsqi(trace.samples, pulses.episodes, context, settings.wsqi, seam.of(trace.name))
    psi = np.where(pulses.abnormal, scores * np.float32(settings.wsqi.jsqi_penalty), scores)
    per_second = window_medians(pulses.episodes.bounds, psi, seconds)
    per_second[np.isnan(pulses.series["sbp"])] = np.nan
    return Line(pulses, scores, psi, Source(trace.name, "abp", {**pulses.series, "sqi": per_second}))


def with_pulses(leads: list[Lead], lines: list[Line], traces: Sequence[Trace]) -> Analysis:
    """The analysis, with those of the traces that the papers' methods leave aside."""
    pleths, others = ([trace for trace in traces if trace.kind == kind] for kind in ("pleth", "pulse"))
    return Analysis(leads, lines, pleths, others)


def analyse(
    traces: Sequence[Trace],
    settings: MeasureSettings = MeasureSettings(),
    seam: CarriedState = ONE_PIECE,
    cache: Cache | None = None,
) -> Analysis:
    """Beats, quality and per-second values of traces that cover the same whole seconds."""
    ecg = [trace for trace in traces if trace.kind == "ecg"]
    leads = cached(cache, analyse_leads, ecg, partial(analyse_leads, ecg, settings, seam))
    pulses = (
        cached(cache, find_pulses, [trace], partial(find_pulses, trace, settings, seam))
        for trace in traces
        if trace.kind == "abp"
    )
    return with_pulses(leads, [rate_pulses(each, leads, settings, seam) for each in pulses], traces)
