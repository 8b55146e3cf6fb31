"""ROBUST: the joint filter on what each artifact leaves intact. It looks 5 s ahead, as the papers do."""

from workflow_lib.core.carried_state import CarriedState
from workflow_lib.core.sources import Measurements
from workflow_lib.papers.estimate.result import Estimate
from workflow_lib.robust.estimate.tracker import track
from workflow_lib.robust.settings import EstimateSettings


def estimate(
    measurements: Measurements, settings: EstimateSettings, memory: CarriedState | None = None
) -> list[Estimate]:
    return track(measurements, settings.robust, retrospective=False, memory=memory)
