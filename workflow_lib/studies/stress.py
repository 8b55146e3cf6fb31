"""One clean segment, corrupted and analysed again. What a condition leaves unchanged is analysed once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from workflow_lib.core.cache import Cache, cached, keeping_what_is_used
from workflow_lib.core.signals import FS_HZ, Floats, Trace
from workflow_lib.methods.estimate import dead_lines
from workflow_lib.methods.measure import Examine, Stages, measure
from workflow_lib.papers.corrupt.abp import Plan, apply_artifact
from workflow_lib.papers.corrupt.ecg_noise import add_noise
from workflow_lib.papers.corrupt.schedule import noisy_blocks
from workflow_lib.papers.measure.analysis import (
    Analysis,
)
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.studies.function_artifacts import Replacement


class LeadNoise(NamedTuple):
    """The noise for one lead: a channel of a noise record, its gain, and where in it to start."""

    samples: Floats
    gain: float
    offset: int


@dataclass(frozen=True)
class Corruption:
    """An artifact for the pressure, noise for each lead by name, or both."""

    block_s: int
    artifact: tuple[str, Plan] | None = None
    lead_noise: dict[str, LeadNoise] | None = None


def stressed_lines(traces: Sequence[Trace]) -> list[str]:
    """The lines that get the artifact: the first, and any that only ever stands in for it."""
    names: list[str] = []
    covered = np.zeros(len(traces[0].samples[::FS_HZ]), bool)
    for trace in traces:
        present = ~np.isnan(trace.samples[::FS_HZ])
        if trace.kind == "abp" and (not names or (present & covered).sum() < present.sum() / 2):
            names.append(trace.name)
            covered |= present
    return names


def with_artifact(line: Trace, name: str, plan: Plan) -> Trace:
    samples = (
        plan.applied(line) if isinstance(plan, Replacement) else apply_artifact(name, line.samples, plan)
    )
    return replace(line, samples=samples)


def live_lines_first(traces: Sequence[Trace], settings: MeasureSettings) -> list[Trace]:
    """As `estimate` orders them, so that the artifact falls on the line which the methods read."""
    has_several = sum(trace.kind == "abp" for trace in traces) > 1
    dead = dead_lines(measure(traces, settings).measurements.sources) if has_several else []
    return sorted(traces, key=lambda trace: trace.name in dead)


def corrupt(traces: Sequence[Trace], corruption: Corruption, cache: Cache | None = None) -> list[Trace]:
    """The traces with the corruption applied; those that it leaves alone are returned as they are."""
    lines = stressed_lines(traces)
    corrupted = []
    for trace in traces:
        if corruption.artifact and trace.name in lines:
            name, plan = corruption.artifact
            trace = cached(cache, name, [trace, plan], partial(with_artifact, trace, name, plan))
        elif corruption.lead_noise and trace.kind == "ecg":
            noise = corruption.lead_noise[trace.name]
            blocks = noisy_blocks(len(trace.samples) // FS_HZ, corruption.block_s)
            trace = replace(
                trace, samples=add_noise(trace.samples, noise.samples, noise.gain, blocks, noise.offset)
            )
        corrupted.append(trace)
    return corrupted


class StressedSegment:
    def __init__(self, traces: Sequence[Trace], settings: MeasureSettings) -> None:
        self._traces, self._settings = live_lines_first(traces, settings), settings
        self._corrupted: Cache = {}
        self._found: Cache = {}

    def _measure(self, corruption: Corruption, examine: Examine | None = None) -> Stages:
        with keeping_what_is_used(self._corrupted):  # levels of ECG noise may share one corrupted line
            traces = corrupt(self._traces, corruption, self._corrupted)
        return measure(traces, self._settings, examine, cache=self._found)

    def analyse(self, corruption: Corruption) -> Analysis:
        """Equal to `measure.analyse` of the corrupted traces."""
        return self._measure(corruption).analysis


def with_one_line(traces: Sequence[Trace], settings: MeasureSettings) -> list[Trace]:
    """The arterial line that the methods would read, and all channels of other kinds."""
    line = next(trace for trace in live_lines_first(traces, settings) if trace.kind == "abp")
    return [line, *(trace for trace in traces if trace.kind != "abp")]
