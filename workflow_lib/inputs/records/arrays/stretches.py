"""Arrays that hold several stretches of a signal, with an index of them: those of ICM+ and of LabChart."""

from bisect import bisect_right
from dataclasses import replace
from itertools import accumulate
from pathlib import Path

import numpy as np

from workflow_lib.inputs.records import limits
from workflow_lib.inputs.records.arrays.labchart import Block, Blocks, labchart_blocks
from workflow_lib.inputs.records.arrays.variables import Variables, vectors_of
from workflow_lib.inputs.records.clock import WallClock
from workflow_lib.inputs.records.notes import has_usable_rate
from workflow_lib.inputs.records.registry import stem_of
from workflow_lib.inputs.records.runs import Run, RunSamples
from workflow_lib.inputs.records.settings import DEFAULT_SETTINGS, ReadSettings
from workflow_lib.inputs.records.source import Signal, Source

_ICM_INDEX = ("starttime", "startidx", "length", "frequency")
_ICM_INVALID = -99999.0


class _EndToEnd:
    """Blocks, each with its own scale, as one array. A slice lies within one block."""

    def __init__(self, blocks: list[Block]) -> None:
        self._blocks = blocks
        self.places = [0, *accumulate(max(0, block.length) for block in blocks)]

    def __len__(self) -> int:
        return self.places[-1]

    def __getitem__(self, part: slice) -> np.ndarray:
        number = bisect_right(self.places, part.start) - 1
        shift = self._blocks[number].first - self.places[number]
        return self._blocks[number].vector[part.start + shift : part.stop + shift]


def indexed_source(
    path: Path, variables: Variables, _settings: ReadSettings = DEFAULT_SETTINGS
) -> Source | None:
    """None if the file has no such index."""
    if waves := _icm_waves(variables):
        return _source(path, waves, _ICM_INVALID)
    if blocks := labchart_blocks(variables, _settings):
        source = _source(path, blocks, None)
        return replace(source, start=source.start and replace(source.start, zone_s=None))  # local time
    return None


def _icm_waves(variables: Variables) -> Blocks:
    found: Blocks = {}
    for where, array in variables.items():
        index = variables.get((*where, "index"), variables.get((*where[:-1], f"{where[-1]}.index")))
        if index is None or isinstance(index, list):
            continue
        if where[0] == "waves" and set(_ICM_INDEX) <= set(index.dtype.names or ()):
            rows = np.column_stack([index[()][name].astype(float) for name in _ICM_INDEX]).tolist()
            (units,) = variables.texts(where, ("units",), 1) or [""]
            vector = vectors_of(variables.origin, array)[0]
            if rows:
                found[where[-1], units] = [
                    Block(unix_us / 1e6, vector, int(first), int(length), fs_hz)
                    for unix_us, first, length, fs_hz in rows
                ]
    return found


def _source(path: Path, channels: Blocks, invalid: float | None) -> Source:
    limits.check_channel_count(path, len(channels))
    start_s = min(float(block.start_s) for blocks in channels.values() for block in blocks)
    signals, duration_s, notes = [], 0.0, list[str]()
    for (name, units), blocks in channels.items():
        fs_hz = float(max(blocks, key=lambda block: block.length).fs_hz)
        if not has_usable_rate(path, name, fs_hz, notes):
            continue
        if len(same := [block for block in blocks if np.isclose(block.fs_hz, fs_hz)]) < len(blocks):
            notes.append(f"Where {name} has another rate than {fs_hz:g} Hz, it is read as a gap.")
        values = _EndToEnd(same)
        runs = [
            Run(round((block.start_s - start_s) * fs_hz), place, block.length)
            for block, place in zip(same, values.places, strict=False)
        ]
        duration_s = max(duration_s, *((run.start + run.length) / fs_hz for run in runs))
        signals.append(Signal(name, units, fs_hz, RunSamples(values, runs, invalid)))
    limits.check_duration(path, duration_s)
    start = WallClock.from_unix(start_s) if start_s > 1e8 else None
    return Source(stem_of(path), str(path), duration_s, signals, notes=notes, start=start)
