"""Thermodilutions among a monitor's numerics: the reference for cardiac output."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from workflow_lib.core.signals import Floats
from workflow_lib.core.text import column_key
from workflow_lib.inputs.records.cuff import cuff_part
from workflow_lib.inputs.records.numerics import sampled_rows, table_rows
from workflow_lib.inputs.records.source import Signal
from workflow_lib.inputs.records.wfdb.header import Header

_LABEL = re.compile(r"(?i)(?P<name>((?P<device>[^(\[]*)/)?CO)([\s_(\[]+(?P<units>m?l[/_ ]?min|lpm)[)\]]?)?")
# Devices that heat the blood through a pulmonary catheter. Most others compute CO from the pressure wave.
_THERMAL_DEVICES = ("vigilance", "vigilanceii", "vigilance2")
_L_MIN_PER_UNIT = {"": 1.0, "lpm": 1.0, "lmin": 1.0, "mlmin": 1e-3}
_POSSIBLE_L_MIN = (0.3, 30.0)
# Nobody gives ten boluses in a quarter of an hour. A running value averages over up to that long.
_RUNNING_CHANGES, _APART_S = 10, 900.0


class Thermodilutions(NamedTuple):
    channel: str
    time_s: Floats
    co_l_min: Floats
    note: str | None = None


def names_output(label: str) -> bool:
    return bool(_LABEL.fullmatch(label))


def names_reading(label: str) -> bool:
    """Whether a column holds readings that stand alone, with nothing to interpolate between."""
    return cuff_part(label) is not None or names_output(label)


def from_signals(signals: Iterable[Signal], offset_s: float = 0.0) -> list[Thermodilutions]:
    return [
        _measurements(
            signal.name,
            signal.units,
            np.concatenate([np.empty((0, 2)), *map(_changes, sampled_rows([signal], offset_s))]),
        )
        for signal in signals
        if names_output(signal.name)
    ]


def from_table(path: Path, header: Header) -> list[Thermodilutions]:
    labels, rows = table_rows(path, header, names_output)
    return [_measurements(label, "", rows[:, [0, column]]) for column, label in enumerate(labels, 1)]


def _changes(rows: Floats) -> Floats:
    """A monitor repeats the last value, or shows 0, until the next."""
    rows = rows[~np.isnan(rows[:, 1])]
    return rows[np.diff(rows[:, 1], prepend=np.nan) != 0]


def _measurements(label: str, units: str, rows: Floats) -> Thermodilutions:
    parts = _LABEL.fullmatch(label)
    assert parts
    name, device, units = (
        parts["name"],
        column_key((parts["device"] or "").rpartition("/")[2]),
        units or parts["units"] or "",
    )

    def unused(why: str) -> Thermodilutions:
        return Thermodilutions(name, np.empty(0), np.empty(0), f"not used: {why}")

    if device and device not in _THERMAL_DEVICES:
        return unused("this device may compute it from the pressure wave")
    if (scale := _L_MIN_PER_UNIT.get(column_key(units))) is None:
        return unused(f"its units are {units}, not L/min")
    time_s, co_l_min = (_changes(rows) * (1, scale)).T
    is_possible = (co_l_min >= _POSSIBLE_L_MIN[0]) & (co_l_min <= _POSSIBLE_L_MIN[1])
    time_s, co_l_min = time_s[is_possible].round(3), co_l_min[is_possible].round(3)
    is_running = (time_s[_RUNNING_CHANGES:] - time_s[:-_RUNNING_CHANGES] < _APART_S).any()
    if not device:
        why = "it is a running value, which may be computed from the pressure wave"
        return unused(why) if is_running else Thermodilutions(name, time_s, co_l_min)
    kept: list[int] = []
    for index, each_s in enumerate(time_s):
        if not kept or each_s - time_s[kept[-1]] >= _APART_S:
            kept.append(index)
    note = f"a running value, taken at most once in {_APART_S / 60:g} min"
    return Thermodilutions(name, time_s[kept], co_l_min[kept], note)
