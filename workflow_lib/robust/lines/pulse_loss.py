"""How a line came to be without a pulse: as a circulation does, or by someone's hand.

Without a heartbeat the arteries empty into the veins over a few seconds, toward 10 to 30 mmHg. On a pump the
pulse fades, and the mean stays. A stopcock takes a full pulse away at once, and a flush is a jump.
"""

from typing import Any, NamedTuple

import numpy as np

from workflow_lib.core.carried_state import CarriedState, named_fields, new_state, padded
from workflow_lib.core.jit import kernel, reduction_kernel
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Trace
from workflow_lib.robust.heart.channel_evidence import ChannelEvidence
from workflow_lib.robust.heart.peaks import TICK
from workflow_lib.robust.lines.limits import (
    APART_MMHG,
    BAG_MMHG,
    DRAINING_MMHG,
    JUMP_MMHG,
    OPEN_MMHG,
    PERFUSING_MMHG,
    PUMPED_MMHG,
    RISE_MMHG,
    STEADY_MMHG,
    VEINS_MMHG,
)

# A line has lost its pulse after the first; a shorter lack than the second interrupts no rhythm.
LOST_S, PAUSE_S = 3.5, 2.5
_PULSE_SHARE = 0.25  # of the usual upstroke; a smaller rise is no pulse
_RUN_PULSES, _USUAL_PULSES = 3, 8
# A line has sunk if it is under this share of its troughs, unless that share of the fall was over at once.
_TROUGH_SHARE, _STEP_SHARE, _STEP_S = 0.8, 0.85, 1.0
_DRIFT_S = 10.0  # a pump's mean moves by less than `APART_MMHG` in this long
_FORGOTTEN_S = 60
_FORESIGHT_S = 4
_TICKS_PER_S, _TICK_S = FS_HZ // TICK, TICK / FS_HZ
STATE = named_fields(
    "next",
    "pulseless_s",
    "run_s",  # for how long the pulses have come without a pause
    "quiet_s",  # since the last rise
    "away_s",  # since it was last as low as a drained line
    "trough_mmhg",
    "after_step_mmhg",  # the level `_STEP_S` after the last pulse
    "run_pulses",
    "is_connected",  # whether it has had a run of pulses since it was last open or flushed
    "has_sunk",
    "is_flushed",
    "swing_mmhg",  # of the last pulses
    "usual_swing_mmhg",
    "faded_mmhg",  # the level at which the pulse faded; 0 if it did not
    "has_pulsed",
)


class PulseLoss(NamedTuple):
    """At the end of each second."""

    pulseless_s: Floats
    has_sunk: Bools
    """Whether it lost its pulse and drained."""
    has_faded: Bools
    """Whether its pulse faded, and it stands where it did."""
    is_flushed: Bools
    """Whether it jumped to the flush bag's pressure."""
    has_pulsed: Bools
    """Whether it has had a run of pulses yet."""


@reduction_kernel
def _tick_means(samples: Floats) -> Floats:
    means = np.empty(len(samples) // TICK, np.float32)
    for tick in range(len(means)):
        total, part = 0.0, samples[tick * TICK :]
        for n in range(TICK):
            total += part[n]
        means[tick] = total / TICK
    return means


@kernel
def _take_pulse(line: Any, foot_mmhg: float, swing_mmhg: float) -> None:
    goes_on = line.pulseless_s < PAUSE_S
    line.run_pulses = line.run_pulses + 1 if goes_on else 1
    line.run_s = line.run_s + line.pulseless_s if goes_on and line.quiet_s < PAUSE_S else 0.0
    line.pulseless_s = 0.0
    if line.run_pulses >= _RUN_PULSES:
        # A knock on a line that is in no artery rings like a few pulses, but faintly or briefly.
        line.is_connected = line.is_connected or line.has_sunk or line.run_s >= LOST_S
        line.has_pulsed = line.has_pulsed or line.is_connected
        line.has_sunk = line.is_flushed = False
    if line.run_pulses > 1 or not line.trough_mmhg:
        weight = 1 / min(line.run_pulses, _USUAL_PULSES)
        line.trough_mmhg += weight * (foot_mmhg - line.trough_mmhg)
        line.usual_swing_mmhg += weight / 2 * (swing_mmhg - line.usual_swing_mmhg)
        line.swing_mmhg += (swing_mmhg - line.swing_mmhg) / 2


@kernel
def _follow_sinking(line: Any, mmhg: float) -> bool:
    """Whether the line lies drained. A gap in its samples says nothing either way."""
    if np.isnan(mmhg):
        return False
    is_low = OPEN_MMHG < mmhg <= max(VEINS_MMHG, min(_TROUGH_SHARE * line.trough_mmhg, DRAINING_MMHG))
    line.away_s = 0.0 if is_low else line.away_s + _TICK_S
    if line.away_s > _FORGOTTEN_S:
        line.has_sunk = False
    if line.is_connected and is_low and line.pulseless_s >= LOST_S and line.quiet_s >= PAUSE_S:
        fall, at_once = line.trough_mmhg - mmhg, line.trough_mmhg - line.after_step_mmhg
        is_step = at_once > _STEP_SHARE * fall  # not if a gap hid the fall
        line.has_sunk = fall < APART_MMHG or not is_step
    return line.has_sunk > 0 and is_low and line.pulseless_s >= PAUSE_S


@kernel
def _follow_fading(line: Any, mmhg: float) -> bool:
    """Whether the line stands where its pulse faded. It may come back there after a flush."""
    if line.is_connected and line.run_s >= LOST_S and line.pulseless_s <= LOST_S:
        is_faint = line.swing_mmhg < max(STEADY_MMHG, line.usual_swing_mmhg / 2)
        line.faded_mmhg = mmhg if is_faint else 0.0
    if not (line.faded_mmhg and abs(mmhg - line.faded_mmhg) < APART_MMHG and mmhg < PUMPED_MMHG):
        return False
    line.faded_mmhg += (mmhg - line.faded_mmhg) * _TICK_S / _DRIFT_S
    return True


@kernel
def _follow(level: Floats, is_pulse: Bools, swings: Floats, state: Floats, stop: int) -> Floats:
    line = state.view(STATE)[0]
    first = int(line.next) // FS_HZ
    table = np.zeros((max(stop // FS_HZ - first, 0), 6), np.float32)
    for tick in range(first * _TICKS_PER_S, (first + len(table)) * _TICKS_PER_S):
        second, mmhg, foot_mmhg = tick // _TICKS_PER_S, level[tick], level[tick]
        for back in range(max(tick - 2, 0), tick):
            foot_mmhg = min(foot_mmhg, level[back])
        line.pulseless_s += _TICK_S
        line.quiet_s = line.quiet_s + _TICK_S if mmhg - foot_mmhg <= RISE_MMHG else 0.0
        if np.isnan(line.faded_mmhg) and not np.isnan(mmhg):  # a record may begin on a pump
            line.faded_mmhg = mmhg if mmhg >= PERFUSING_MMHG else 0.0
        if is_pulse[tick] and mmhg > OPEN_MMHG:
            _take_pulse(line, foot_mmhg, swings[second])
        if line.pulseless_s <= _STEP_S + _TICK_S / 2:
            line.after_step_mmhg = mmhg
        if mmhg <= OPEN_MMHG or (mmhg > PUMPED_MMHG and line.pulseless_s > PAUSE_S):
            line.is_connected = False
        line.is_flushed = mmhg > BAG_MMHG and (line.is_flushed or mmhg - foot_mmhg > JUMP_MMHG)
        row = table[second - first]
        row[0], row[1], row[2] = line.pulseless_s, _follow_sinking(line, mmhg), _follow_fading(line, mmhg)
        row[3], row[5] = max(row[3], line.is_flushed), line.has_pulsed
        row[4] = line.is_connected > 0 and not np.isnan(mmhg)
    line.next = stop
    return table


def pulse_loss(
    line: Trace, evidence: ChannelEvidence, swings_mmhg: Floats, carried: CarriedState
) -> PulseLoss:
    """`evidence` is that line's own, and `swings_mmhg` its range in each second."""
    level = _tick_means(np.ascontiguousarray(line.samples, np.float32))
    is_pulse = np.zeros(len(level), bool)
    is_pulse[np.clip(evidence.at[evidence.log_odds > 0].astype(np.int64) // TICK, 0, len(level) - 1)] = True
    is_pulse &= evidence.activity > _PULSE_SHARE

    def advance(state: Floats, stop: int) -> Floats:
        return _follow(level, is_pulse, swings_mmhg, state, stop)

    fresh = new_state(STATE, is_flushed=True, faded_mmhg=np.nan)
    found = padded(carried.of(line.name).resume("drain", fresh, advance, len(line.samples)), len(swings_mmhg))
    pulseless_s = found[:, 0]
    is_drained, has_faded, is_flushed, is_connected, has_pulsed = found[:, 1:].T > 0
    # That a line has drained is known some seconds after it began to.
    has_sunk = is_drained.copy()
    for ahead_s in range(1, _FORESIGHT_S + 1):
        will_drain = is_drained[ahead_s:] & (pulseless_s[ahead_s:] >= ahead_s + _STEP_S)
        has_sunk[:-ahead_s] |= will_drain & is_connected[:-ahead_s]
    return PulseLoss(pulseless_s, has_sunk, has_faded, is_flushed, has_pulsed)
