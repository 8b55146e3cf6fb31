"""Measuring a recording of any length, or a stream, in overlapping chunks of bounded size."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from workflow_lib.core.carried_state import AHEAD_S, BEHIND_S, CarriedState
from workflow_lib.core.signals import FS_HZ, Floats, Ints, Kind
from workflow_lib.core.sources import Measurements
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.methods.measure import Examine, measure
from workflow_lib.papers.measure.analysis import Analysis
from workflow_lib.papers.measure.settings import MeasureSettings

CHUNK_S = 7200


@dataclass(frozen=True)
class Chunk:
    """What `measure` found from `origin_s` into the record. Of its seconds, those `kept` are final."""

    origin_s: int
    kept: slice
    analysis: Analysis
    seam: CarriedState
    findings: Any = None
    measurements: Measurements = Measurements(0, ())

    def times_s(self, marks: Ints) -> Floats:
        """The kept marks, in seconds from the record's start."""
        inside = (marks >= self.kept.start * FS_HZ) & (marks < self.kept.stop * FS_HZ)
        return (marks[inside] + self.origin_s * FS_HZ) / FS_HZ


@dataclass(frozen=True)
class ChunkDriver:
    """Reads and measures one stretch of a recording. Ask for its chunks in order, each once."""

    recording: Recording
    settings: MeasureSettings
    examine: Examine | None = None
    kinds: tuple[Kind, ...] | None = None
    states: dict[str, np.ndarray] = field(default_factory=dict)
    """What each chunk hands to the next."""

    def chunks(self, start_s: int = 0, stop_s: int | None = None, chunk_s: int = CHUNK_S) -> Iterator[Chunk]:
        """Their kept parts, end to end, equal [start_s, stop_s) measured in one piece."""
        if chunk_s < BEHIND_S:
            raise ValueError(f"a chunk must last at least {BEHIND_S} s")
        stop_s = self.recording.duration_s if stop_s is None else stop_s
        for first_s in range(start_s, stop_s, chunk_s):
            last_s = min(first_s + chunk_s, stop_s)
            yield self.chunk(range(first_s, last_s), known_s=range(start_s, min(last_s + AHEAD_S, stop_s)))

    def chunk(self, kept_s: range, known_s: range) -> Chunk:
        """The chunk that keeps these seconds, when the stretch has come as far as `known_s`."""
        origin_s = max(kept_s.start - BEHIND_S, known_s.start)
        next_origin_s = max(kept_s.stop - BEHIND_S, known_s.start)
        # A next chunk that begins with the stretch needs no state.
        hands_over = known_s.start < next_origin_s and kept_s.stop < known_s.stop
        carried = CarriedState((next_origin_s - origin_s) * FS_HZ if hands_over else None, self.states)
        traces = self.recording.read(origin_s, known_s.stop, self.kinds)
        analysis, findings, measurements = measure(traces, self.settings, self.examine, carried)
        kept = slice(kept_s.start - origin_s, kept_s.stop - origin_s)
        return Chunk(origin_s, kept, analysis, carried, findings, measurements)
