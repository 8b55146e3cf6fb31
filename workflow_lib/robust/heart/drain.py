"""Whether an arterial line has drained: its pulses stopped, and its pressure sank as that of a stopped heart.

Without a heartbeat the arteries empty into the veins over a few seconds, toward 10 to 30 mmHg. A stopcock
takes the pressure to 0 or 300 mmHg at once, and a damped line stays near the mean or the diastolic pressure.
"""

import numpy as np

from workflow_lib.core.carried_state import ONE_PIECE, CarriedState, named_fields, new_state, padded
from workflow_lib.core.jit import kernel, reduction_kernel
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Trace
from workflow_lib.robust.heart.channel_evidence import ChannelEvidence
from workflow_lib.robust.heart.peaks import TICK

# The line must lack pulses for the first; a shorter lack than the second interrupts no rhythm.
QUIET_S, PAUSE_S = 3.5, 2.5
FORESIGHT_S = 4
# A rise within two ticks is a pulse or a disturbance. So is a beat with this share of the usual upstroke.
RISE_MMHG, PULSE_SHARE = 3.0, 0.25
# Drained is above the open air, and below either the veins' pressure or a share of the earlier troughs.
AIR_MMHG, VEINS_MMHG, TROUGH_SHARE, HIGHEST_MMHG = 4.0, 32.0, 0.8, 55.0
BAG_MMHG = 150.0  # without a pulse, only the flush bag keeps a line this high
# A fall is a step if this share of it is over so soon after the last pulse.
STEP_SHARE, STEP_S, SMALLEST_STEP_MMHG = 0.85, 1.0, 10.0
# Other channels' pulses may trail the line's last by this long. Later ones prove the line blocked.
TRAILING_S = 1.6
RECOVERY_PULSES, FORGOTTEN_S, MEMORY_BEATS = 3, 60, 8.0
_TICK_S = TICK / FS_HZ
_MEMORY = named_fields(
    "next",
    "pulseless_s",
    "pulsing_s",
    "quiet_s",
    "away_s",
    "trough",
    "anchor",
    "pulses",
    "suspect",
    "drained",
)


@reduction_kernel
def _tick_means(samples: Floats, width: int) -> Floats:
    means = np.empty(len(samples) // width, np.float32)
    for tick in range(len(means)):
        total, part = 0.0, samples[tick * width :]
        for n in range(width):
            total += part[n]
        means[tick] = total / width
    return means


@kernel
def _follow(level: Floats, own: Bools, others: Bools, state: Floats, stop: int) -> Floats:
    """At the end of each second: for how long a drained line has had no pulse; 0 if it is not drained."""
    line, ticks = state.view(_MEMORY)[0], FS_HZ // TICK
    first = int(line.next) // FS_HZ
    table = np.zeros(max(stop // FS_HZ - first, 0), np.float32)
    for tick in range(first * ticks, (first + len(table)) * ticks):
        now, lowest = level[tick], level[tick]
        for back in range(max(tick - 2, 0), tick):
            lowest = min(lowest, level[back])
        rises = not now - lowest <= RISE_MMHG
        line.pulseless_s += _TICK_S
        line.quiet_s = 0.0 if rises else line.quiet_s + _TICK_S
        if own[tick] and now > AIR_MMHG:
            goes_on = line.pulseless_s < PAUSE_S
            line.pulses = line.pulses + 1 if goes_on else 1
            line.pulsing_s = line.pulsing_s + line.pulseless_s if goes_on and line.quiet_s < PAUSE_S else 0.0
            line.pulseless_s, line.anchor = 0.0, now
            if line.pulses >= RECOVERY_PULSES:
                # A knock on a line that is in no artery rings like a few pulses, but faintly or briefly.
                line.suspect = line.suspect or line.drained or line.pulsing_s >= QUIET_S
                line.drained = 0
            step = max(1 / line.pulses, 1 / MEMORY_BEATS) if line.pulses > 1 or not line.trough else 0.0
            line.trough += step * (lowest - line.trough)
        if line.pulseless_s <= STEP_S + _TICK_S / 2:
            line.anchor = now
        low = AIR_MMHG < now <= max(VEINS_MMHG, min(TROUGH_SHARE * line.trough, HIGHEST_MMHG))
        line.away_s = 0.0 if low else line.away_s + _TICK_S
        if not now > AIR_MMHG or (now > BAG_MMHG and line.pulseless_s > PAUSE_S):
            line.suspect = 0
        if line.away_s > FORGOTTEN_S:
            line.drained = 0
        if others[tick] and line.pulseless_s > TRAILING_S:
            line.suspect = line.drained = 0
        if line.suspect and low and line.pulseless_s >= QUIET_S and line.quiet_s >= QUIET_S - STEP_S:
            fall = line.trough - now
            line.drained = fall < SMALLEST_STEP_MMHG or line.trough - line.anchor <= STEP_SHARE * fall
        if tick % ticks == ticks - 1 and line.drained and low and line.pulseless_s >= PAUSE_S:
            table[tick // ticks - first] = min(line.pulseless_s, 2 * FORESIGHT_S)
    line.next = stop
    return table


def _on_ticks(at: Floats, ticks: int) -> Bools:
    marks = np.zeros(ticks, bool)
    marks[np.clip(at.astype(np.int64) // TICK, 0, ticks - 1)] = True
    return marks


def drained_seconds(
    line: Trace, witness: ChannelEvidence, other_pulses: Floats, seam: CarriedState = ONE_PIECE
) -> Bools:
    """`other_pulses` are other channels' steady pulses, in samples. They show that the heart ejects."""
    level = _tick_means(np.ascontiguousarray(line.samples, np.float32), TICK)
    likely, others = (
        _on_ticks(witness.at[witness.log_odds > 0], len(level)),
        _on_ticks(other_pulses, len(level)),
    )
    own = likely & (witness.activity > PULSE_SHARE)

    def advance(state: Floats, stop: int) -> Floats:
        return _follow(level, own, others, state, stop)

    found = seam.of(line.name).resume("drain", new_state(_MEMORY), advance, len(line.samples))
    pulseless_s = padded(found, len(witness.states))
    drained = pulseless_s > 0
    for ahead_s in range(1, FORESIGHT_S + 1):
        drained[:-ahead_s] |= pulseless_s[ahead_s:] >= ahead_s + STEP_S
    return drained
