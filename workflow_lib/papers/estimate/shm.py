"""SHM: sample and hold on the ECG lead of highest quality."""

from workflow_lib.core.carried_state import CarriedState
from workflow_lib.core.sources import Measurements
from workflow_lib.papers.estimate.channels import ecg_readings
from workflow_lib.papers.estimate.hold import sample_and_hold
from workflow_lib.papers.estimate.result import Estimate
from workflow_lib.papers.estimate.settings import PublishedSettings


def estimate(
    measurements: Measurements, settings: PublishedSettings, memory: CarriedState | None = None
) -> list[Estimate]:
    return [
        sample_and_hold(each, settings.gate.min_sqi, memory) for each in ecg_readings(measurements, best=True)
    ]
