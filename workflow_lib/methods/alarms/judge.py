"""The verdict on an alarm: ROBUST's (docs/heartbeats.md), or that of Li et al. 2009 (docs/studies.md)."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import EVERY_KIND
from workflow_lib.core.sources import Measurements
from workflow_lib.inputs.records.pace import too_fast_reason as too_fast
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.methods.alarms.excerpt import HISTORY_S, is_present, read_excerpt
from workflow_lib.methods.alarms.settings import ALARM_METHODS, ALARM_TYPES, RATE_ALARM_TYPES, AlarmSettings
from workflow_lib.methods.chunks import ChunkDriver
from workflow_lib.methods.estimate import estimate
from workflow_lib.methods.measure import measure
from workflow_lib.papers.alarm_rates import extreme_measurements
from workflow_lib.papers.estimate.settings import GateSettings
from workflow_lib.papers.measure.analysis import Analysis
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.robust.alarms.verdict import judge_window
from workflow_lib.robust.alarms.window import AlarmWindow
from workflow_lib.robust.evidence import examine
from workflow_lib.robust.heart.model import HeartModel
from workflow_lib.robust.settings import EstimateSettings

AFTER_S = 3  # the papers' epoch of 20 s has the alarm at 17 s

ALARM_COLUMNS = {
    "record": "str",
    "time_s": "float",
    "type": "str",
    "true_alarm": "bool",
    "method": "str",
    "has_abp": "bool",
    "suppress": "bool",
    "hr": "float",
    "reason": "str",
    "event": "str",
}


@dataclass(frozen=True)
class Verdict:
    """What `alarm` decided.

    Attributes
    ----------
    suppress : bool
        True if the alarm is false.
    hr : float or None
        The most alarming rate around the alarm in bpm, if one could be measured.
    reason : str
        Why, in a few words.
    """

    suppress: bool
    hr: float | None
    reason: str


class _Variant(NamedTuple):
    kinds: tuple[str, ...]
    method: str
    gated: bool = True


_VARIANTS = {
    "FUSE": _Variant(("ecg", "abp"), "FUSE"),
    "ABP": _Variant(("abp",), "KF"),
    "ECG": _Variant(("ecg",), "KF"),
    "SH": _Variant(("abp",), "SH"),
    "SH_NOSQI": _Variant(("abp",), "SH", gated=False),
}


def can_judge(method: str, alarm_type: str) -> bool:
    return method not in _VARIANTS or alarm_type in RATE_ALARM_TYPES


class _Case:
    """One alarm, read and analysed once for all methods."""

    def __init__(
        self,
        recording: Recording,
        alarm_type: str,
        at_s: float,
        settings: AlarmSettings,
        measure_settings: MeasureSettings,
        heart_model: HeartModel | None,
    ) -> None:
        if alarm_type not in ALARM_TYPES:
            raise InputError(f"unknown alarm type {alarm_type!r}; choose from {', '.join(ALARM_TYPES)}")
        self.alarm_type, self.settings, self.measure_settings = alarm_type, settings, measure_settings
        self.slowest = alarm_type == "bradycardia"
        self.limit_bpm = settings.bradycardia_bpm if self.slowest else settings.tachycardia_bpm
        self.recording, self.at_s, self.heart_model = recording, at_s, heart_model
        self.excerpt = read_excerpt(recording, at_s, AFTER_S)
        stop_s = self.excerpt.at_s
        self.present = [t for t in self.excerpt.traces if is_present(t, stop_s - settings.before_s, stop_s)]

    @cached_property
    def window(self) -> AlarmWindow | None:
        """Read anew, since the reader's filters would let later samples into the last ones."""
        visible = self.recording.until(self.at_s)
        if not (visible.duration_s and (visible.channels or visible.pulse_channels)):
            return None
        history_s = range(max(visible.duration_s - HISTORY_S, 0), visible.duration_s)
        examiner = partial(examine, model=None, heart_model=self.heart_model)
        chunk = ChunkDriver(visible, MeasureSettings(), examiner, EVERY_KIND).chunk(history_s, history_s)
        return AlarmWindow(chunk.findings, self.excerpt.at_s)

    @cached_property
    def _too_fast_bpm(self) -> float | None:
        return self.recording.until(self.at_s).inhuman_rate_bpm()

    @cached_property
    def analysis(self) -> Analysis:
        return measure(self.present, self.measure_settings).analysis

    @cached_property
    def measurements(self) -> Measurements:
        return extreme_measurements(self.analysis, self.slowest, self.excerpt.end)

    def judge(self, method: str, estimate_settings: EstimateSettings) -> Verdict:
        if method not in ALARM_METHODS:
            raise InputError(f"unknown alarm method {method!r}; choose from {', '.join(ALARM_METHODS)}")
        if not can_judge(method, self.alarm_type):
            raise InputError(
                f"{method} judges only {' and '.join(RATE_ALARM_TYPES)}, as its paper does; "
                f"use ROBUST for {self.alarm_type}"
            )
        if self._too_fast_bpm:
            return Verdict(False, None, too_fast(self._too_fast_bpm))
        if method in _VARIANTS:
            return self._judge_published(_VARIANTS[method], estimate_settings)
        return Verdict(*judge_window(self.window, self.excerpt.at_s, self.alarm_type, self.limit_bpm))

    def _judge_published(self, variant: _Variant, settings: EstimateSettings) -> Verdict:
        needed, before_s = " or ".join(kind.upper() for kind in variant.kinds), self.settings.before_s
        if not any(trace.kind in variant.kinds for trace in self.present):
            return Verdict(False, None, f"no {needed} signal before the alarm")
        alarm = math.ceil(self.excerpt.at_s)
        if alarm <= before_s:
            return Verdict(False, None, f"the record has no more than {before_s} s before the alarm")
        # Four intervals of a steady pulse give the same rate for minutes, which is no stuck channel.
        never_s = self.measurements.seconds + 1
        settings = replace(settings, fusion=replace(settings.fusion, stuck_after_s=never_s))
        # One step an epoch could pass over the few seconds that raised the alarm.
        settings = replace(settings, kalman=replace(settings.kalman, update="second"))
        if not variant.gated:
            settings = replace(settings, gate=GateSettings(min_sqi=0.0))
        # The rate at index t is known at the end of second t.
        judged, min_sqi = slice(alarm - before_s - 1, None), settings.gate.min_sqi
        used = [
            (centred, source)
            for centred, source in zip(self.analysis.sources, self.measurements.sources, strict=True)
            if source.kind in variant.kinds
        ]
        channel_rates = [
            (source.name, source.series["hr"][judged])
            for centred, source in used
            if not variant.gated or (centred.series["sqi"][alarm - before_s : alarm + 1] >= min_sqi).all()
        ]
        if not channel_rates:
            return Verdict(
                False, None, f"no {needed} channel kept a quality of {min_sqi:g} in the {before_s} s before"
            )
        names = [name for name, rates in channel_rates if not np.isnan(rates).any()]
        estimates = estimate(
            Measurements(self.measurements.seconds, tuple(source for _, source in used)),
            variant.method,
            settings,
        )
        rates = next(each.values for each in estimates if each.variable == "hr")[judged]
        if not names or np.isnan(rates).any():
            return Verdict(False, None, f"too few {needed} beats to measure a rate")
        return self._verdict(rates.min() if self.slowest else rates.max(), names if variant.gated else [])

    def _verdict(self, hr: float, good_channels: list[str]) -> Verdict:
        margin_bpm = self.settings.margin_bpm
        safe_bpm = self.limit_bpm + margin_bpm if self.slowest else self.limit_bpm - margin_bpm
        suppress = bool(hr > safe_bpm if self.slowest else hr < safe_bpm)
        if suppress:
            finding = f"the rate stayed {'above' if self.slowest else 'below'} {safe_bpm:g} bpm"
        else:
            finding = f"the rate {'fell' if self.slowest else 'rose'} to {hr:.0f} bpm"
        quality = f"good quality in {', '.join(good_channels)}" if good_channels else "quality not checked"
        return Verdict(suppress, round(float(hr), 1), f"{finding}; {quality}")


def judge_alarm(
    recording: Recording,
    alarm_type: str,
    at_s: float,
    method: str = "FUSE",
    alarm_settings: AlarmSettings = AlarmSettings(),
    measure_settings: MeasureSettings = MeasureSettings(),
    estimate_settings: EstimateSettings = EstimateSettings(),
    heart_model: HeartModel | None = None,
) -> Verdict:
    """Judge an alarm from at most 300 s before it; the papers' methods read 3 s more. In doubt, it stands."""
    case = _Case(recording, alarm_type, at_s, alarm_settings, measure_settings, heart_model)
    return case.judge(method, estimate_settings)


def alarm_rows(
    recording: Recording,
    alarms: Iterable[Mapping[str, Any]],
    methods: Sequence[str] = ALARM_METHODS,
    alarm_settings: AlarmSettings = AlarmSettings(),
    measure_settings: MeasureSettings = MeasureSettings(),
    estimate_settings: EstimateSettings = EstimateSettings(),
    heart_model: HeartModel | None = None,
) -> list[dict[str, Any]]:
    """A row of `ALARM_COLUMNS` per alarm (time_s, type, true) and method that can judge it."""
    rows = []
    for alarm in alarms:
        case = _Case(recording, alarm["type"], alarm["time_s"], alarm_settings, measure_settings, heart_model)
        rows += [
            {
                "record": recording.name,
                "time_s": float(alarm["time_s"]),
                "type": alarm["type"],
                "true_alarm": alarm.get("true"),
                "method": method,
                "has_abp": any(trace.kind == "abp" for trace in case.present),
                **vars(case.judge(method, estimate_settings)),
                "event": case.window.last_event() if method not in _VARIANTS and case.window else None,
            }
            for method in methods
            if can_judge(method, alarm["type"])
        ]
    return rows
