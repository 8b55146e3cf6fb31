"""Opening a Parquet file with a column for each channel."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records import limits
from workflow_lib.inputs.records.channels import is_channel
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.records.source import Source
from workflow_lib.inputs.records.tables.frame import with_attributes
from workflow_lib.inputs.records.tables.times import is_time_label

_BLOCK_CELLS = 2**18
_MAX_CELL_BYTES = 100
_VITALDB_COLUMNS = {"dt", "dname", "tname"}
_UNNAMED_INDEX = "__index_level_0__"


def open_parquet(path: Path, settings: ReadSettings) -> Source:
    schema = pq.read_schema(path)
    if set(schema.names) >= _VITALDB_COLUMNS:
        raise InputError(
            f"{path}: has a row for each packet, as vitaldb's to_parquet writes it. "
            "Use the .vital file itself, or a table with a column for each channel"
        )
    # Text stays a dictionary, in which one long cell that repeats on every row takes its room once.
    texts = [
        each.name
        for each in schema
        if not (pa.types.is_primitive(each.type) or pa.types.is_nested(each.type))
    ]
    with pq.ParquetFile(path, buffer_size=2**20, pre_buffer=False, read_dictionary=texts) as file:
        description, schema = file.metadata, file.schema_arrow
        limits.check_channel_count(path, description.num_columns - 1)
        groups = map(description.row_group, range(description.num_row_groups))
        limits.check_unpacked(path, sum(group.total_byte_size for group in groups))
        # Runs of one value take no room even before compression.
        limits.check_unpacked(path, description.num_rows * description.num_columns)
        if description.num_rows < 2:
            raise InputError(f"{path}: fewer than two rows of samples")
        stored = {key.decode(errors="replace"): value for key, value in (schema.metadata or {}).items()}
        attributes: dict[str, Any] = {
            key: value.decode(errors="replace") for key, value in stored.items() if key != "pandas"
        }
        attributes |= json.loads(stored.get("pandas", "{}")).get("attributes") or {}
        attributes |= json.loads((description.metadata or {}).get(b"PANDAS_ATTRS", "{}"))
        for field in schema:
            own = (field.metadata or {}).items()
            attributes[field.name] = attributes.get(field.name) or {
                key.decode(errors="replace"): each.decode(errors="replace") for key, each in own
            }
        pieces = _pieces(
            path, file, settings, json.loads(stored.get("pandas", "{}")).get("index_columns", [])
        )
        return with_attributes(pieces, attributes, settings.fs_hz, settings, path)


def _pieces(
    path: Path, file: pq.ParquetFile, settings: ReadSettings, indexes: list[Any]
) -> Iterator[pd.DataFrame]:
    def is_wanted(field: pa.Field) -> bool:
        if pa.types.is_primitive(field.type) or pa.types.is_decimal(field.type):
            return True
        is_time = is_time_label(field.name) or field.name in (settings.time_column, _UNNAMED_INDEX)
        return is_time or is_channel(field.name, settings)

    names = [field.name for field in file.schema_arrow if is_wanted(field)]
    for field in map(file.schema_arrow.field, names):
        if pa.types.is_nested(field.type):
            raise InputError(f"{path}: the column {field.name} holds lists; store a row for each sample")
    # Of an evenly rising index, pandas stores only the start and the step.
    ranges = [each for each in indexes if isinstance(each, dict) and each.get("name")]
    done = 0
    for batch in file.iter_batches(_BLOCK_CELLS // max(1, len(names)), columns=names, use_threads=False):
        for column in filter(lambda each: pa.types.is_dictionary(each.type), batch.columns):
            if (pc.max(pc.binary_length(column.dictionary)).as_py() or 0) > _MAX_CELL_BYTES:
                raise InputError(
                    f"{path}: a time or sample unpacks beyond the limit of {_MAX_CELL_BYTES} bytes"
                )
        piece = batch.replace_schema_metadata().to_pandas()
        for each in ranges:
            piece[each["name"]] = each["start"] + each["step"] * (done + np.arange(len(piece)))
        done += len(piece)
        yield piece.set_index(_UNNAMED_INDEX).rename_axis(None) if _UNNAMED_INDEX in names else piece
