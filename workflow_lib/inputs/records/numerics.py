"""A monitor's numerics as rows of a time and values, from sampled channels or from MIMIC-IV's table."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from pathlib import Path

import numpy as np

from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import Floats
from workflow_lib.core.text import DELIMITERS, MAX_TITLE_LINES, clean_cell, column_key, parse_number
from workflow_lib.inputs.records.source import Signal, merged
from workflow_lib.inputs.records.tables.cells import decimal_mark, is_number, split_line, to_value
from workflow_lib.inputs.records.tables.lines import read_lines
from workflow_lib.inputs.records.wfdb.header import Header

_STEP_SAMPLES = 2**18


def sampled_rows(signals: Sequence[Signal], offset_s: float) -> Iterator[Floats]:
    """In pieces, since the grid may be a wave's. The signals have one rate, and begin at `offset_s`."""
    for low, high in merged(span for signal in signals for span in signal.samples.ranges()):
        for start in range(low, high, _STEP_SAMPLES):
            values = np.full((len(signals), min(_STEP_SAMPLES, high - start)), np.nan, np.float32)
            for own, signal in zip(values, signals, strict=True):
                signal.samples.fill(own, start)
            yield np.column_stack(
                [offset_s + (start + np.arange(values.shape[1])) / signals[0].fs_hz, values.T]
            )


def _ticks_hz(header: Header, last_time: float) -> float:
    """MIMIC-IV's times are ticks of the record's counter, and vitaldb's are seconds.

    If the header names no counter, they are whichever makes the table end nearer to the record's end.
    """
    if header.counter_hz != header.fs_hz or header.base_counter:
        return header.counter_hz
    return 1.0 if 0 < last_time < header.frames / math.sqrt(header.fs_hz) else header.fs_hz


def table_rows(path: Path, header: Header, is_wanted: Callable[[str], bool]) -> tuple[list[str], Floats]:
    """The wanted labels, and the rows with any of them, in time order."""
    lines = enumerate(read_lines(path), start=1)
    for _, line in islice(lines, MAX_TITLE_LINES):
        delimiter = max(DELIMITERS, key=line.count)
        labels = [clean_cell(cell) for cell in split_line(line, delimiter)]
        if columns := [i for i, label in enumerate(labels) if is_wanted(label)]:
            break
    else:
        return [], np.empty((0, 1))
    if "time" not in (keys := [column_key(label) for label in labels]):
        raise InputError(f"{path}: not a numerics table with a time column")
    wanted, stated, last_time = (keys.index("time"), *columns), [], ""
    for number, line in lines:
        cells = split_line(line, delimiter) + [""] * len(labels)
        last_time = cells[wanted[0]] or last_time
        if any(cells[i] and is_number(cells[i]) for i in columns):
            stated.append((number, [cells[i] for i in wanted]))
    mark = decimal_mark(cell for _, cells in stated for cell in cells) or ("," if delimiter == ";" else ".")
    ticks_hz = _ticks_hz(header, parse_number(last_time, mark) if is_number(last_time, mark) else 0.0)
    rows = []
    for number, (ticks, *values) in stated:
        try:
            time_s = (parse_number(ticks, mark) - header.base_counter) / ticks_hz
            rows.append([time_s, *(to_value(cell, mark) for cell in values)])
        except InputError as error:
            raise InputError(f"{path}: line {number}: {error}") from error
    table = np.array(rows).reshape(-1, len(wanted))
    return [labels[i] for i in columns], table[np.argsort(table[:, 0], kind="stable")]
