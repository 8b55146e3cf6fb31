"""What each second of a real record may look like, by its experts' labels.

A label seldom settles one lead's look: a beat or an alarm's verdict may come from another. So each
second has a set.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workflow_lib.core.signals import FS_HZ, Bools, Floats, Trace
from workflow_lib.robust.heart.windows import (
    FIBRILLATING,
    ORGANISED,
    RHYTHMS,
    STILL,
    TACHYCARDIC,
    UNREADABLE,
    in_window,
)

_ANY = tuple(range(len(RHYTHMS)))
_NO_ARRHYTHMIA = (ORGANISED, UNREADABLE, STILL)
_BY_RHYTHM = {
    **dict.fromkeys(("VF", "VFIB", "VFL"), (FIBRILLATING,)),
    "VT": (TACHYCARDIC,),
    "ASYS": (STILL, ORGANISED),
    "NOISE": (UNREADABLE, ORGANISED),
    "HGEA": (ORGANISED, TACHYCARDIC),
    "": (ORGANISED, TACHYCARDIC, STILL, UNREADABLE),
}
# A monitor may take 10 s to raise an alarm.
ALARM_WITHIN_S = 12


class Labelled(NamedTuple):
    leads: list[Trace]
    possible: Bools
    """Which of `RHYTHMS` each second may be. One that may be any is not trained on."""
    source: str
    run_within: range = range(0)
    """The seconds of which some, in some lead, are a ventricular tachycardia."""


def as_set(*rhythms: int) -> Bools:
    return np.isin(_ANY, rhythms)


def by_annotations(leads: list[Trace], rhythm: np.ndarray, beats_s: Floats) -> Labelled:
    """`rhythm` has each second's label, which is empty where none is given."""
    possible = np.array([as_set(*_BY_RHYTHM.get(label, (ORGANISED,))) for label in rhythm])
    beats = in_window(beats_s, len(rhythm))
    possible[(rhythm == "") & (beats >= 2)] = as_set(ORGANISED, TACHYCARDIC, UNREADABLE)
    possible[(rhythm == "") & (beats >= 2) & (beats < 5)] = as_set(ORGANISED, UNREADABLE)
    beside = possible.copy()
    possible[1:] |= beside[:-1]
    possible[:-1] |= beside[1:]
    return Labelled(
        leads, possible, "arrhythmia" if np.isin(rhythm, ("VF", "VFIB", "VFL", "VT")).any() else "beats"
    )


def by_alarm(leads: Sequence[Trace], alarm_type: str, at_s: int, is_true: bool) -> Labelled:
    """Had the minute before held an arrhythmia, that would have raised an alarm of its own."""
    possible = np.ones((len(leads[0].samples) // FS_HZ, len(RHYTHMS)), bool)
    is_ventricular = is_true and alarm_type.startswith("ventricular")
    if not is_ventricular:
        possible[:at_s, FIBRILLATING] = False
        possible[max(at_s - 60, 0) : at_s] = as_set(*_NO_ARRHYTHMIA)
    if is_ventricular and alarm_type.endswith("fibrillation"):
        possible[at_s - 2 : at_s] = as_set(FIBRILLATING, TACHYCARDIC)
    has_run = is_ventricular and alarm_type.endswith("tachycardia")
    return Labelled(list(leads), possible, "alarm", range(at_s - ALARM_WITHIN_S * has_run, at_s))
