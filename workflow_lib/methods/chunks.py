"""Measuring a recording of any length, or a stream, in overlapping chunks of bounded size."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from workflow_lib.core.carried_state import AHEAD_S, BEHIND_S, CarriedState
from workflow_lib.core.signals import FS_HZ, Floats, Ints, Kind, Trace
from workflow_lib.core.sources import Measurements
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.methods.measure import Examine, measure
from workflow_lib.papers.measure.analysis import Analysis
from workflow_lib.papers.measure.settings import MeasureSettings

CHUNK_S = 7200


class ChunkSamples(NamedTuple):
    origin_s: int
    kept: slice
    traces: list[Trace]
    carried: CarriedState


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
        return map(self._measured, self.samples(start_s, stop_s, chunk_s))

    def samples(self, start_s: int, stop_s: int | None, chunk_s: int) -> Iterator[ChunkSamples]:
        """The same chunks unmeasured, for a study that needs only the first stages."""
        if chunk_s < BEHIND_S:
            raise ValueError(f"a chunk must last at least {BEHIND_S} s")
        stop_s = self.recording.duration_s if stop_s is None else stop_s
        for first_s in range(start_s, stop_s, chunk_s):
            last_s = min(first_s + chunk_s, stop_s)
            yield self._read(range(first_s, last_s), known_s=range(start_s, min(last_s + AHEAD_S, stop_s)))

    def chunk(self, kept_s: range, known_s: range) -> Chunk:
        """The chunk that keeps these seconds, when the stretch has come as far as `known_s`."""
        return self._measured(self._read(kept_s, known_s))

    def _read(self, kept_s: range, known_s: range) -> ChunkSamples:
        origin_s = max(kept_s.start - BEHIND_S, known_s.start)
        next_origin_s = max(kept_s.stop - BEHIND_S, known_s.start)
        # A next chunk that begins with the stretch needs no state.
        hands_over = known_s.start < next_origin_s and kept_s.stop < known_s.stop
        carried = CarriedState((next_origin_s - origin_s) * FS_HZ if hands_over else None, self.states)
        traces = self.recording.read(origin_s, known_s.stop, self.kinds)
        return ChunkSamples(origin_s, slice(kept_s.start - origin_s, kept_s.stop - origin_s), traces, carried)

    def _measured(self, samples: ChunkSamples) -> Chunk:
        origin_s, kept, traces, carried = samples
        analysis, findings, measurements = measure(traces, self.settings, self.examine, carried)
        return Chunk(origin_s, kept, analysis, carried, findings, measurements)
