"""ROBUST: the joint filter on what each artifact leaves intact. It looks 5 s ahead, as the papers do."""

from workflow_lib.estimate.result import Estimate
from workflow_lib.estimate.settings import EstimateSettings
from workflow_lib.estimate.tracker import track
from workflow_lib.sources import Measurements


def estimate(measurements: Measurements, settings: EstimateSettings) -> list[Estimate]:
    return track(measurements, settings.robust, retrospective=False)
