"""A signal that lies in unbroken runs, each somewhere in a longer array that is read on demand."""

import tempfile
import weakref
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import accumulate
from typing import Any, NamedTuple, Protocol

import numpy as np

from workflow_lib.core.signals import Floats
from workflow_lib.inputs.records.source import merged

_IN_MEMORY_BYTES = 2**18


class Sliceable(Protocol):
    def __len__(self) -> int: ...

    def __getitem__(self, part: slice, /) -> Any: ...


class Run(NamedTuple):
    """`length` samples from number `start` on, which are stored from `stored_at` on."""

    start: int
    stored_at: int
    length: int


class RunSamples:
    """Where runs overlap, the one that starts later counts."""

    def __init__(self, values: Sliceable, runs: Iterable[Run], invalid: float | None = None) -> None:
        self._values, self._invalid = values, invalid
        self._runs = sorted(run for run in runs if run.length > 0)
        self._reach = list(accumulate((run.start + run.length for run in self._runs), max))

    def ranges(self) -> list[tuple[int, int]]:
        return merged((run.start, run.start + run.length) for run in self._runs)

    def fill(self, out: Floats, start: int) -> None:
        stop = start + len(out)
        for run in self._runs[bisect_right(self._reach, start) : bisect_left(self._runs, (stop,))]:
            low, high = max(start, run.start), min(stop, run.start + run.length)
            if low < high:
                part = self._values[run.stored_at + low - run.start : run.stored_at + high - run.start]
                with np.errstate(over="ignore", invalid="ignore"):
                    out[low - start : low - start + len(part)] = part
        out[np.isinf(out) | (out == self._invalid)] = np.nan


class Tape:
    """Samples in a temporary file, so that memory does not grow with their number."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115
        self._length = 0
        weakref.finalize(self, self._file.close)

    def __len__(self) -> int:
        return self._length

    def append(self, values: Floats) -> None:
        self._file.seek(4 * self._length)
        with np.errstate(over="ignore", invalid="ignore"):
            self._file.write(values.astype(np.float32).tobytes())
        self._length += len(values)

    def __getitem__(self, part: slice) -> Floats:
        self._file.seek(4 * part.start)
        return np.frombuffer(self._file.read(4 * (part.stop - part.start)), np.float32)
