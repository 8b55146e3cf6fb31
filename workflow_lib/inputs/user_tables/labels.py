"""Alarms and reference cardiac outputs, from users' tables and from Challenge 2015 headers."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from workflow_lib.core.errors import InputError
from workflow_lib.core.rows import Row
from workflow_lib.core.text import column_key
from workflow_lib.inputs.user_tables.reader import SECONDS, Column, read_rows

CHALLENGE_ALARM_S = 300.0
MAX_CARDIAC_OUTPUT_L_MIN = 40

_SPELLINGS = {
    "asystole": ("asys",),
    "bradycardia": ("brady", "extremebrady", "extremebradycardia"),
    "tachycardia": ("tachy", "extremetachy", "extremetachycardia"),
    "ventricular_fibrillation": ("vf", "vfib", "ventricularflutter", "ventricularflutterfib"),
    "ventricular_tachycardia": ("vt", "vtach"),
}
_TYPES = {column_key(each): name for name, others in _SPELLINGS.items() for each in (name, *others)}
# Excel translates TRUE and FALSE when it saves a file.
_TRUE = ("true", "t", "yes", "y", "truealarm", "wahr", "vrai", "verdadero", "vero", "waar", "verdadeiro")
_FALSE = ("false", "f", "no", "n", "falsealarm", "falsch", "faux", "falso", "onwaar")
_UNKNOWN = ("", "na", "nan", "null", "none", "unknown")


def read_alarm_table(path: Path | str) -> list[dict[str, Any]]:
    """Rows of record, time_s, type and true; `true` is None where the verdict is unknown."""
    return read_rows(
        path, {"time_s": SECONDS, "type": Column(_alarm_type), "true": Column(_verdict)}, _each_once()
    )


def read_abp_alarm_table(path: Path | str) -> list[dict[str, Any]]:
    """Rows of record, time_s and true: True for a real event, False for an artifact, None if unknown."""
    return read_rows(path, {"time_s": SECONDS, "true": Column(_verdict)}, _each_once())


def read_cardiac_output_table(path: Path | str) -> list[dict[str, Any]]:
    """Rows of record, time_s and co_l_min. Repeated injections may share a time."""
    return read_rows(path, {"time_s": SECONDS, "co_l_min": Column(_cardiac_output, is_number=True)})


def challenge_alarm(comments: Iterable[str]) -> dict[str, Any] | None:
    """The alarm that a Challenge 2015 header describes, if it does."""
    keys = [key for comment in comments if (key := column_key(comment))]
    if len(keys) < 2 or keys[0] not in _TYPES or keys[1] not in ("truealarm", "falsealarm"):
        return None
    return {"time_s": CHALLENGE_ALARM_S, "type": _TYPES[keys[0]], "true": keys[1] == "truealarm"}


def _each_once() -> Callable[[Row], None]:
    seen = set()

    def check(row: Row) -> None:
        if (alarm := (row["record"], row["time_s"], row.get("type"))) in seen:
            raise InputError("this alarm is listed twice")
        seen.add(alarm)

    return check


def _cardiac_output(l_min: float) -> float:
    if not 0 < l_min <= MAX_CARDIAC_OUTPUT_L_MIN:
        raise InputError(f"'{l_min:g}' is not between 0 and {MAX_CARDIAC_OUTPUT_L_MIN} L/min")
    return l_min


def _alarm_type(cell: str) -> str:
    if column_key(cell) not in _TYPES:
        raise InputError(f"{cell!r} is none of {', '.join(_SPELLINGS)}")
    return _TYPES[column_key(cell)]


def _verdict(cell: str) -> bool | None:
    if re.fullmatch(r"[01]([.,]0*)?", cell):
        return cell[0] == "1"
    key = column_key(cell)
    if key not in (*_TRUE, *_FALSE, *_UNKNOWN):
        raise InputError(f"{cell!r} is not true, false, yes, no, 1, 0 or empty")
    return None if key in _UNKNOWN else key in _TRUE
