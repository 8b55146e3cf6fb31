"""ROBUST: the joint filter on what each artifact leaves intact. It looks 5 s ahead, as the papers do."""

from workflow_lib.core.sources import Measurements
from workflow_lib.estimate._memory import Memory
from workflow_lib.estimate.result import Estimate
from workflow_lib.estimate.settings import EstimateSettings
from workflow_lib.estimate.tracker import track


def estimate(
    measurements: Measurements, settings: EstimateSettings, memory: Memory | None = None
) -> list[Estimate]:
    return track(measurements, settings.robust, retrospective=False, memory=memory)
