"""SMOOTH: ROBUST for a finished record, in which each second also draws on all that follows it."""

from workflow_lib.core.sources import Measurements
from workflow_lib.papers.estimate.result import Estimate
from workflow_lib.robust.estimate.tracker import track
from workflow_lib.robust.settings import EstimateSettings


def estimate(measurements: Measurements, settings: EstimateSettings) -> list[Estimate]:
    return track(measurements, settings.robust, retrospective=True)
