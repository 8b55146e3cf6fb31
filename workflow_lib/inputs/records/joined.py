"""Files that continue one another, read as the one recording that they were cut from."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from workflow_lib.core.signals import STANDARD_UNITS, CuffReadings, Floats
from workflow_lib.inputs.records.assign import Assigned
from workflow_lib.inputs.records.cuff import new_readings
from workflow_lib.inputs.records.recording import Recording, kind_read
from workflow_lib.inputs.records.source import Signal, Source, merged

Opener = Callable[[str], Recording]
_READ_AGAIN_S = 9000  # no read goes back further than a chunk and its margins


def used_channels(recording: Recording) -> dict[str, Assigned]:
    return {each.name: each for each in recording.assigned if kind_read(each)}


class _Files:
    """Only those near the present read stay open, since a stay may have hundreds."""

    def __init__(self, starts_s: Mapping[str, float], open_file: Opener) -> None:
        self.starts_s, self._open_file = starts_s, open_file
        self._opened: dict[str, Recording] = {}
        self.notes: dict[str, list[str]] = {}

    def opened(self, name: str) -> Recording:
        now_s = self.starts_s[name]
        self._opened = {
            other: each
            for other, each in self._opened.items()
            if now_s - _READ_AGAIN_S < self.starts_s[other] + each.duration_s
            and self.starts_s[other] < now_s + _READ_AGAIN_S
        }
        if name not in self._opened:
            self._opened[name] = self._open_file(name)
        return self._opened[name]


@dataclass(frozen=True)
class _JoinedSamples:
    files: _Files
    channel: str
    spans: dict[str, tuple[int, int]]
    """The sample numbers that each file covers. Where two have a sample, the first counts."""

    def ranges(self) -> list[tuple[int, int]]:
        return merged(self.spans.values())

    def fill(self, out: Floats, start: int) -> None:
        for name, (first, stop) in self.spans.items():
            if (low := max(start, first)) < (high := min(start + len(out), stop)):
                recording, wanted = self.files.opened(name), out[low - start : high - start]
                samples = recording.fetch(used_channels(recording)[self.channel], low - first, high - first)
                np.copyto(wanted, samples, where=np.isnan(wanted))
                self.files.notes[name] = recording.notes  # reading may have shown damage


class JoinedRecording(Recording):
    """`starts_s` has the files in order, each with its time after the first's start.

    A channel must have one kind and rate in all of them, and none may beat at an inhuman rate.
    """

    def __init__(self, starts_s: Mapping[str, float], open_file: Opener) -> None:
        self._files = _Files(starts_s, open_file)
        first, end_s = self._files.opened(next(iter(starts_s))), 0.0
        spans: dict[str, dict[str, tuple[int, int]]] = {}
        signals: dict[str, Signal] = {}
        cuff_rows = [np.empty((0, 4))]
        for name, start_s in starts_s.items():
            recording = self._files.opened(name)
            stop_s = start_s + recording.source.duration_s
            for channel, assigned in used_channels(recording).items():
                fs_hz = assigned.signal.fs_hz
                spans.setdefault(channel, {})[name] = round(start_s * fs_hz), round(stop_s * fs_hz)
                units = STANDARD_UNITS.get(assigned.kind or "", assigned.signal.units)
                samples = _JoinedSamples(self._files, channel, spans[channel])
                signals[channel] = Signal(channel, units, fs_hz, samples, role=assigned.kind or "pulse")
            if cuff := recording.cuff:
                pressures = (cuff.sbp_mmhg, cuff.mbp_mmhg, cuff.dbp_mmhg)
                cuff_rows.append(np.column_stack([cuff.time_s + start_s, *pressures]))
            self._files.notes[name], end_s = recording.notes, max(end_s, stop_s)
        cuffs = _in_time_order(np.concatenate(cuff_rows))
        source = Source(
            first.name, first.source.origin, end_s, list(signals.values()), load_cuff=lambda: cuffs
        )
        super().__init__(replace(source, start=first.start, origin_s=first.origin_s))

    def notes_of(self, name: str) -> list[str]:
        return self._files.notes[name]

    def inhuman_rate_bpm(self) -> None:
        return None


def _in_time_order(cuff_rows: Floats) -> CuffReadings | None:
    """A file may begin with the reading that the one before it ended with."""
    return new_readings(cuff_rows[np.argsort(cuff_rows[:, 0], kind="stable")])
