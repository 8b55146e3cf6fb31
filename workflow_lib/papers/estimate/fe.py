"""FE: the measured values as they are. For the ECG this is the DF method of Li et al. 2008."""

from workflow_lib.core.sources import Measurements
from workflow_lib.estimate._memory import Memory
from workflow_lib.estimate.channels import readings
from workflow_lib.estimate.result import Estimate
from workflow_lib.estimate.settings import EstimateSettings


def estimate(
    measurements: Measurements, settings: EstimateSettings, memory: Memory | None = None
) -> list[Estimate]:
    return [
        Estimate(reading.source, reading.variable, reading.values, reading.passes(settings.gate.min_sqi))
        for reading in readings(measurements, best_lead=False)
    ]
