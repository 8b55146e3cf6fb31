"""KF_NOSQI: the Kalman filter blind to quality, the control of Li et al. 2008 (Table 2, Figure 5)."""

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
        states, _ = kalman_filter(
            reading.values,
            np.ones_like(reading.sqi),
            0.0,
            settings.kalman,
            memory.of(reading.source, reading.variable),
        )
        # Quality plays no part in the values, but a flat line must not be called trusted.
        trusted = reading.passes(settings.gate.min_sqi)
        estimates.append(Estimate(reading.source, reading.variable, states, trusted))
    return estimates
