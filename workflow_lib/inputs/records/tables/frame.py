"""Typed tables with a column for each channel, a piece at a time: DataFrames, Parquet and named arrays."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import Floats
from workflow_lib.inputs.records import limits
from workflow_lib.inputs.records.arrays.variables import Variables
from workflow_lib.inputs.records.calibration import calibrated
from workflow_lib.inputs.records.channels import is_channel, may_be_used, split_units
from workflow_lib.inputs.records.described import Column, add_described, add_json, stated_rate_hz
from workflow_lib.inputs.records.indexes import check_row_numbers
from workflow_lib.inputs.records.registry import stem_of
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.records.source import Source
from workflow_lib.inputs.records.tables.cells import Clock, is_missing, is_number
from workflow_lib.inputs.records.tables.header import SAMPLE_ROWS
from workflow_lib.inputs.records.tables.preamble import stated_rate
from workflow_lib.inputs.records.tables.timed import TimedColumns, first_time_s, joined
from workflow_lib.inputs.records.tables.times import TimeColumn, time_columns

BLOCK_ROWS = 2**16


def frame_source(frame: pd.DataFrame, fs_hz: float | None, settings: ReadSettings, origin: str) -> Source:
    if len(frame) < 2:
        raise InputError(f"{origin}: fewer than two rows of samples")
    pieces = (frame.iloc[first : first + BLOCK_ROWS] for first in range(0, len(frame), BLOCK_ROWS))
    return with_attributes(pieces, frame.attrs, settings.fs_hz if fs_hz is None else fs_hz, settings, origin)


def with_attributes(
    pieces: Iterable[pd.DataFrame],
    attributes: dict[Any, Any],
    fs_hz: float | None,
    settings: ReadSettings,
    origin: str | Path,
) -> Source:
    variables = Variables(str(origin))
    add_described(variables, (), attributes)
    add_json(variables, origin if isinstance(origin, Path) else None)
    if fs_hz is None:
        fs_hz = rate_among(attributes) or stated_rate_hz(variables, Column(("",), ""))[0]
    name = stem_of(origin) if isinstance(origin, Path) else origin
    return calibrated(pieces_source(pieces, fs_hz, settings, name, str(origin)), variables, settings)


def rate_among(attributes: Mapping[Any, Any]) -> float | None:
    return stated_rate(f"{key}: {value}"[:100] for key, value in attributes.items())


def pieces_source(
    pieces: Iterable[pd.DataFrame], stated_hz: float | None, settings: ReadSettings, name: str, origin: str
) -> Source:
    """The table whose rows come in `pieces`, of which there is at least one."""
    flat = _with_index_as_column(pieces)
    first = next(flat)
    limits.check_channel_count(origin, first.shape[1] - 1)
    labels = [str(label) for label in first.columns]
    cells = [_first_cells(column) for _, column in first.items()]
    timing = time_columns(origin, labels, [""] * len(labels), cells, settings)
    if not timing and settings.time_column == "auto" and first.dtypes.iloc[-1].kind == "f":
        timing = [TimeColumn(len(labels) - 1, "", list(range(len(labels) - 1)))]  # an index of numbers
    if stated_hz is None and not timing:  # a column that repeats the rate
        stated_hz = rate_among(
            {name: own[0] for name, own in zip(labels, cells, strict=True) if len(set(own)) == 1}
        )
    if stated_hz is not None:
        limits.check_rate(origin, stated_hz)
    elif not timing:
        raise InputError(
            f"{origin}: neither a column nor the index holds times; "
            "give the sampling rate with --set read.fs_hz=RATE, or in Python as fs_hz"
        )
    numeric = []
    for place, label in enumerate(labels[:-1]):
        is_wanted = may_be_used(*split_units(label), settings)
        if first.iloc[:, place].infer_objects().dtype.kind in "fiu" or (
            is_wanted and cells[place] and all(is_number(cell, ".") for cell in cells[place])
        ):
            numeric.append(place)
        elif is_channel(label, settings):
            raise InputError(f"{origin}: the column {label} holds other things than real numbers")
    groups = []
    for each in timing or (None,):
        own = [place for place in numeric if each is None or place in each.signals]
        columns = [split_units(labels[place]) for place in own]
        group = TimedColumns(origin, columns, each.units if each else "rows", each.start if each else None)
        groups += [(group, _Times(each) if each else None, own)] if own else []
    if not groups:
        raise InputError(f"{origin}: has no column of samples")
    done = 0
    for piece in chain([first], flat):
        numbers = done + np.arange(len(piece))
        if not timing and settings.time_column == "auto":
            check_row_numbers(origin, pd.Index(piece.iloc[:, -1]))
        for group, times, own in groups:
            try:
                values = piece.iloc[:, own].to_numpy(float, na_value=np.nan)
                group.add(numbers, times.of(piece) if times else None, values)
            except (TypeError, ValueError) as error:
                raise InputError(f"{origin}: {str(error).removeprefix(f'{origin}: ')}") from error
        done += len(piece)
    notes: list[str] = []
    timed = [group for group, _, _ in groups]
    signals, duration_s, start = joined(timed, settings, stated_hz, notes)
    return Source(name, origin, duration_s, signals, notes=notes, start=start, origin_s=first_time_s(timed))


def _with_index_as_column(pieces: Iterable[pd.DataFrame]) -> Iterator[pd.DataFrame]:
    """The index comes last; of several levels, the innermost."""
    for piece in pieces:
        index = piece.index.get_level_values(-1)
        flat = piece.reset_index(drop=True)
        flat.insert(flat.shape[1], index.name or "", index, allow_duplicates=True)
        yield flat


def _first_cells(column: pd.Series) -> list[str]:
    values = column.dropna().iloc[:SAMPLE_ROWS]
    return [cell for cell in map(str, values) if not is_missing(cell)]


class _Times:
    """Reads a time column's pieces as numbers; a clock's as seconds since its first."""

    def __init__(self, column: TimeColumn) -> None:
        self._column, self._clock = column, Clock()
        self._origin: Any = None

    def of(self, piece: pd.DataFrame) -> Floats:
        times = piece.iloc[:, self._column.index]
        if self._column.units != "clock":
            return pd.to_numeric(times, errors="coerce").to_numpy(float, na_value=np.nan)
        if times.dtype.kind not in "mM":
            return np.array([self._clock.seconds(str(cell)) for cell in times])
        if self._origin is None:
            self._origin = times.dropna().iloc[0] if times.dtype.kind == "M" else pd.Timedelta(0)
        return (times - self._origin).dt.total_seconds().to_numpy(float, na_value=np.nan)
