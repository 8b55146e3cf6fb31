"""SHM: sample and hold on the ECG lead of highest quality."""

from workflow_lib.core.sources import Measurements
from workflow_lib.estimate._memory import Memory
from workflow_lib.estimate.channels import ecg_readings
from workflow_lib.estimate.hold import sample_and_hold
from workflow_lib.estimate.result import Estimate
from workflow_lib.estimate.settings import EstimateSettings


def estimate(
    measurements: Measurements, settings: EstimateSettings, memory: Memory | None = None
) -> list[Estimate]:
    return [
        sample_and_hold(each, settings.gate.min_sqi, memory) for each in ecg_readings(measurements, best=True)
    ]
