"""SMOOTH: ROBUST for a finished record, in which each second also draws on all that follows it."""

from workflow_lib.core.sources import Measurements
from workflow_lib.estimate.result import Estimate
from workflow_lib.estimate.settings import EstimateSettings
from workflow_lib.estimate.tracker import track


def estimate(measurements: Measurements, settings: EstimateSettings) -> list[Estimate]:
    return track(measurements, settings.robust, retrospective=True)
