"""Analysis of a recording of any length, in overlapping chunks of bounded size."""

from collections.abc import Iterator
from dataclasses import dataclass

from workflow_lib.core._carried_state import AHEAD_S, BEHIND_S, CarriedState
from workflow_lib.core.signals import FS_HZ, Floats, Ints, Kind, Trace
from workflow_lib.measure._measure import measure
from workflow_lib.measure.analysis import Analysis
from workflow_lib.measure.settings import MeasureSettings
from workflow_lib.records.recording import Recording

CHUNK_S = 7200


@dataclass(frozen=True)
class Chunk:
    """An analysis that begins `origin_s` into the record, of which the seconds `kept` are final."""

    origin_s: int
    kept: slice
    analysis: Analysis
    seam: CarriedState

    def times_s(self, marks: Ints) -> Floats:
        """The kept marks, in seconds from the record's start."""
        inside = (marks >= self.kept.start * FS_HZ) & (marks < self.kept.stop * FS_HZ)
        return (marks[inside] + self.origin_s * FS_HZ) / FS_HZ


def analyse_chunks(
    recording: Recording,
    start_s: int,
    stop_s: int,
    settings: MeasureSettings,
    kinds: tuple[Kind, ...] | None = None,
    chunk_s: int = CHUNK_S,
) -> Iterator[Chunk]:
    """Yield chunks whose kept parts, end to end, equal the analysis of [start_s, stop_s) in one piece."""
    for origin_s, kept, traces, carried in _read_chunks(recording, start_s, stop_s, kinds, chunk_s):
        yield Chunk(origin_s, kept, measure(traces, settings, carried=carried).analysis, carried)


def _read_chunks(
    recording: Recording, start_s: int, stop_s: int, kinds: tuple[Kind, ...] | None, chunk_s: int
) -> Iterator[tuple[int, slice, list[Trace], CarriedState]]:
    if chunk_s < BEHIND_S:
        raise ValueError(f"a chunk must last at least {BEHIND_S} s")
    states: dict[str, Floats] = {}
    for first_s in range(start_s, stop_s, chunk_s):
        last_s = min(first_s + chunk_s, stop_s)
        yield _read_chunk(
            recording, range(start_s, min(last_s + AHEAD_S, stop_s)), first_s, last_s, states, kinds
        )


def _read_chunk(
    recording: Recording,
    known_s: range,
    first_s: int,
    last_s: int,
    states: dict[str, Floats],
    kinds: tuple[Kind, ...] | None,
) -> tuple[int, slice, list[Trace], CarriedState]:
    """The chunk that keeps [first_s, last_s) of the seconds that are known so far."""
    origin_s, next_s = (max(each - BEHIND_S, known_s.start) for each in (first_s, last_s))
    carries = known_s.start < next_s and last_s < known_s.stop
    carried = CarriedState((next_s - origin_s) * FS_HZ if carries else None, states)
    return (
        origin_s,
        slice(first_s - origin_s, last_s - origin_s),
        recording.read(origin_s, known_s.stop, kinds),
        carried,
    )
