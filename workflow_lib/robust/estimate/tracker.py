"""What ROBUST and SMOOTH share: from observations to ordered values with intervals."""

from dataclasses import replace

import numpy as np

from workflow_lib.core.carried_state import CarriedState
from workflow_lib.core.signals import Bools, Floats
from workflow_lib.core.sources import PRESSURES, VARIABLES, Measurements
from workflow_lib.papers.estimate.result import Estimate
from workflow_lib.robust.estimate.explanations import (
    Bounded,
    follow_arrests,
    give_readings,
    span_open_explanations,
    span_uneven_beats,
)
from workflow_lib.robust.estimate.gaps import unseen_variance, worth_giving
from workflow_lib.robust.estimate.heart_rate import (
    observed_events,
    observed_rate,
    rate_in_events,
    recorder_stopped,
    reported_rate,
)
from workflow_lib.robust.estimate.joint import ALL, RATE_ALONE, Dynamics, Rows, run_filter, run_smoother
from workflow_lib.robust.estimate.observations import Hints, Observations, observe_with_hints
from workflow_lib.robust.recognition.classes import CLEAN, OTHER
from workflow_lib.robust.settings import RobustSettings

DYNAMICS = Dynamics()
# Half of a 95 % interval: standard deviations (the errors have heavy tails), and a floor in mmHg or bpm.
INTERVAL_SDS, INTERVAL_FLOOR = 2.15, 0.25
HIGHEST_MMHG = 350.0
RESTORED_SDS = 1.25  # for each mmHg of a restored value's expected error
# A fault may have moved the held value by this much before it was seen, and a value that it spared by this.
CREPT_IN_MMHG, SPARED_MMHG = 3.0, 0.7


def _dynamics(settings: RobustSettings) -> Dynamics:
    dynamics = DYNAMICS._replace(level_per_s=DYNAMICS.level_per_s * settings.drift_scale**2)
    if settings.without == "relations":
        return dynamics._replace(together=0.0)
    if settings.without == "reversion":
        return dynamics._replace(level_per_s=0.1 * settings.drift_scale**2, swing=0.0)
    return dynamics


def _moments(
    seen: Observations, rows: Rows, dynamics: Dynamics, retrospective: bool, memory: CarriedState
) -> Floats:
    moments, covariances, updates = run_filter(seen, rows, dynamics, retrospective, memory)
    if retrospective:
        run_smoother(rows, moments, covariances, updates, dynamics.swing_s)
    return moments


def _bounds(values: Floats, variances: Floats) -> tuple[Floats, Floats]:
    half_width = INTERVAL_SDS * np.sqrt(np.maximum(variances, 0)) + INTERVAL_FLOOR
    return np.maximum(values - half_width, 0), values + half_width


def _filtered_rate(
    seen: Observations, dynamics: Dynamics, retrospective: bool, memory: CarriedState
) -> Estimate:
    values, variances = _moments(seen, RATE_ALONE, dynamics, retrospective, memory)[:, 0]
    values[~worth_giving(seen.shares[-1] > 0, retrospective, memory)] = np.nan
    return Estimate("all", VARIABLES[-1], values, seen.trusted[-1], *_bounds(values, variances))


def _take_in_restored(values: Floats, variances: Floats, hints: Hints) -> None:
    """After the filter and not in it: their errors last, so that many of them are worth no more than one."""
    where = np.nonzero(hints.doubts)
    own, other = variances[where] + CREPT_IN_MMHG**2, (RESTORED_SDS * hints.doubts[where]) ** 2
    gain, surprise = own / (own + other), hints.restored[where] - values[where]
    values[where] += gain * surprise
    variances[where] = gain * other + gain * (1 - gain) * surprise**2 / INTERVAL_SDS**2


def _pressures(
    seen: Observations,
    hints: Hints,
    is_nameless: Bools,
    settings: RobustSettings,
    retrospective: bool,
    memory: CarriedState,
) -> Bounded:
    values, variances = _moments(seen, ALL, _dynamics(settings), retrospective, memory)[:, :-1]
    variances += settings.drift_scale**2 * unseen_variance(seen.shares[:-1] > 0, retrospective, memory)
    variances += np.float32(SPARED_MMHG**2) * (hints.doubts[0] > 0)
    _take_in_restored(values, variances, hints)
    sbp, mbp, dbp = np.clip(values, 0, HIGHEST_MMHG, out=values)
    np.maximum(sbp, mbp, out=sbp)
    np.minimum(dbp, mbp, out=dbp)
    pressures = Bounded(values, *_bounds(values, variances), seen.trusted[:-1])
    span_uneven_beats(pressures, hints.spreads)
    span_open_explanations(pressures, seen, hints, memory)
    pressures.withhold(
        ~worth_giving((seen.shares[:-1] + hints.doubts).max(axis=0) > 0, retrospective, memory)
    )
    give_readings(pressures, hints, is_nameless, memory)
    follow_arrests(pressures, hints, memory)
    return pressures


def _withheld(estimate: Estimate, seconds: Bools) -> Estimate:
    if not seconds.any():
        return estimate
    assert estimate.low is not None and estimate.high is not None
    values, low, high = (
        np.where(seconds, np.nan, each) for each in (estimate.values, estimate.low, estimate.high)
    )
    return replace(estimate, values=values, low=low, high=high, trusted=estimate.trusted & ~seconds)


def track(
    measurements: Measurements,
    settings: RobustSettings,
    retrospective: bool,
    memory: CarriedState | None = None,
) -> list[Estimate]:
    """The heart rate informs the pressures, but no artifact can reach the heart rate through them."""
    memory = memory or CarriedState()
    seen, hints = observe_with_hints(measurements, settings, memory.of("lines"))
    filtered = _filtered_rate(seen, _dynamics(settings), retrospective, memory.of("rate"))
    reported = reported_rate(observed_rate(measurements, settings), filtered)
    stopped = recorder_stopped(measurements)
    estimates = [_withheld(rate_in_events(reported, observed_events(measurements, settings)), stopped)]
    if not set(PRESSURES) & set(measurements.wanted):
        return estimates
    classes = [line.series["artifact"] for line in measurements.of_kind("abp") if "artifact" in line.series]
    is_nameless = ~np.any(
        [np.zeros(measurements.seconds, bool), *((own > CLEAN) & (own < OTHER) for own in classes)], axis=0
    )
    rows = zip(
        PRESSURES,
        *_pressures(seen, hints, is_nameless, settings, retrospective, memory.of("pressures")),
        strict=True,
    )
    return [
        _withheld(Estimate("all", name, own, trusted, low, high), stopped)
        for name, own, low, high, trusted in rows
    ] + estimates
