"""A table too long for memory, kept in a temporary file and read back piece by piece."""

import tempfile
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Self, TypeAlias

import pandas as pd
import pyarrow as pa


class SpooledTable:
    """Every piece has the same columns. The file has no name, so a killed process leaves nothing behind."""

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        self._ends, self._rows = [0], 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def __len__(self) -> int:
        return self._rows

    def append(self, piece: pd.DataFrame) -> None:
        self._file.seek(self._ends[-1])
        table = pa.Table.from_pandas(piece, preserve_index=False, nthreads=1)
        with pa.ipc.new_stream(self._file, table.schema) as writer:
            writer.write(table)
        self._ends.append(self._file.tell())
        self._rows += len(piece)

    def pieces(self) -> Iterator[pd.DataFrame]:
        for start, end in pairwise(self._ends):
            self._file.seek(start)
            yield pa.ipc.open_stream(self._file.read(end - start)).read_pandas(use_threads=False)


Table: TypeAlias = pd.DataFrame | SpooledTable


def pieces_of(table: Table) -> Iterable[pd.DataFrame]:
    return table.pieces() if isinstance(table, SpooledTable) else [table]
