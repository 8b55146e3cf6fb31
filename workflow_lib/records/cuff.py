"""Cuff pressures from a monitor's numerics."""

import re
from itertools import islice
from pathlib import Path

import numpy as np

from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import CuffReadings, Floats
from workflow_lib.core.text import DELIMITERS, MAX_TITLE_LINES, clean_cell, column_key, parse_number
from workflow_lib.records._names import plain_name
from workflow_lib.records.channels import MMHG_PER_UNIT, split_units, units_key
from workflow_lib.records.source import Signal, merged
from workflow_lib.records.tables.cells import decimal_mark, is_number, split_line, to_value
from workflow_lib.records.tables.lines import read_lines
from workflow_lib.records.wfdb.header import Header

_DAY_S = 86_400
_STEP_SAMPLES = 2**18
_PARTS = [
    re.compile(rf"(ni?bp|cuff)({part})")
    for part in ("s|sys|systolic|sbp", "m|mean|map|mbp", "d|dia|dias|diastolic|dbp")
]


def cuff_part(label: str) -> int | None:
    """0, 1 or 2 if `label` names the systolic, mean or diastolic cuff pressure."""
    key = column_key(plain_name(split_units(label)[0].rpartition("/")[2]))
    return next((part for part, pattern in enumerate(_PARTS) if pattern.fullmatch(key)), None)


def seconds_between(first: Header, second: Header) -> float:
    """How much later `second` starts. Without dates the nearer day is meant; without times, 0."""
    if first.start_time_s is None or second.start_time_s is None:
        return 0.0
    offset_s = second.start_time_s - first.start_time_s
    if first.start_date and second.start_date:
        return offset_s + (second.start_date - first.start_date).days * _DAY_S
    return (offset_s + _DAY_S / 2) % _DAY_S - _DAY_S / 2


def cuff_from_signals(signals: list[Signal], offset_s: float = 0.0) -> CuffReadings | None:
    """The readings in channels such as NBPSys, whose first sample lies at `offset_s`."""
    parts = {part: s for s in reversed(signals) if (part := cuff_part(s.name)) is not None}
    if not parts:
        return None
    fs_hz = parts[min(parts)].fs_hz
    parts = {part: signal for part, signal in parts.items() if signal.fs_hz == fs_hz}
    rows: list[Floats] = [np.empty((0, 4))]
    for low, high in merged(span for signal in parts.values() for span in signal.samples.ranges()):
        for start in range(low, high, _STEP_SAMPLES):
            values = np.full((3, min(_STEP_SAMPLES, high - start)), np.nan, np.float32)
            for part, signal in parts.items():
                signal.samples.fill(values[part], start)
                values[part] *= _to_mmhg(signal.units or split_units(signal.name)[1])
            time_s = offset_s + (start + np.arange(values.shape[1])) / fs_hz
            rows.append(_changes(np.column_stack([time_s, values.T])))
    return _readings(np.concatenate(rows))


def cuff_from_numerics_table(path: Path, header: Header) -> CuffReadings | None:
    """The readings in a MIMIC-IV numerics table, whose times are ticks of the record's counter."""
    lines = enumerate(read_lines(path), start=1)
    for _, line in islice(lines, MAX_TITLE_LINES):
        delimiter = max(DELIMITERS, key=line.count)
        labels = [clean_cell(cell) for cell in split_line(line, delimiter)]
        if columns := {part: i for i, label in enumerate(labels) if (part := cuff_part(label)) is not None}:
            break
    else:
        return None
    if "time" not in (keys := [column_key(label) for label in labels]):
        raise InputError(f"{path}: not a numerics table with a time column")
    wanted = (keys.index("time"), *columns.values())
    stated = []
    for number, line in lines:
        cells = split_line(line, delimiter) + [""] * len(labels)
        if any(cells[i] and is_number(cells[i]) for i in columns.values()):
            stated.append((number, [cells[i] for i in wanted]))
    mark = decimal_mark(cell for _, cells in stated for cell in cells) or ("," if delimiter == ";" else ".")
    rows = []
    for number, (ticks, *pressures) in stated:
        try:
            rows.append(
                [(parse_number(ticks, mark) - header.base_counter) / header.counter_hz, *[np.nan] * 3]
            )
            for (part, i), cell in zip(columns.items(), pressures, strict=True):
                rows[-1][1 + part] = to_value(cell, mark) * _to_mmhg(split_units(labels[i])[1])
        except InputError as error:
            raise InputError(f"{path}: line {number}: {error}") from error
    table = np.array(rows).reshape(-1, 4)
    return _readings(table[np.argsort(table[:, 0], kind="stable")])


def _to_mmhg(units: str) -> float:
    return MMHG_PER_UNIT.get(units_key(units), 1.0)


def _changes(rows: Floats) -> Floats:
    """The rows (time and three pressures) with a new reading: monitors repeat the last one until the next."""
    pressures = np.where(rows[:, 1:] > 0, rows[:, 1:], 0.0)
    stated = pressures.any(axis=1)
    rows, pressures = rows[stated], pressures[stated]
    rows[:, 1:] = np.where(pressures > 0, pressures, np.nan)
    return rows[np.diff(pressures, axis=0, prepend=0.0).any(axis=1)]


def _readings(rows: Floats) -> CuffReadings | None:
    rows = _changes(rows)
    return CuffReadings(*rows.T.copy()) if len(rows) else None
