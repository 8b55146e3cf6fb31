"""The signal abnormality index beat by beat, and its sensitivity to each threshold (Sun et al. 2006)."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from workflow_lib.core.signals import FS_HZ, Floats, Ints
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.methods.chunks import CHUNK_S, ChunkDriver
from workflow_lib.papers.beats.features import Features
from workflow_lib.papers.beats.wabp import onsets_from_slope, pressure_slope
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.papers.quality.abnormal_beats import features_between
from workflow_lib.papers.quality.jsqi import CRITERIA, jsqi, jsqi_flags
from workflow_lib.papers.quality.settings import JsqiSettings
from workflow_lib.studies.settings import AbnormalitySettings

ABNORMALITY_COLUMNS = {
    "record": "str",
    "channel": "str",
    "criterion": "str",
    "beats": "int",
    "flagged": "int",
}
SENSITIVITY_COLUMNS = {
    "record": "str",
    "channel": "str",
    "threshold": "str",
    "scale": "float",
    "value": "float",
    "beats": "int",
    "flagged": "int",
    "flagged_any": "int",
}

Rows = list[dict[str, Any]]


def _beats_in_chunks(
    recording: Recording, max_hours: float | None, settings: MeasureSettings, chunk_s: int
) -> Iterator[tuple[str, Features, slice]]:
    """Each line's beats piece by piece. The slice leaves out a first beat that is there for the jumps."""
    if not (spans := recording.spans("abp")):
        return
    start_s, stop_s = spans[0][0], spans[-1][1]
    if max_hours is not None:
        stop_s = min(stop_s, start_s + max(round(max_hours * 3600), 1))
    last_onset: dict[str, Ints] = defaultdict(lambda: np.empty(0, np.int64))
    last_beat: dict[str, Floats] = defaultdict(lambda: np.empty((len(Features._fields), 0), np.float32))
    chunks = ChunkDriver(recording, settings, kinds=("abp",)).samples(start_s, stop_s, chunk_s)
    for origin_s, kept, traces, carried in chunks:
        origin = origin_s * FS_HZ
        for trace in traces:
            name, slope = trace.name, pressure_slope(trace.samples)
            found = onsets_from_slope(slope, settings.wabp, carried.of(name))
            first, stop = np.searchsorted(found, [kept.start * FS_HZ, kept.stop * FS_HZ])
            onsets = np.concatenate([last_onset[name] - origin, found[first:stop]])
            table = np.hstack([last_beat[name], features_between(trace.samples, slope, onsets)])
            yield name, Features(*table), slice(last_beat[name].shape[1], None)
            last_onset[name], last_beat[name] = onsets[-1:] + origin, table[:, -1:]


def thresholds(settings: JsqiSettings) -> dict[str, float]:
    """The eleven thresholds of Table 6. The noise limit is the size of the mean fall, in mmHg/s."""
    return {
        "systolic": settings.max_systolic_mmhg,
        "diastolic": settings.min_diastolic_mmhg,
        "mean_min": settings.mean_mmhg[0],
        "mean_max": settings.mean_mmhg[1],
        "rate_min": settings.rate_bpm[0],
        "rate_max": settings.rate_bpm[1],
        "pulse_pressure": settings.min_pulse_mmhg,
        "noise": settings.max_fall_mmhg_per_s,
        "systolic_jump": settings.systolic_jump_mmhg,
        "diastolic_jump": settings.diastolic_jump_mmhg,
        "period_jump": settings.period_jump_s,
    }


def _jump(values: Floats) -> Floats:
    return np.abs(np.diff(values, prepend=values[:1]))


def _scaled_counts(beats: Features, own: slice, settings: JsqiSettings, scales: tuple[float, ...]) -> Ints:
    """[threshold, scale]: the beats that it flags alone, and those flagged with the others as they are."""
    rate_bpm = 60 / beats.period_s
    tests = {
        "systolic": (beats.ps_mmhg, np.greater),
        "diastolic": (beats.pd_mmhg, np.less),
        "mean_min": (beats.mean_mmhg, np.less),
        "mean_max": (beats.mean_mmhg, np.greater),
        "rate_min": (rate_bpm, np.less),
        "rate_max": (rate_bpm, np.greater),
        "pulse_pressure": (beats.ps_mmhg - beats.pd_mmhg, np.less),
        "noise": (-beats.mean_fall_mmhg_per_s, np.greater),
        "systolic_jump": (_jump(beats.ps_mmhg), np.greater),
        "diastolic_jump": (_jump(beats.pd_mmhg), np.greater),
        "period_jump": (_jump(beats.period_s), np.greater),
    }
    flags = np.array(
        [
            tests[name][1](tests[name][0][own], (limit * np.array(scales)).astype(np.float32)[:, None])
            for name, limit in thresholds(settings).items()
        ]
    )
    usual = flags[:, scales.index(1)]
    by_others = (usual.sum(axis=0) > usual) | np.isnan(beats.mean_mmhg[own])
    return np.stack([flags.sum(axis=2), (flags | by_others[:, None]).sum(axis=2)], axis=2)


def abnormality_tables(
    recording: Recording,
    settings: AbnormalitySettings = AbnormalitySettings(),
    measure_settings: MeasureSettings = MeasureSettings(),
    chunk_s: int = CHUNK_S,
) -> tuple[Rows, Rows]:
    """A row per line and criterion, and a row per line, threshold and scale; in bounded memory.

    For the criterion "any", flagged / beats is the cSAI. A threshold's `flagged` applies it alone, as Table 6
    and Figure 3 do; `flagged_any` keeps the others on.
    """
    rules = measure_settings.jsqi
    beats: dict[str, int] = defaultdict(int)
    flagged: dict[str, Any] = defaultdict(int)
    scaled: dict[str, Any] = defaultdict(int)
    for name, features, own in _beats_in_chunks(recording, settings.max_hours, measure_settings, chunk_s):
        flags = jsqi_flags(features, rules)
        beats[name] += len(features.period_s[own])
        flagged[name] += np.array([np.count_nonzero(flag[own]) for flag in (*flags.values(), jsqi(flags))])
        scaled[name] += _scaled_counts(features, own, rules, settings.scales)
    by_criterion = [
        {"record": recording.name, "channel": name, "criterion": criterion, "beats": total, "flagged": count}
        for name, total in beats.items()
        for criterion, count in zip((*CRITERIA, "any"), flagged[name].tolist(), strict=True)
    ]
    by_threshold = [
        {
            "record": recording.name,
            "channel": name,
            "threshold": threshold,
            "scale": float(scale),
            "value": float(scale * limit),
            "beats": total,
            "flagged": alone,
            "flagged_any": together,
        }
        for name, total in beats.items()
        for (threshold, limit), counts in zip(thresholds(rules).items(), scaled[name].tolist(), strict=True)
        for scale, (alone, together) in zip(settings.scales, counts, strict=True)
    ]
    return by_criterion, by_threshold
