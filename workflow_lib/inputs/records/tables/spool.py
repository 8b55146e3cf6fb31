"""A parsed table, kept in a temporary file so that memory does not grow with its length."""

import tempfile
import weakref
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from workflow_lib.core.signals import Floats

_IN_MEMORY_BYTES = 8 * 2**20


@dataclass(frozen=True, slots=True)
class Block:
    offset_bytes: int
    rows: int
    first_time: float
    last_time: float


class Spool:
    """Blocks of rows: float64 times, then each column as float32."""

    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self._file = tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def append(self, times: Floats, values: Floats) -> None:
        self.blocks.append(Block(self._file.seek(0, 2), len(times), float(times[0]), float(times[-1])))
        with np.errstate(over="ignore"):
            columns = values.T.astype(np.float32)
        columns[np.isinf(columns)] = np.nan
        self._file.write(times.astype(np.float64).tobytes() + columns.tobytes())

    def retime(self, index: int, times: Floats) -> None:
        block = self.blocks[index]
        self.blocks[index] = replace(block, first_time=float(times[0]), last_time=float(times[-1]))
        self._file.seek(block.offset_bytes)
        self._file.write(times.astype(np.float64).tobytes())

    def times(self, block: Block) -> Floats:
        self._file.seek(block.offset_bytes)
        return np.frombuffer(self._file.read(8 * block.rows), np.float64)

    def column(self, block: Block, index: int) -> Floats:
        self._file.seek(block.offset_bytes + (8 + 4 * index) * block.rows)
        return np.frombuffer(self._file.read(4 * block.rows), np.float32)

    def overlapping_times(self) -> Iterator[Floats]:
        """Each block's times, after the last time of the block before."""
        before: list[float] = []
        for block in self.blocks:
            yield np.concatenate([before, self.times(block)])
            before = [block.last_time]
