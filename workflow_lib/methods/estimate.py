"""`estimate`: from per-second measurements to any method's values. The second half of every chain."""

from collections.abc import Iterable
from dataclasses import replace

from workflow_lib.core.carried_state import CarriedState
from workflow_lib.core.sources import Measurements, Source
from workflow_lib.methods.registry import METHODS
from workflow_lib.papers.estimate.result import Estimate
from workflow_lib.robust.settings import EstimateSettings


def dead_lines(sources: Iterable[Source]) -> list[str]:
    """Those that never have any quality. They may never have been connected."""
    return [each.name for each in sources if each.kind == "abp" and not (each.series["sqi"] > 0).any()]


def dead_last(measurements: Measurements, dead: list[str]) -> Measurements:
    return replace(
        measurements, sources=tuple(sorted(measurements.sources, key=lambda each: each.name in dead))
    )


def estimate(
    measurements: Measurements,
    method: str,
    settings: EstimateSettings,
    memory: CarriedState | None = None,
    dead: list[str] | None = None,
) -> list[Estimate]:
    """The methods prefer the first line, so the dead ones go last.

    For a record in pieces, pass the same `memory` and `dead` lines with each.
    """
    ordered = dead_last(measurements, dead_lines(measurements.sources) if dead is None else dead)
    if memory is None or METHODS[method].is_retrospective:
        return METHODS[method].load()(ordered, settings)
    return METHODS[method].load()(ordered, settings, memory.of(method))
