"""KF: one quality-weighted Kalman filter per variable and channel."""

import numpy as np

from workflow_lib.core.carried_state import CarriedState
from workflow_lib.core.sources import Measurements
from workflow_lib.papers.estimate.channels import readings
from workflow_lib.papers.estimate.kalman import kalman_filter
from workflow_lib.papers.estimate.result import Estimate
from workflow_lib.papers.estimate.settings import PublishedSettings


def estimate(
    measurements: Measurements, settings: PublishedSettings, memory: CarriedState | None = None
) -> list[Estimate]:
    estimates, memory = [], memory or CarriedState()
    for reading in readings(measurements, best_lead=True):
        states, innovations = kalman_filter(
            reading.values,
            reading.sqi,
            settings.gate.min_sqi,
            settings.kalman,
            memory.of(reading.source, reading.variable),
        )
        estimates.append(Estimate(reading.source, reading.variable, states, ~np.isnan(innovations)))
    return estimates
