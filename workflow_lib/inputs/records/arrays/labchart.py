"""LabChart's two exports for MATLAB: one vector with an index of its blocks, or a matrix for each block."""

import re
from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from workflow_lib.inputs.records.arrays.variables import Variables, Vector, vectors_of
from workflow_lib.inputs.records.calibration import is_replaced
from workflow_lib.inputs.records.clock import DAY_S
from workflow_lib.inputs.records.settings import ReadSettings


class Block(NamedTuple):
    """`length` samples of `vector` from `first` on, the first of which was taken at `start_s`."""

    start_s: float
    vector: Vector
    first: int
    length: int
    fs_hz: float


# By a channel's name and units.
Blocks = dict[tuple[str, str], list[Block]]
_INDEX = ("data", "datastart", "dataend", "samplerate", "titles")
_DATENUM_OF_1970 = 719_529
_UNKNOWN_PAUSE_S = 1.0


def labchart_blocks(variables: Variables, settings: ReadSettings) -> Blocks:
    """Empty for any other file."""
    if all((name,) in variables for name in _INDEX):
        return _indexed(variables, settings)
    return _a_matrix_for_each(variables)


def _is_transposed(variables: Variables, name: str) -> bool:
    """Version 7.3 is HDF5, which has the other order of rows and columns."""
    return (name, "MATLAB_class") in variables


def _indexed(variables: Variables, settings: ReadSettings) -> Blocks:
    """Its matrices have a row for each channel and a column for each block. An empty one starts at -1."""
    titles, data = variables["titles",], vectors_of(variables.origin, variables["data",])[0]

    def matrix(name: str, absent: float = 0.0) -> np.ndarray:
        values = np.asarray(variables.get((name,), absent), float)
        values = values.T if _is_transposed(variables, name) else values
        blocks = np.size(variables["datastart",]) // len(titles)
        by_channel = values.reshape(len(titles) if values.size > 1 else 1, -1)
        return np.broadcast_to(by_channel, (len(titles), blocks))

    firsts, lasts, rates = map(matrix, _INDEX[1:4])
    scales, offsets, unit_numbers = matrix("scaleunits", 1), matrix("scaleoffset"), matrix("unittextmap")
    lengths_s = np.where(firsts > 0, (lasts - firsts + 1) / np.where(rates > 0, rates, 1), 0).max(axis=0)
    starts_s = np.cumsum(lengths_s + _UNKNOWN_PAUSE_S) - lengths_s - _UNKNOWN_PAUSE_S
    if ("blocktimes",) in variables:
        starts_s = (np.ravel(variables["blocktimes",]).astype(float) - _DATENUM_OF_1970) * DAY_S
    found: Blocks = defaultdict(list)
    for at in map(tuple, np.argwhere(firsts > 0)):
        title = titles[at[0]]
        units = variables["unittext",][int(unit_numbers[at]) - 1] if unit_numbers[at] > 0 else ""
        values = replace(data, scale=scales[at], offset=offsets[at] * scales[at])
        values = data if is_replaced(title, units, settings) else values
        first, length = int(firsts[at]) - 1, int(lasts[at] - firsts[at]) + 1
        found[title, units].append(Block(starts_s[at[1]], values, first, length, rates[at]))
    return found


def _a_matrix_for_each(variables: Variables) -> Blocks:
    """`data_block1` has a row for each channel, and `ticktimes_block1` the seconds of its columns."""
    named = (re.fullmatch(r"data_block(\d+)", "/".join(where)) for where in variables)
    numbers = sorted(int(each[1]) for each in named if each)
    found: Blocks = defaultdict(list)
    end_s = -np.inf
    for number in numbers:
        data, ticks, titles, units = (
            variables.get((f"{name}_block{number}",)) for name in ("data", "ticktimes", "titles", "units")
        )
        if ticks is None or titles is None or len(times := vectors_of(variables.origin, ticks)[0]) < 2:
            continue
        first_s, last_s = float(times[:1][0]), float(times[len(times) - 1 :][0])
        fs_hz = float(f"{(len(times) - 1) / (last_s - first_s):.6g}")
        start_s = first_s if first_s > end_s - 0.5 / fs_hz else end_s + _UNKNOWN_PAUSE_S
        end_s = start_s + len(times) / fs_hz
        rows = vectors_of(variables.origin, data)
        for title, unit, row in zip(titles, units or [""] * len(titles), rows, strict=False):
            found[title, unit].append(Block(start_s, row, 0, len(row), fs_hz))
    return found
