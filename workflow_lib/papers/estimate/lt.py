"""LT: the heart rate of the length-transform detector, as it is."""

from workflow_lib.core.sources import Measurements
from workflow_lib.estimate._memory import Memory
from workflow_lib.estimate.channels import ecg_readings
from workflow_lib.estimate.result import Estimate
from workflow_lib.estimate.settings import EstimateSettings


def estimate(
    measurements: Measurements, settings: EstimateSettings, memory: Memory | None = None
) -> list[Estimate]:
    return [
        Estimate(reading.source, reading.variable, reading.values, reading.passes(settings.gate.min_sqi))
        for reading in ecg_readings(measurements, best=False, series="hr_lt")
    ]
