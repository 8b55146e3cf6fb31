"""The heart rate of ROBUST and SMOOTH: the heartbeats' own where they are sure, else the filter's."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from workflow_lib.core.signals import Bools, Floats
from workflow_lib.core.sources import HEART, HEART_WITHOUT_PLETH, Measurements
from workflow_lib.papers.estimate.channels import pick
from workflow_lib.papers.estimate.result import Estimate
from workflow_lib.robust.heart.event_names import ASYSTOLE, NO_PULSE, TACHYCARDIA, Events
from workflow_lib.robust.heart.rate import SERIES, SURE, TRUSTED
from workflow_lib.robust.settings import RobustSettings

BOUND_SDS, SURE_VARIANCE = 2.0, 0.1
# Without heartbeats: the quality from which a channel's rate counts and is trusted, and its bounds' share.
USABLE_SQI, TRUSTED_SQI, BOUND_SHARE = 0.5, 0.9, 0.02
# The stray beats of an asystole are slower than the first, and a tachycardia is faster than the second.
AGONAL_BPM, TACHYCARDIA_BPM = 24.0, 100.0


class Rate(NamedTuple):
    """For each second; the bounds are in bpm from the rate."""

    bpm: Floats
    below: Floats
    above: Floats
    sure: Bools
    """Whether the beats are beyond doubt, however uneven."""
    trusted: Bools

    @property
    def variance(self) -> Floats:
        spread = (self.below + self.above) / np.float32(2 * BOUND_SDS)
        return np.where(self.sure, np.float32(SURE_VARIANCE), spread**2)


def _heart_series(measurements: Measurements, settings: RobustSettings) -> dict[str, Floats]:
    hearts = {source.name: source.series for source in measurements.of_kind("heart")}
    return hearts.get(HEART_WITHOUT_PLETH if settings.without == "pleth" else HEART, hearts.get(HEART, {}))


def observed_events(measurements: Measurements, settings: RobustSettings) -> Events:
    return Events.from_series(_heart_series(measurements, settings), measurements.seconds)


def recorder_stopped(measurements: Measurements) -> Bools:
    hearts = [source.series for source in measurements.of_kind("heart") if "stopped" in source.series]
    return hearts[0]["stopped"] > 0 if hearts else np.zeros(measurements.seconds, bool)


def observed_rate(measurements: Measurements, settings: RobustSettings) -> Rate:
    """Measurements that were made without the heartbeats give the rate of their best channel."""
    if series := _heart_series(measurements, settings):
        bpm, below, above, grade = (series[name] for name in SERIES)
        return Rate(bpm, below, above, grade >= SURE, grade == TRUSTED)
    unknown = np.full(measurements.seconds, np.nan, np.float32)
    rated = [
        source for source in measurements.sources if "hr" in source.series and source.kind != settings.without
    ]
    bpm, sqi = pick(rated, "hr", best=True) if rated else (unknown, unknown)
    bpm = np.where(sqi >= USABLE_SQI, bpm, unknown)
    bound = np.nan_to_num(bpm * (BOUND_SHARE + (1 - sqi) ** 2))
    trusted = (sqi >= TRUSTED_SQI) & (bound > 0)
    return Rate(bpm, bound, bound, trusted, trusted)


def reported_rate(rate: Rate, filtered: Estimate) -> Estimate:
    """A doubtful interval spans the filter's and the beats'. Without beats, the heart may have stopped."""
    assert filtered.low is not None and filtered.high is not None
    own_low, own_high = np.where(np.isnan(rate.bpm), 0, rate.bpm - rate.below), rate.bpm + rate.above
    return replace(
        filtered,
        values=np.where(rate.sure, rate.bpm, filtered.values),
        low=np.maximum(np.where(rate.sure, own_low, np.minimum(filtered.low, own_low)), 0),
        high=np.where(rate.sure, own_high, np.fmax(filtered.high, own_high)),
    )


def rate_in_events(rate: Estimate, events: Events) -> Estimate:
    """An arrest shows no normal rate: 0 in asystole, and none in fibrillation. Beats may eject nothing."""
    assert rate.low is not None and rate.high is not None
    if not events.codes.any():
        return rate
    stopped, doubted = events.codes == ASYSTOLE, events.arrest | (events.codes == NO_PULSE)
    unknown = events.arrest & ~stopped & ~((events.codes == TACHYCARDIA) & (rate.values > TACHYCARDIA_BPM))
    # Unless the line has drained too, still leads may be loose ones.
    high = np.where(stopped, np.where(events.drained, AGONAL_BPM, np.fmax(rate.high, AGONAL_BPM)), rate.high)
    return replace(
        rate,
        values=np.where(unknown, np.nan, np.where(stopped, 0, rate.values)),
        trusted=rate.trusted & ~doubted,
        low=np.where(unknown, np.nan, np.where(doubted & (high >= 0), 0, rate.low)),
        high=np.where(unknown, np.nan, high),
    )
