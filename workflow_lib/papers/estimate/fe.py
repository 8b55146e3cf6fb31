"""FE: the measured values as they are. For the ECG this is the DF method of Li et al. 2008."""

from workflow_lib.core.carried_state import CarriedState
from workflow_lib.core.sources import Measurements
from workflow_lib.papers.estimate.channels import readings
from workflow_lib.papers.estimate.result import Estimate
from workflow_lib.papers.estimate.settings import PublishedSettings


def estimate(
    measurements: Measurements, settings: PublishedSettings, memory: CarriedState | None = None
) -> list[Estimate]:
    return [
        Estimate(reading.source, reading.variable, reading.values, reading.passes(settings.gate.min_sqi))
        for reading in readings(measurements, best_lead=False)
    ]
