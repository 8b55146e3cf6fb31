"""What a line's state means beside the other channels: the table of docs/pressures.md.

A sick patient and a bad sensor look alike in one channel. What tells them apart is whether the other channels
saw the same thing at the same moment.
"""

import numpy as np

from workflow_lib.core.signals import FS_HZ, Bools, Floats
from workflow_lib.robust.heart.beats import Heartbeats
from workflow_lib.robust.heart.event_names import Events
from workflow_lib.robust.heart.steady_pulses import steady_pulses
from workflow_lib.robust.lines.limits import PERFUSING_MMHG, has_gap
from workflow_lib.robust.lines.pulse_loss import LOST_S, PulseLoss
from workflow_lib.robust.lines.state_names import CLOSED, PULSELESS, SOUND, has_pulses
from workflow_lib.robust.lines.states import LineStates
from workflow_lib.robust.recognition.features import HIGHEST, LOWEST, MEAN

# Other channels' pulses may trail the line's last by the first. A later one proves the line blocked for the
# second.
_TRAILING_S, _BLOCKED_S = 1.6, 60.0


def sunk_without_a_pulse(loss: PulseLoss, other_pulses: Floats) -> Bools:
    """`other_pulses` are other channels' steady ones, in samples."""
    pulses_s = np.sort(np.append(other_pulses, -np.inf)) / FS_HZ
    end_s = np.arange(1.0, len(loss.has_sunk) + 1)
    lost_at_s = end_s - loss.pulseless_s
    latest_s = pulses_s[np.searchsorted(pulses_s, np.maximum(end_s, lost_at_s + LOST_S)) - 1]
    return loss.has_sunk & (latest_s <= np.maximum(lost_at_s + _TRAILING_S, end_s - _BLOCKED_S))


def has_drained(name: str, states: LineStates, heartbeats: Heartbeats) -> Bools:
    """The seconds in which this line has sunk, and no pulse elsewhere proves it blocked."""
    if not states.loss.has_sunk.any():
        return states.loss.has_sunk
    others = (steady_pulses(each, heartbeats) for each in heartbeats.pulsatile if each.witness.name != name)
    return sunk_without_a_pulse(states.loss, np.concatenate([np.empty(0), *others]))


def patients_readings(wave: Floats, states: LineStates, drained: Bools, events: Events) -> Floats:
    """[highest, mean, lowest] by seconds, in whole mmHg, where a line that gives no medians may be right."""
    codes, is_blocked = states.codes, states.loss.has_sunk & ~drained
    is_doubted = has_pulses(codes) & (codes != SOUND)
    # In an arrest, a line that lies low need not have been seen to sink.
    in_arrest = events.arrest & ((codes == SOUND) | ((codes == CLOSED) & (wave[:, MEAN] < PERFUSING_MMHG)))
    may_be_right = (is_doubted | ((codes == PULSELESS) & ~is_blocked) | in_arrest) & ~has_gap(wave)
    return np.where(may_be_right, np.rint(wave[:, [HIGHEST, MEAN, LOWEST]].T), np.float32(np.nan))
