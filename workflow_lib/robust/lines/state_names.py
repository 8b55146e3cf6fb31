"""The states of an arterial line, as the codes of the series `state` and the names in `line_states`."""

from collections.abc import Mapping

import numpy as np

from workflow_lib.core.signals import Bools, Floats, Ints
from workflow_lib.robust.recognition.classes import CLEAN

STATES = (
    "sound",
    "damped",
    "ringing",
    "clipped",
    "noisy",
    "pulseless",
    "closed",
    "flush",
    "open",
    "frozen",
    "absent",
)
SOUND, DAMPED, RINGING, CLIPPED, NOISY, PULSELESS, CLOSED, FLUSH, OPEN, FROZEN, ABSENT = range(len(STATES))
# The column `reason` has these words for them.
REASON_OF_STATE = {
    "frozen": "frozen monitor",
    "absent": "no line",
    "flush": "flush",
    "open": "zeroing",
    "closed": "closed line",
    "pulseless": "pulseless line",
    "damped": "damped line",
    "ringing": "ringing line",
    "clipped": "clipped line",
    "noisy": "noisy line",
}


def has_pulses(codes: Ints) -> Bools:
    """Whether the line shows the patient's pulses, spoilt or not."""
    return codes < PULSELESS


def is_off_patient(codes: Ints) -> Bools:
    return codes > PULSELESS


def states_of(series: Mapping[str, Floats]) -> Ints:
    """Of a line's series. Those that an earlier release stored tell only whether it was clean."""
    if "state" in series:
        return series["state"].astype(np.int8)
    classes = series["artifact"]
    return np.select([classes == CLEAN, np.isnan(classes)], [SOUND, ABSENT], NOISY).astype(np.int8)
