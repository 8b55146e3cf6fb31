"""One track of a Vital Recorder file: its samples, and where its packets' stamps place them."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from statistics import median

import numpy as np

from workflow_lib.inputs.records.runs import Run, Tape

# Packets are stamped as they arrive, so only a lag that lasts for this many of them is a gap.
_SETTLING_PACKETS = 8
# A lag above the first is a gap even among stamps that jitter; the second is a tick of Windows' clock.
_JITTER_S, _TICK_S = 0.1, 0.02


@dataclass
class Track:
    name: str
    units: str
    is_wave: bool
    dtype: np.dtype
    fs_hz: float
    gain: float
    offset: float
    device: int
    role: str
    tape: Tape = field(default_factory=Tape)
    # The Unix time of each unbroken stretch, and where it begins on the tape.
    stretches: list[tuple[float, int]] = field(default_factory=list)
    _waiting: deque[tuple[float, int]] = field(default_factory=deque)
    _lags_s: deque[float] = field(default_factory=lambda: deque(maxlen=_SETTLING_PACKETS))

    def begin_packet(self, unix_s: float) -> None:
        self._waiting.append((unix_s, len(self.tape)))
        if len(self._waiting) >= _SETTLING_PACKETS:
            self._place_oldest()

    def finish(self) -> None:
        while self._waiting:
            self._place_oldest()

    def _lag_s(self, packet: tuple[float, int]) -> float:
        (unix_s, stored_at), (began_s, began_at) = packet, self.stretches[-1]
        return unix_s - began_s - (stored_at - began_at) / self.fs_hz

    def _is_after_gap(self) -> bool:
        """Of the oldest packet that waits."""
        lag_s = self._lag_s(self._waiting[0])
        if abs(lag_s) <= _JITTER_S and lag_s - self._lags_s[-1] <= _TICK_S:
            return False
        later, earlier = list(map(self._lag_s, self._waiting)), self._lags_s
        if min(later) > _JITTER_S or max(later) < -_JITTER_S:
            return True
        jitter_s = max(_TICK_S, max(later) - min(later), max(earlier) - min(earlier))
        return median(later) - median(earlier) > jitter_s

    def _place_oldest(self) -> None:
        if not (self.stretches and self.is_wave) or self._is_after_gap():
            self.stretches.append(self._waiting[0])
            self._lags_s.clear()
        self._lags_s.append(self._lag_s(self._waiting.popleft()))

    def append(self, raw: bytes, is_packed: bool) -> None:
        stored = np.frombuffer(raw, self.dtype, len(raw) // self.dtype.itemsize)
        if self.dtype.kind == "f":
            return self.tape.append(stored)
        # Packing fills gaps with the type's extreme value, which a live signal of one byte reaches too.
        gap = np.iinfo(self.dtype).min if self.dtype.kind == "i" else np.iinfo(self.dtype).max
        is_gap = (stored == gap) & (is_packed or self.dtype.itemsize > 1)
        return self.tape.append(np.where(is_gap, np.nan, stored * self.gain + self.offset))

    def runs(self, start_s: float) -> Iterator[Run]:
        ends = [stored_at for _, stored_at in self.stretches[1:]] + [len(self.tape)]
        for (unix_s, stored_at), end in zip(self.stretches, ends, strict=True):
            yield Run(round((unix_s - start_s) * self.fs_hz), stored_at, end - stored_at)
