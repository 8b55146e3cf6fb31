"""Each second's pulse against the patient's usual one. It needs no window classifier, and so can spare it."""

from typing import NamedTuple

import numpy as np

from workflow_lib.core.carried_state import CarriedState, named_fields, new_state, padded
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Bools, Floats
from workflow_lib.robust.heart.window_features import WINDOW_S

_USUAL_S, _SAMPLED_EVERY_S = 10.0, 8
_SINUS_SURGE = 1.3  # a sinus rate seldom rises by more within seconds
# Under a still ECG, a pulse whose interval, swing or mean changes by these factors is a pump's, or
# compressions.
_OTHER_PULSE = (1.22, 2.0, 1.4)
_INTERVAL = 0
_STATE = named_fields("next", "is_suspect", "unsampled_s", ("usual", 3))


class PulseSigns(NamedTuple):
    """For each second."""

    pulse: Floats
    """Its interval, swing and mean."""
    beats: Floats
    """The most in a window, lately."""
    in_leads: Bools
    """Whether a lead shows beats."""
    racing: Bools
    pulseless: Bools


class PulseChanges(NamedTuple):
    """For each second."""

    faster: Bools
    departs: Bools
    suspect: Bools
    """Whether a ventricular tachycardia could begin or go on."""
    sampled: Bools
    """A few of the seconds with a pulse, in which to learn what the patient's own rhythm looks like."""


@kernel
def _departs(pulse: Floats, usual: Floats, is_own: bool) -> bool:
    """Whether the pulse is unlike the usual one. If not, or if it `is_own`, the usual moves toward it."""
    departs = False
    for k, factor in enumerate(_OTHER_PULSE):
        departs |= pulse[k] > factor * usual[k] or factor * pulse[k] < usual[k]
    for k in range(len(pulse) if is_own or not departs else 0):
        if not np.isnan(pulse[k]):
            usual[k] = pulse[k] if np.isnan(usual[k]) else usual[k] + (pulse[k] - usual[k]) / _USUAL_S
    return departs


@kernel
def _compare(signs: PulseSigns, state: Floats, stop: int) -> Bools:
    memory = state.view(_STATE)[0]
    first = int(memory.next) // FS_HZ
    table = np.zeros((max(stop // FS_HZ - first, 0), 4), np.bool_)
    for now in range(first, first + len(table)):
        usual_beats, pulseless = WINDOW_S / memory.usual[_INTERVAL], signs.pulseless[now]
        faster = signs.beats[now] > max(usual_beats + 1, _SINUS_SURGE * usual_beats)
        suspect = pulseless or (signs.racing[now] and (faster or memory.is_suspect > 0))
        memory.is_suspect, memory.unsampled_s = suspect, (memory.unsampled_s + 1) % _SAMPLED_EVERY_S
        row = table[now - first]
        row[0], row[1] = faster, _departs(signs.pulse[:, now], memory.usual, signs.in_leads[now])
        row[2], row[3] = suspect, memory.unsampled_s == 0 and not pulseless
    memory.next = stop
    return table


def pulse_changes(signs: PulseSigns, carried: CarriedState) -> PulseChanges:
    seconds = len(signs.racing)

    def advance(state: Floats, stop: int) -> Bools:
        return _compare(signs, state, stop)

    found = carried.resume("usual pulse", new_state(_STATE, usual=np.nan), advance, seconds * FS_HZ)
    return PulseChanges(*padded(found, seconds).T.copy())
