"""What ROBUST and SMOOTH share: from observations to ordered values with intervals."""

import numpy as np

from workflow_lib.estimate.joint import Dynamics, run_filter, run_smoother
from workflow_lib.estimate.observations import Observations
from workflow_lib.estimate.result import Estimate
from workflow_lib.recognition.settings import RobustSettings
from workflow_lib.sources import VARIABLES

DYNAMICS = Dynamics()
# Half of a 95 % interval: standard deviations (the errors have heavy tails), and a floor in mmHg or bpm.
INTERVAL_SDS, INTERVAL_FLOOR = 2.15, 0.25
HIGHEST = 350.0


def _dynamics(settings: RobustSettings) -> Dynamics:
    dynamics = DYNAMICS._replace(level_per_s=DYNAMICS.level_per_s * settings.drift_scale**2)
    if settings.without == "relations":
        return dynamics._replace(together=0.0)
    if settings.without == "reversion":
        return dynamics._replace(level_per_s=0.1 * settings.drift_scale**2, swing=0.0)
    return dynamics


def track(seen: Observations, settings: RobustSettings, retrospective: bool) -> list[Estimate]:
    dynamics = _dynamics(settings)
    moments, covariances, updates = run_filter(seen, dynamics, retrospective)
    if retrospective:
        run_smoother(moments, covariances, updates, dynamics.swing_s)
    values = np.clip(moments[0], 0, HIGHEST)
    values[0], values[2] = np.maximum(values[0], values[1]), np.minimum(values[2], values[1])
    half_widths = INTERVAL_SDS * np.sqrt(np.maximum(moments[1], 0)) + INTERVAL_FLOOR
    any_pressure = (seen.shares[:-1] > 0).any(axis=0)
    estimates = []
    for row, variable in enumerate(VARIABLES):
        shown = seen.shares[row] > 0 if variable == "hr" else any_pressure
        # The population's values are no estimate of a patient of whom nothing has been seen.
        if not shown.any():
            values[row] = np.nan
        elif not retrospective:
            values[row, : shown.argmax()] = np.nan
        low, high = np.maximum(values[row] - half_widths[row], 0), values[row] + half_widths[row]
        estimates.append(Estimate("all", variable, values[row], seen.trusted[row], low, high))
    return estimates
