"""SMOOTH: ROBUST for a finished record, in which each second also draws on all that follows it."""

from workflow_lib.estimate.result import Estimate
from workflow_lib.estimate.settings import EstimateSettings
from workflow_lib.estimate.tracker import track
from workflow_lib.sources import Measurements


def estimate(measurements: Measurements, settings: EstimateSettings) -> list[Estimate]:
    return track(measurements, settings.robust, retrospective=True)
