"""Cuff pressures from a monitor's numerics."""

import re
from pathlib import Path

import numpy as np

from workflow_lib.core.signals import CuffReadings, Floats
from workflow_lib.core.text import column_key
from workflow_lib.inputs.records.channels import MMHG_PER_UNIT, split_units, units_key
from workflow_lib.inputs.records.names import plain_name
from workflow_lib.inputs.records.numerics import sampled_rows, table_rows
from workflow_lib.inputs.records.source import Signal
from workflow_lib.inputs.records.wfdb.header import Header

_DAY_S = 86_400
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
    used = [signal for signal in parts.values() if signal.fs_hz == parts[min(parts)].fs_hz]
    columns = [(signal.name, signal.units) for signal in used]
    pieces = (_changes(_in_order(rows, columns)) for rows in sampled_rows(used, offset_s))
    return new_readings(np.concatenate([np.empty((0, 4)), *pieces]))


def cuff_from_numerics_table(path: Path, header: Header) -> CuffReadings | None:
    """The readings in a MIMIC-IV numerics table, whose times are ticks of the record's counter."""
    labels, rows = table_rows(path, header, lambda label: cuff_part(label) is not None)
    return new_readings(_in_order(rows, [(label, "") for label in labels]))


def _in_order(rows: Floats, columns: list[tuple[str, str]]) -> Floats:
    """Time and the three pressures in mmHg, from columns of these labels and units."""
    ordered = np.column_stack([rows[:, 0], np.full((len(rows), 3), np.nan)])
    for values, (label, units) in zip(rows.T[1:], columns, strict=True):
        to_mmhg = MMHG_PER_UNIT.get(units_key(units or split_units(label)[1]), 1.0)
        ordered[:, 1 + (cuff_part(label) or 0)] = values * to_mmhg
    return ordered


def _changes(rows: Floats) -> Floats:
    """The rows (time and three pressures) with a new reading: monitors repeat the last one until the next."""
    pressures = np.where(rows[:, 1:] > 0, rows[:, 1:], 0.0)
    stated = pressures.any(axis=1)
    rows, pressures = rows[stated], pressures[stated]
    rows[:, 1:] = np.where(pressures > 0, pressures, np.nan)
    return rows[np.diff(pressures, axis=0, prepend=0.0).any(axis=1)]


def new_readings(rows: Floats) -> CuffReadings | None:
    rows = _changes(rows)
    return CuffReadings(*rows.T.copy()) if len(rows) else None
