"""`measure`: from samples to beats and per-second measurements. The first half of every chain."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from workflow_lib.core.cache import Cache, keeping_what_is_used
from workflow_lib.core.carried_state import ONE_PIECE, CarriedState
from workflow_lib.core.signals import FS_HZ, Trace
from workflow_lib.core.sources import Measurements
from workflow_lib.papers.measure.analysis import Analysis, analyse
from workflow_lib.papers.measure.settings import MeasureSettings

# Our own stages: `robust.evidence.examine` with its models. It is passed in and not imported, so that an
# edit to them reruns no job that has the papers' stages alone.
Examine = Callable[..., Any]


class Stages(NamedTuple):
    analysis: Analysis
    findings: Any
    measurements: Measurements


def measure(
    traces: Sequence[Trace],
    settings: MeasureSettings,
    examine: Examine | None = None,
    carried: CarriedState = ONE_PIECE,
    cache: Cache | None = None,
) -> Stages:
    """Of traces that cover the same whole seconds, or of a chunk of them with its `carried` state.

    With a `cache`, a trace that the last call had too is not analysed again. The settings must stay the same.
    """
    with keeping_what_is_used(cache):
        analysis = analyse(traces, settings, carried, cache)
        findings = examine(analysis, seam=carried, cache=cache) if examine else None
    seconds = len(traces[0].samples) // FS_HZ if traces else 0
    return Stages(analysis, findings, Measurements(seconds, tuple((findings or analysis).sources)))
