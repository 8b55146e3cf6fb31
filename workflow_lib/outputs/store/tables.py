"""Tables as Parquet. Arrays are built from buffers because `pyarrow.array` imports pandas, at 0.3 s a job."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from workflow_lib.core.files import atomic
from workflow_lib.core.rows import Row

Columns = Mapping[str, str]
"""Column names with their types: str, int, float, float32 or bool."""

_NUMPY_TYPES = {"int": np.int64, "float": np.float64, "float32": np.float32, "bool": np.bool_}


def _bits(flags: NDArray[np.bool_]) -> pa.Buffer:
    return pa.py_buffer(np.packbits(flags, bitorder="little"))


def numbers_to_arrow(values: NDArray[Any], valid: NDArray[np.bool_] | None = None) -> pa.Array:
    data = _bits(values) if values.dtype == bool else pa.py_buffer(np.ascontiguousarray(values))
    validity = None if valid is None else _bits(valid)
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [validity, data])


def numbers_from_arrow(column: pa.ChunkedArray, dtype: Any = np.float32) -> NDArray[Any]:
    """A writable copy of a column that has no nulls."""
    parts = [
        np.frombuffer(chunk.buffers()[1], dtype)[chunk.offset : chunk.offset + len(chunk)]
        for chunk in column.chunks
        if len(chunk)
    ]
    return np.concatenate([np.empty(0, dtype), *parts])


def _to_arrow(values: Sequence[Any] | NDArray[Any], kind: str) -> pa.Array:
    """None and NaN become null."""
    valid = np.ones(len(values), bool)
    if not isinstance(values, np.ndarray):
        valid = np.array([value is not None for value in values], bool)
        filler = "" if kind == "str" else 0
        values = [filler if value is None else value for value in values]
    if kind == "str":
        encoded = [value.encode(errors="backslashreplace") for value in values]
        offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
        buffers = [_bits(valid), pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded))]
        return pa.Array.from_buffers(pa.string(), len(encoded), buffers)
    numbers: NDArray[Any] = np.asarray(values, _NUMPY_TYPES[kind])
    return numbers_to_arrow(numbers, valid & (numbers == numbers))


@contextmanager
def group_writer(
    path: Path, columns: Columns, least_rows: int = 1
) -> Iterator[Callable[[Mapping[str, Any]], None]]:
    """A function that takes a mapping of names to columns. They fill row groups of `least_rows` or more."""
    empty = pa.Table.from_arrays([_to_arrow([], kind) for kind in columns.values()], list(columns))
    pending: list[pa.Table] = []
    with atomic(path) as partial, pq.ParquetWriter(partial, empty.schema, compression="zstd") as writer:

        def write_pending(least_rows: int) -> None:
            if sum(map(len, pending)) >= least_rows:
                writer.write_table(pa.concat_tables(pending), row_group_size=1 << 24)
                pending.clear()

        def write(group: Mapping[str, Any]) -> None:
            arrays = [_to_arrow(group[name], kind) for name, kind in columns.items()]
            pending.append(pa.Table.from_arrays(arrays, list(columns)))
            write_pending(least_rows)

        yield write
        write_pending(1)


def write_groups(path: Path, columns: Columns, groups: Iterable[Mapping[str, Any]]) -> None:
    """Holding only one in memory."""
    with group_writer(path, columns) as write:
        for group in groups:
            write(group)


def write_rows(path: Path, columns: Columns, rows: Sequence[Mapping[str, Any]]) -> None:
    write_groups(path, columns, [{name: [row[name] for row in rows] for name in columns}])


def read_rows(path: Path) -> list[Row]:
    with pq.ParquetFile(path) as file:
        return file.read(use_threads=False).to_pylist()
