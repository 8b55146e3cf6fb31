"""What every file format is reduced to: signals that can be read by sample number."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Protocol

import numpy as np

from workflow_lib.core.signals import CuffReadings, Floats
from workflow_lib.core.text import some_of as some_of
from workflow_lib.inputs.records.clock import WallClock

if TYPE_CHECKING:
    from workflow_lib.inputs.records.thermodilution import Thermodilutions


class Samples(Protocol):
    def ranges(self) -> list[tuple[int, int]]:
        """The stretches [start, stop) that are stored, in order."""

    def fill(self, out: Floats, start: int) -> None:
        """Write samples from number `start` ≥ 0 on into `out`, which holds NaN."""


@dataclass(frozen=True)
class Signal:
    """One channel at its own rate, in `units`."""

    name: str
    units: str
    fs_hz: float
    samples: Samples
    # What the file says that it is, where its name does not: a kind of channel, or "other".
    role: str = field(default="", kw_only=True)


@dataclass(frozen=True)
class Source:
    """An opened record. `origin` names it in messages; `notes` grows if reading finds more damage."""

    name: str
    origin: str
    duration_s: float
    signals: list[Signal]
    comments: tuple[str, ...] = ()
    notes: list[str] = field(default_factory=list)
    load_cuff: Callable[[], CuffReadings | None] | None = None
    start: WallClock | None = None
    # Those of a file beside the record.
    load_thermodilutions: Callable[[], "list[Thermodilutions]"] = field(default=list, kw_only=True)
    # What a column of elapsed times says at the first sample.
    origin_s: float = field(default=0.0, kw_only=True)


@dataclass(frozen=True)
class ArraySamples:
    values: Floats

    def ranges(self) -> list[tuple[int, int]]:
        return [(0, len(self.values))] if len(self.values) else []

    def fill(self, out: Floats, start: int) -> None:
        part = self.values[start : start + len(out)]
        with np.errstate(over="ignore"):
            out[: len(part)] = part
        out[np.isinf(out)] = np.nan


def merged(ranges: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    """The union of ranges, as few as possible and in order."""
    union: list[tuple[int, int]] = []
    for start, stop in sorted(ranges):
        if union and start <= union[-1][1]:
            union[-1] = (union[-1][0], max(stop, union[-1][1]))
        elif stop > start:
            union.append((start, stop))
    return union
