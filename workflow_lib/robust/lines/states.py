"""What each arterial line shows in each second (docs/pressures.md). Events, estimates and trust only read it.

A line's state depends on that line alone, and on no sample more than 5 s after the second's end.
"""

from typing import NamedTuple

import numpy as np

from workflow_lib.core.carried_state import ONE_PIECE, CarriedState
from workflow_lib.core.signals import Bools, Floats, Ints, Trace
from workflow_lib.robust.heart.channel_evidence import BEATING, ChannelEvidence
from workflow_lib.robust.lines.limits import (
    APART_MMHG,
    BAG_MMHG,
    OPEN_MMHG,
    PUMPED_MMHG,
    RISE_MMHG,
    STEADY_MMHG,
    VEINS_MMHG,
    has_gap,
    impossible_seconds,
)
from workflow_lib.robust.lines.pulse_loss import PulseLoss, pulse_loss
from workflow_lib.robust.lines.state_names import (
    ABSENT,
    CLIPPED,
    CLOSED,
    FLUSH,
    FROZEN,
    OPEN,
    PULSELESS,
    SOUND,
    STATES,
)
from workflow_lib.robust.recognition.classes import CLEAN, FAULTS
from workflow_lib.robust.recognition.features import HIGHEST, LOWEST, MEAN
from workflow_lib.robust.recognition.recognise import Recognised, fault_log_odds

_FAULT_STATES = np.array([STATES.index(name) for name in FAULTS], np.int8)


class LineStates(NamedTuple):
    codes: Ints
    """For each second, an index into `STATES`."""
    loss: PulseLoss


def _shifted(values: np.ndarray, by_s: int) -> np.ndarray:
    """The value so many seconds later. Beyond the ends, the nearest second stands in."""
    return values.take(np.arange(len(values)) + by_s, mode="clip")


def _likeliest_faults(recognised: Recognised, cannot_be_closed: Bools) -> Ints:
    log_odds = fault_log_odds(recognised.outputs)
    log_odds[cannot_be_closed, FAULTS.index("closed")] = -np.inf
    return _FAULT_STATES[log_odds.argmax(axis=1)]


def line_states(
    line: Trace,
    wave: Floats,
    evidence: ChannelEvidence,
    frozen: Bools,
    recognised: Recognised | None,
    carried: CarriedState = ONE_PIECE,
) -> LineStates:
    """`wave` has the line's `wave_statistics`. Without the recogniser, a line that pulses counts as sound."""
    mean, swing, pulsing = wave[:, MEAN], wave[:, HIGHEST] - wave[:, LOWEST], evidence.states == BEATING
    loss = pulse_loss(line, evidence, swing, carried)
    keeps_pulsing = _shifted(pulsing, -2) & pulsing & _shifted(pulsing, 2)
    if recognised:
        is_clean = recognised.classes == CLEAN
        # A closed line lies still, or at the bag's pressure. Weak pulses may swing without being found.
        least_swing = np.minimum.reduce([_shifted(swing, by_s) for by_s in range(-2, 3)])
        swings_weakly = (least_swing > APART_MMHG) & (least_swing <= STEADY_MMHG) & (mean < PUMPED_MMHG)
        faults = _likeliest_faults(recognised, keeps_pulsing | swings_weakly)
    else:
        is_clean, faults = pulsing & ~impossible_seconds(wave), np.full(len(wave), CLOSED, np.int8)
    in_order: list[tuple[Bools, Ints | int]] = [
        (frozen, FROZEN),
        (has_gap(wave), np.where(pulsing, CLIPPED, ABSENT)),  # a pulse may leave the recorder's range
        (mean < OPEN_MMHG, OPEN),
        ((mean > BAG_MMHG) & loss.is_flushed & ~keeps_pulsing, FLUSH),
        ((mean < VEINS_MMHG) & ~loss.has_pulsed, CLOSED),  # a knock makes a line in no artery ring
        (is_clean, SOUND),
        (pulsing, faults),
        (loss.has_faded, PULSELESS),
        (swing > RISE_MMHG, faults),  # weak or noisy pulses may be too hard to find
    ]
    codes = np.select([holds for holds, _ in in_order], [state for _, state in in_order], CLOSED).astype(
        np.int8
    )
    # An artifact's first and last moments are its faintest, so the seconds beside it count as part of it.
    for beside in (_shifted(codes, 1), _shifted(codes, -1)):
        codes = np.where(codes == SOUND, beside, codes)
    codes[loss.has_sunk] = PULSELESS
    return LineStates(codes, loss)
