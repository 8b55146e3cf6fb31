"""The last minutes of each live channel, and how far all of them have come."""

from dataclasses import dataclass, field

import numpy as np

from workflow_lib.core.signals import FS_HZ, READER_MARGIN, Floats
from workflow_lib.inputs.records.resample import HALF_WIDTH_PERIODS
from workflow_lib.inputs.records.source import ArraySamples

# A channel that lags by less than the first is in step. One that lags by more than the second has stopped.
IN_STEP_S, STOPPED_S = 0.04, 5.0


@dataclass
class Feed:
    """A channel's `Samples`. Those before number `first` have been dropped."""

    fs_hz: float
    first: int = 0
    values: Floats = field(default_factory=lambda: np.empty(0, np.float32))

    @property
    def end_s(self) -> float:
        return (self.first + len(self.values)) / self.fs_hz

    @property
    def readable_s(self) -> float:
        """Below 45 Hz, resampling reads further on than the stages leave it."""
        return self.end_s - max((HALF_WIDTH_PERIODS + 1) / self.fs_hz - READER_MARGIN / FS_HZ, 0)

    def ranges(self) -> list[tuple[int, int]]:
        return [(self.first, self.first + len(self.values))] if len(self.values) else []

    def fill(self, out: Floats, start: int) -> None:
        ArraySamples(self.values).fill(out[max(self.first - start, 0) :], max(start - self.first, 0))

    def drop_before(self, time_s: float) -> None:
        count = min(max(int(time_s * self.fs_hz) - self.first, 0), len(self.values))
        self.first, self.values = self.first + count, self.values[count:].copy()


def common_end_s(feeds: list[Feed], are_uneven: bool) -> float:
    """How far the channels have come that are still waited for.

    Channels that have always come together are not waited for, since one that is missing has stopped.
    """
    latest_s, patience_s = max(feed.end_s for feed in feeds), STOPPED_S if are_uneven else 0.0
    return min(feed.readable_s for feed in feeds if latest_s - feed.end_s <= patience_s)
