"""KF: one quality-weighted Kalman filter per variable and channel."""

import numpy as np

from workflow_lib.core.sources import Measurements
from workflow_lib.estimate._memory import Memory
from workflow_lib.estimate.channels import readings
from workflow_lib.estimate.kalman import kalman_filter
from workflow_lib.estimate.result import Estimate
from workflow_lib.estimate.settings import EstimateSettings


def estimate(
    measurements: Measurements, settings: EstimateSettings, memory: Memory | None = None
) -> list[Estimate]:
    estimates, memory = [], memory or Memory()
    for reading in readings(measurements, best_lead=True):
        states, innovations = kalman_filter(
            reading.values, reading.sqi, settings.gate.min_sqi, settings.kalman, memory.of(*reading[:2])
        )
        estimates.append(Estimate(reading.source, reading.variable, states, ~np.isnan(innovations)))
    return estimates
