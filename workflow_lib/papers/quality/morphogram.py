"""The morphogram test for pressure artifacts: a real event disturbs the ECG too, an artifact does not.

A rule's result is 1 (it fires), 0 (it does not) or NaN (it cannot be judged).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Trace

EQUAL_MMHG = 1e-3  # above the rounding that resampling leaves on a flat line, below any converter's step


class Thresholds(Protocol):
    """The part of `studies.settings.MorphogramSettings` that the rules read."""

    @property
    def window_s(self) -> int: ...
    @property
    def ecg_ratio(self) -> float: ...
    @property
    def abp_ratio(self) -> float: ...
    @property
    def saturation_samples(self) -> int: ...
    @property
    def damped_range_mmhg(self) -> float: ...
    @property
    def damped_samples(self) -> int: ...


class Findings(NamedTuple):
    """One entry per window; `abp_ratios` has a row for each of the two leads."""

    artifact: Floats
    area: Floats
    saturation: Floats
    overdamping: Floats
    ecg_ratio: Floats
    abp_ratios: Floats
    leads: Floats


@dataclass(frozen=True)
class MorphogramVerdict:
    """None stands for what could not be judged or measured."""

    artifact: bool | None
    area: bool | None
    saturation: bool | None
    overdamping: bool | None
    ecg_ratio: float | None
    abp_ratios: tuple[float | None, ...]
    reason: str


@kernel
def stays_within(windows: Floats, length: int, spread: float) -> Bools:
    """For each row, whether some `length` valid samples in a row span less than `spread`."""
    found = np.zeros(len(windows), np.bool_)
    for row, samples in enumerate(windows):
        start = 0
        while start + length <= len(samples) and not found[row]:
            # Going backwards, the first sample that breaks the run also tells where the next can start.
            n = start + length - 1
            low = high = samples[n]
            while n >= start and not np.isnan(samples[n]):
                low, high = min(low, samples[n]), max(high, samples[n])
                if high - low >= spread:
                    break
                n -= 1
            found[row], start = n < start, n + 1
    return found


@kernel
def second_ranges(windows: Floats) -> Floats:
    """[window, second]: the side of that second's rectangle; NaN if it has no valid sample."""
    ranges = np.empty((len(windows), windows.shape[1] // FS_HZ), np.float32)
    for row in range(len(windows)):
        for second in range(ranges.shape[1]):
            low, high = np.float32(np.inf), np.float32(-np.inf)
            samples = windows[row, second * FS_HZ : (second + 1) * FS_HZ]
            for n in range(len(samples)):
                low = samples[n] if samples[n] < low else low
                high = samples[n] if samples[n] > high else high
            ranges[row, second] = high - low if high >= low else np.nan
    return ranges


def area_ratio(x_ranges: Floats, y_ranges: Floats) -> Floats:
    """(largest - smallest) / smallest of each window's rectangles; infinite if only some have no area."""
    areas = x_ranges * y_ranges
    smallest = areas.min(axis=-1)
    with np.errstate(divide="ignore", invalid="ignore"):
        return (areas.max(axis=-1) - smallest) / smallest


def _test(values: Floats, fires: Bools) -> Floats:
    return np.where(np.isnan(values), np.nan, fires)


def judge_windows(abp_mmhg: Floats, lead_ranges: Sequence[Floats], thresholds: Thresholds) -> Findings:
    """Judge each row of `abp_mmhg` beside the `second_ranges` of the first two leads that are alive in it."""
    abp_mmhg = np.array(abp_mmhg, np.float32)
    abp_ranges = second_ranges(abp_mmhg)
    absent = np.full_like(abp_ranges, np.nan)
    leads = np.array([*lead_ranges, absent, absent])
    alive = leads.max(axis=2) > 0  # neither flat throughout nor with a second missing
    leads[~alive] = np.nan
    pair = np.take_along_axis(leads, np.argsort(~alive, axis=0, kind="stable")[:2, :, None], axis=0)
    ecg_ratio, abp_ratios = area_ratio(pair[0], pair[1]), area_ratio(abp_ranges, pair)
    terms = np.vstack(
        [
            _test(ecg_ratio, ecg_ratio < thresholds.ecg_ratio),
            _test(abp_ratios, abp_ratios > thresholds.abp_ratio),
        ]
    )
    # One term that fails settles the conjunction, so a single lead can clear a window but not condemn it.
    area = np.where((terms == 0).any(axis=0), 0, terms.min(axis=0))
    any_pressure = np.fmax.reduce(abp_ranges, axis=1)
    saturation = _test(any_pressure, stays_within(abp_mmhg, thresholds.saturation_samples + 1, EQUAL_MMHG))
    overdamping = _test(
        any_pressure, stays_within(abp_mmhg, thresholds.damped_samples, float(thresholds.damped_range_mmhg))
    )
    rules = np.array([area, saturation, overdamping])
    artifact = np.where((rules == 1).any(axis=0), 1, rules.max(axis=0))
    return Findings(artifact, area, saturation, overdamping, ecg_ratio, abp_ratios, alive.sum(axis=0))


def _window_before(samples: Floats, at_s: float, window_s: int) -> Floats:
    index = np.arange(-window_s * FS_HZ, 0) + round(at_s * FS_HZ)
    inside = (index >= 0) & (index < len(samples))
    window = np.full((1, len(index)), np.nan, np.float32)
    window[0, inside] = samples[index[inside]]
    return window


def _reason(rules: dict[str, bool | None], leads: int) -> str:
    if rules["saturation"] is None:
        return "no ABP signal in the window"
    if fired := [name for name, result in rules.items() if result]:
        return f"artifact by the {' and '.join(fired)} rule{('s' if len(fired) > 1 else '')}"
    if rules["area"] is not None:
        return "no rule fires" + (
            "; the pressure is steady beside the only usable ECG lead" if leads == 1 else ""
        )
    if leads == 1:
        cause = "with one usable ECG lead the area rule cannot tell an artifact from a real change"
    else:
        cause = "the area rule needs " + ("pressure in every second" if leads else "a usable ECG lead")
    return f"neither saturated nor overdamped; {cause}"


def judge_morphogram(traces: Sequence[Trace], at_s: float, thresholds: Thresholds) -> MorphogramVerdict:
    """Judge the window before `at_s` on the first arterial line that has samples in it."""
    lines, leads = (
        [_window_before(trace.samples, at_s, thresholds.window_s) for trace in traces if trace.kind == kind]
        for kind in ("abp", "ecg")
    )
    nothing = _window_before(np.empty(0), at_s, thresholds.window_s)
    abp = next((line for line in lines if not np.isnan(line).all()), nothing)
    found = judge_windows(abp, [second_ranges(lead) for lead in leads], thresholds)
    artifact, area, saturation, overdamping = (
        None if np.isnan(rule[0]) else bool(rule[0]) for rule in found[:4]
    )
    ecg_ratio, *abp_ratios = (
        None if np.isnan(ratio) else float(ratio) for ratio in (found.ecg_ratio[0], *found.abp_ratios[:, 0])
    )
    rules = {"area": area, "saturation": saturation, "overdamping": overdamping}
    reason = _reason(rules, int(found.leads[0]))
    return MorphogramVerdict(artifact, area, saturation, overdamping, ecg_ratio, tuple(abp_ratios), reason)
