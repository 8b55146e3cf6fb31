"""The morphogram beside jSQI, wSQI and ψ, as detectors of pressure artifacts in windows of 15 s."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints, Trace
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.methods.alarms.excerpt import is_present, read_excerpt
from workflow_lib.papers.corrupt.abp import Plan, apply_artifact
from workflow_lib.papers.measure.analysis import Lead, Line, analyse_leads, find_pulses, rate_pulses
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.papers.quality.morphogram import judge_morphogram, judge_windows, second_ranges
from workflow_lib.studies.settings import ARTIFACT_DETECTORS, MorphogramSettings

# An artifact is the positive class.
_COUNTS = dict.fromkeys(("tp", "fn", "tn", "fp", "unjudged"), "int")
INJECTED_COLUMNS = {"noise": "str", "level": "float", "detector": "str", **_COUNTS}
LABELLED_COLUMNS = {
    "record": "str",
    "time_s": "float",
    "true_alarm": "bool",
    "detector": "str",
    "artifact": "bool",
    "reason": "str",
    **_COUNTS,
}
EXAMPLE_COLUMNS = {
    "noise": "str",
    "corrupted": "bool",
    "time_s": "float",
    "abp_mmhg": "float",
    "ecg1_mv": "float",
    "ecg2_mv": "float",
}

Rows = list[dict[str, Any]]


def _confusion(calls: Floats, artifact: Bools, clean: Bools) -> dict[str, int]:
    """`calls` is 1 for an artifact, 0 for none and NaN for no verdict."""
    cells = {
        "tp": artifact & (calls == 1),
        "fn": artifact & (calls == 0),
        "tn": clean & (calls == 0),
        "fp": clean & (calls == 1),
        "unjudged": (artifact | clean) & np.isnan(calls),
    }
    return {name: int(np.count_nonzero(cell)) for name, cell in cells.items()}


def _bad_episodes(line: Line, edges: Ints, min_sqi: float) -> dict[str, Ints]:
    """For each index, how many bad episodes end between successive `edges`."""
    ends = line.pulses.episodes.bounds[1:]
    bad = {"jsqi": line.pulses.abnormal, "wsqi": line.wsqi < min_sqi, "psi": line.psi < min_sqi}
    return {name: np.diff(np.searchsorted(ends[flags], edges, "right")) for name, flags in bad.items()}


def _rate(trace: Trace, leads: Sequence[Lead], settings: MeasureSettings) -> Line:
    return rate_pulses(find_pulses(trace, settings), leads, settings)


def _corrupted(noise: str, clean: Floats, plan: Plan, start: int, stop: int) -> Floats:
    """The samples [start, stop) of the corrupted signal, at the cost of the episodes that touch them."""
    touches = (plan.start < stop) & (plan.start + plan.length > start)
    parameters = {name: values[touches] for name, values in plan.parameters.items()}
    part = Plan(plan.start[touches], plan.length[touches], parameters)
    # An artifact's filter looks a little beyond its episode.
    needed = int((part.start + part.length).max(initial=stop)) + 10 * FS_HZ
    return apply_artifact(noise, clean[:needed], part)[start:stop]


def corrupted_samples(plan: Plan, edges: Ints) -> Ints:
    """How many samples between successive `edges` lie in an episode."""
    return np.diff(np.clip(edges[:, None] - plan.start, 0, plan.length).sum(axis=1))


def injected_rows(
    traces: Sequence[Trace],
    plans: Mapping[tuple[str, float], Plan],
    settings: MorphogramSettings = MorphogramSettings(),
    measure_settings: MeasureSettings = MeasureSettings(),
) -> Rows:
    """A row of `INJECTED_COLUMNS` per (noise, level) and detector, for one clean segment's first line.

    The first `max_duration_s` are cut into windows. One is an artifact if `min_artifact_share` of it is
    corrupted, clean if none of it is, and otherwise left out.
    """
    abp = next((trace for trace in traces if trace.kind == "abp"), None)
    if abp is None:
        return []
    size = settings.window_s * FS_HZ
    edges = np.arange(0, min(len(abp.samples), settings.max_duration_s * FS_HZ) + 1, size)
    stop = int(edges[-1])
    if not stop or not plans:
        return []
    ecg = [replace(trace, samples=trace.samples[:stop]) for trace in traces if trace.kind == "ecg"]
    leads = analyse_leads(ecg, measure_settings)
    lead_ranges = [second_ranges(trace.samples.reshape(-1, size)) for trace in ecg]
    rows = []
    for (noise, level), plan in plans.items():
        samples = _corrupted(noise, abp.samples, plan, 0, stop)
        found = judge_windows(samples.reshape(-1, size), lead_ranges, settings)
        line = _rate(replace(abp, samples=samples), leads, measure_settings)
        calls = {"morphogram": found.artifact}
        for name, count in _bad_episodes(line, edges, settings.min_sqi).items():
            calls[name] = np.where(np.isnan(found.saturation), np.nan, count >= settings.bad_episodes)
        share = corrupted_samples(plan, edges) / size
        labels = share >= settings.min_artifact_share, share == 0
        rows += [
            {"noise": noise, "level": float(level), "detector": name, **_confusion(calls[name], *labels)}
            for name in ARTIFACT_DETECTORS
        ]
    return rows


def _judge_all(
    recording: Recording, at_s: float, settings: MorphogramSettings, measure_settings: MeasureSettings
) -> dict[str, tuple[bool | None, str]]:
    excerpt = read_excerpt(recording, at_s, after_s=0)
    traces, at_s = excerpt.traces, excerpt.at_s
    verdict = judge_morphogram(traces, at_s, settings)
    calls = dict.fromkeys(ARTIFACT_DETECTORS, (verdict.artifact, verdict.reason))
    lines = [t for t in traces if t.kind == "abp" and is_present(t, at_s - settings.window_s, at_s)]
    if lines:
        leads = analyse_leads([trace for trace in traces if trace.kind == "ecg"], measure_settings)
        edges = round(at_s * FS_HZ) - np.array([settings.window_s * FS_HZ, 0])
        counts = _bad_episodes(_rate(lines[0], leads, measure_settings), edges, settings.min_sqi)
        for name, (count,) in counts.items():
            calls[name] = bool(count >= settings.bad_episodes), f"bad episodes in the window: {count}"
            if edges[0] < 0 and count < settings.bad_episodes:
                calls[name] = None, "the window begins before the record"
    return calls


def labelled_rows(
    recording: Recording,
    alarms: Iterable[Mapping[str, Any]],
    settings: MorphogramSettings = MorphogramSettings(),
    measure_settings: MeasureSettings = MeasureSettings(),
) -> Rows:
    """A row of `LABELLED_COLUMNS` per pressure alarm (time_s, true) and detector; no later sample is read."""
    rows = []
    for alarm in alarms:
        true = alarm.get("true")
        labels = np.array([true is not None and not true]), np.array([bool(true)])
        for name, (artifact, reason) in _judge_all(
            recording, alarm["time_s"], settings, measure_settings
        ).items():
            rows.append(
                {
                    "record": recording.name,
                    "time_s": float(alarm["time_s"]),
                    "true_alarm": true,
                    "detector": name,
                    "artifact": artifact,
                    "reason": reason,
                    **_confusion(np.array([artifact], float), *labels),
                }
            )
    return rows


def example_rows(
    traces: Sequence[Trace], plan: Plan, noise: str, settings: MorphogramSettings = MorphogramSettings()
) -> Rows:
    """A row of `EXAMPLE_COLUMNS` per sample of one window, without and with the plan's longest episode."""
    abp = next((trace.samples for trace in traces if trace.kind == "abp"), np.empty(0))
    size = settings.window_s * FS_HZ
    if not len(plan.start) or len(abp) < size:
        return []
    # Most artifacts are at their worst when they end; a little of the recovery gives the contrast.
    longest = plan.length.argmax()
    stop = int(np.clip(plan.start[longest] + plan.length[longest] + size // 5, size, len(abp)))
    window = slice(stop - size, stop)
    leads = [trace.samples[window] for trace in traces if trace.kind == "ecg"]
    leads = [*(lead for lead in leads if not np.isnan(lead).all()), *np.full((2, size), np.nan)][:2]
    pressures = {False: abp[window], True: _corrupted(noise, abp, plan, window.start, stop)}
    return [
        {
            "noise": noise,
            "corrupted": corrupted,
            "time_s": n / FS_HZ,
            **{
                name: None if np.isnan(value) else round(float(value), 4)
                for name, value in zip(("abp_mmhg", "ecg1_mv", "ecg2_mv"), values, strict=True)
            },
        }
        for corrupted, pressure in pressures.items()
        for n, values in enumerate(zip(pressure, *leads, strict=True))
    ]
