"""Parsing a table's rows, a block at a time."""

import copy
import math
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv

from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import Floats, Ints
from workflow_lib.core.text import column_key
from workflow_lib.inputs.records.tables.cells import (
    MAX_CELL_LINES,
    SPACES,
    Clock,
    is_clock,
    is_missing,
    is_number,
    split_line,
    to_value,
    whole_rows,
)
from workflow_lib.inputs.records.tables.layout import Column, Layout
from workflow_lib.inputs.records.tables.lines import Lines, read_lines
from workflow_lib.inputs.records.tables.preamble import bare, block_settings, keyed, stated_start

BLOCK_CELLS = 2**16
_MAX_FOOTER_LINES = 20
_UNKNOWN_PAUSE_S = 1.0


class RowParser:
    """Yields each block's line numbers and a row of numbers for each, in the order of `Layout.parsed`."""

    def __init__(self, path: Path, layout: Layout, notes: list[str], lines: Lines | None = None) -> None:
        self._path, self._layout, self._notes, self._lines = path, layout, notes, lines
        self._columns = layout.parsed
        times = [each for each in (layout.time, *layout.later_times) if each]
        self._clocks = {each.index: Clock() for each in times if each.units == "clock"}
        # Rows of text are a footer if no numbers follow, and otherwise an error.
        self._footer: list[str] = []
        # LabChart repeats its preamble before each block of a recording, whose times may begin anew.
        self._keys = {pair[0] for title in layout.titles if (pair := keyed(title))}
        self._preamble: list[str] = []
        self._blocks, self._shift, self._last_time = 1, 0.0, -math.inf

    def __iter__(self) -> Iterator[tuple[Ints, Floats]]:
        done = self._layout.first_line
        with closing(self._lines or read_lines(self._path)) as stream:
            lines = islice(stream, done, None)
            while block := self._next_block(lines):
                if len(self._layout.labels) > 1 and not any(block):
                    done += len(block)
                    continue
                rows = self._plain(block)
                if rows is None:
                    yield self._cell_by_cell(block, done + 1)
                else:
                    if self._layout.time:
                        rows[:, 0] += self._shift
                        self._last_time = rows[-1, 0]
                    yield np.arange(len(block)) + done + 1, rows
                done += len(block)
        if self._footer:
            self._notes.append(f"Lines of text after the last row are left out: {len(self._footer)}.")
        if self._blocks > 1:
            self._notes.append(f"It was recorded in {self._blocks} blocks, between which there are gaps.")

    def _next_block(self, lines: Iterator[str]) -> list[str]:
        block = list(islice(lines, 512))
        # Long lines make for a shorter block.
        width = max(len(self._layout.labels), sum(map(len, block)) // 2**14)
        block += islice(lines, max(0, BLOCK_CELLS // width - len(block)))
        # Do not end a block inside a quoted cell.
        if sum(line.count('"') for line in block[-MAX_CELL_LINES:]) % 2:
            block += islice(lines, MAX_CELL_LINES)
        return block

    def _plain(self, lines: list[str]) -> Floats | None:
        """The quick way, for a block of nothing but complete rows of plain numbers and clock times."""
        delimiter, text = self._layout.delimiter, "\n".join(lines)
        marks = {column.decimal for column in self._columns if column.index not in self._clocks}
        if self._footer or self._preamble or "#" in text or len(marks) > 1 or delimiter in marks:
            return None
        width = len(self._layout.labels)
        names = [str(index) for index in range(width + (lines[0].count(delimiter) == width))]
        types = {
            str(c.index): pa.string() if c.index in self._clocks else pa.float64() for c in self._columns
        }
        types |= dict.fromkeys(names[width:], pa.null())  # after a trailing delimiter
        try:
            table = csv.read_csv(
                pa.BufferReader(f"{text}\n".encode(errors="replace")),
                csv.ReadOptions(column_names=names, use_threads=False),
                csv.ParseOptions(delimiter=delimiter),
                csv.ConvertOptions(
                    column_types=types,
                    include_columns=list(types),
                    null_values=["NA"] if delimiter == SPACES else ["NA", "", "-"],
                    decimal_point=next(iter(marks), "."),
                ),
            )
            clocks = {index: copy.copy(clock) for index, clock in self._clocks.items()}
            columns = [
                list(map(clocks[column.index].seconds, cells.to_pylist()))
                if column.index in clocks
                else cells.to_numpy()
                for column, cells in zip(self._columns, table.columns, strict=False)
            ]
        except ValueError:
            return None
        if len(table) != len(lines):
            return None
        self._clocks = clocks
        return np.column_stack(columns)

    def _cell_by_cell(self, lines: list[str], first_number: int) -> tuple[Ints, Floats]:
        layout, numbers, rows = self._layout, [], []
        # A blank line is an empty cell only in a table of one column.
        skip_blank = len(layout.labels) > 1 or layout.double_spaced
        for index, line in whole_rows(lines, layout.delimiter):
            number = first_number + index
            is_comment = line.startswith("#") and not is_missing(split_line(line, layout.delimiter)[0])
            if is_comment or (skip_blank and not line.strip(" ")):
                continue
            if "interval" in self._keys and (pair := keyed(line)) and pair[0] in self._keys:
                self._preamble = [*self._preamble[-_MAX_FOOTER_LINES:], bare(line)]
                continue
            cells = split_line(line, layout.delimiter)
            try:
                row = self._row(cells)
            except InputError as error:
                self._reject(cells, f"{self._path}: line {number}: {error}")
                continue
            if self._footer or self._preamble:
                if all(map(math.isnan, row)):
                    continue
                if self._footer:
                    raise InputError(self._footer[0])
                self._begin_block(row[0], number)
            if layout.time and not math.isnan(row[0]):
                self._last_time = row[0] = row[0] + self._shift
            numbers.append(number)
            rows.append(row)
        return np.array(numbers, np.int64), np.array(rows, np.float64).reshape(-1, len(self._columns))

    def _begin_block(self, time: float, number: int) -> None:
        titles = self._layout.titles
        if (
            not self._layout.time
            or not block_settings(self._preamble).items() <= block_settings(titles).items()
        ):
            raise InputError(
                f"{self._path}: line {number}: a block begins with other channels, units or rate, "
                "or no times; export each block to a file of its own"
            )
        first, this = stated_start(titles), stated_start(self._preamble)
        counts_from_block = "startofblock" in column_key("".join(self._preamble))
        if counts_from_block or time + self._shift <= self._last_time:
            self._shift = first.seconds_until(this) if first and this else -math.inf
            if time + self._shift <= self._last_time:
                self._shift = self._last_time + _UNKNOWN_PAUSE_S - time
            if fs_hz := self._layout.stated_fs_hz:  # keep the rows on one grid
                self._shift = math.ceil(self._shift * fs_hz - 0.01) / fs_hz
        self._blocks, self._preamble = self._blocks + 1, []

    def _row(self, cells: list[str]) -> list[float]:
        width = len(self._layout.labels)
        if len(cells) != width:
            # Text beyond the last column is a comment or a list of alarms.
            beyond = next(filter(None, map(str.strip, cells[width:])), "")
            is_shifted = self._layout.delimiter == SPACES and not beyond.startswith("#")
            if is_shifted or is_number(beyond):
                hint = "; decimal commas need quotes or semicolons" if self._layout.delimiter == "," else ""
                raise InputError(f"{len(cells)} cells under {width} columns{hint}")
            cells = cells + [""] * (width - len(cells))
        return [self._value(cells[column.index], column) for column in self._columns]

    def _value(self, cell: str, column: Column) -> float:
        try:
            if column.index in self._clocks:
                return self._clocks[column.index].seconds(cell)
            return to_value(cell, column.decimal)
        except InputError as error:
            if not column.strict:
                return math.nan
            hint = "; see --set read.decimal=comma or point" if is_number(cell) else ""
            raise InputError(f"column {column.name or column.index + 1}: {error}{hint}") from error

    def _reject(self, cells: list[str], message: str) -> None:
        keys = [column_key(cell) for cell in cells]
        if keys[: len(self._layout.labels)] == [column_key(label) for label in self._layout.labels]:
            return  # the header again, as where files were joined
        self._footer.append(message)
        if is_number(cells[0]) or is_clock(cells[0]) or len(self._footer) > _MAX_FOOTER_LINES:
            raise InputError(self._footer[0])
