"""Named float32 series in one Parquet file.

The file has a single column, `value`, and a row group for each key (a segment, or a record) that holds the
key's series end to end. The footer's `index` lists each key's series with their lengths, as JSON.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from workflow_lib.core.files import atomic
from workflow_lib.core.signals import Floats
from workflow_lib.outputs.store.tables import numbers_from_arrow, numbers_to_arrow

Series = dict[tuple[Any, ...], Floats]
KEPT_BITS = 13
_STEP = 1 << (23 - KEPT_BITS)  # a float32's mantissa has 23
_HALF_A_STEP, _KEPT = np.uint32(_STEP // 2), ~np.uint32(_STEP - 1)
_SCHEMA = pa.schema([pa.field("value", pa.float32(), nullable=False)])


def rounded(values: Floats) -> Floats:
    """Keep 13 bits of each mantissa, which halves the files: at most 0.008 mmHg or bpm below 256."""
    bits = np.ascontiguousarray(values, np.float32).view(np.uint32) + _HALF_A_STEP
    bits &= _KEPT
    return bits.view(np.float32)


def write_series(path: Path, groups: Iterable[tuple[str, Mapping[tuple[Any, ...], Floats]]]) -> None:
    index = []
    options = {"use_dictionary": False, "use_byte_stream_split": True, "write_statistics": False}
    # One page to a row group lets zstd find the clean blocks that every level repeats.
    with (
        atomic(path) as partial,
        pq.ParquetWriter(
            partial,
            _SCHEMA,
            compression="zstd",
            data_page_size=1 << 24,
            max_rows_per_page=1 << 22,
            write_batch_size=1 << 16,
            **options,
        ) as writer,
    ):
        for key, series in groups:
            index.append([key, [[*name, len(values)] for name, values in series.items()]])
            # The closing 0 keeps a key without values from having no row group.
            values = np.concatenate([*series.values(), [0]], dtype=np.float32)
            table = pa.Table.from_arrays([numbers_to_arrow(values)], schema=_SCHEMA)
            writer.write_table(table, row_group_size=len(values))
        writer.add_key_value_metadata({"index": json.dumps(index, separators=(",", ":"))})


class SeriesFile(Mapping[str, Series]):
    """Reads one key's series at a time."""

    def __init__(self, path: Path) -> None:
        self._file = pq.ParquetFile(path)
        index = json.loads(self._file.metadata.metadata[b"index"])
        self._groups = {key: (group, names) for group, (key, names) in enumerate(index)}

    def __getitem__(self, key: str) -> Series:
        group, names = self._groups[key]
        values = numbers_from_arrow(self._file.read_row_group(group, use_threads=False).column(0))
        series, start = {}, 0
        for *name, length in names:
            series[tuple(name)] = values[start : start + length]
            start += length
        return series

    def __iter__(self) -> Iterator[str]:
        return iter(self._groups)

    def __len__(self) -> int:
        return len(self._groups)
