"""Patient or sensor: the pressures in an arrest, and intervals that span every explanation still open."""

from typing import NamedTuple

import numpy as np

from workflow_lib.core.carried_state import CarriedState
from workflow_lib.core.signals import Bools, Floats
from workflow_lib.robust.estimate.joint import USUAL, USUAL_SD
from workflow_lib.robust.estimate.observations import Hints, Observations
from workflow_lib.robust.estimate.transducer import suspected_offsets
from workflow_lib.robust.lines.limits import JUMP_MMHG, PERFUSING_MMHG, PUMPED_MMHG, STEADY_MMHG
from workflow_lib.robust.lines.state_names import PULSELESS, SOUND, has_pulses

READING_MARGIN_MMHG, KNOWN_SHARE = 3.0, 0.5
_APART_S = 3  # a doubted line may be right once it has read outside the interval for this long
_PUMPED_S = 8  # a steady line gives its mean once that has been one that a body can hold for this long
_JUMP_S, _OPEN_S = 15, 120  # after a jump within the first, the earlier level stays open for the second


class Bounded(NamedTuple):
    """Each is `PRESSURES` by seconds."""

    values: Floats
    low: Floats
    high: Floats
    trusted: Bools

    def span(self, seconds: Bools, others: Floats, margin_mmhg: Floats | float) -> None:
        """In these seconds, distrust the values and stretch their intervals over the others."""
        if seconds.any():
            np.fmin(self.low, np.maximum(others - margin_mmhg, 0), out=self.low, where=seconds)
            np.fmax(self.high, others + margin_mmhg, out=self.high, where=seconds)
            self.trusted[:, seconds] = False

    def withhold(self, seconds: Bools) -> None:
        for part in self[:3]:
            part[:, seconds] = np.nan
        self.trusted[:, seconds] = False


def give_readings(pressures: Bounded, hints: Hints, is_nameless: Bools, memory: CarriedState) -> None:
    """Where the filter has nothing, and for the mean of a line that lies steady: a pump may be holding it.

    Under one of the papers' artifacts, only the interval takes that mean in.
    """
    highest, mean, lowest = hints.readings
    is_held = (highest - lowest <= STEADY_MMHG) & (mean >= PERFUSING_MMHG) & (mean <= PUMPED_MMHG)
    is_held &= ~hints.no_pulse & ~pressures.trusted[1]
    is_held = memory.since_s("not steady", ~is_held) >= _PUMPED_S
    alone = np.isnan(pressures.values[1]) & (is_held | (hints.no_pulse & ~np.isnan(hints.readings[1])))
    if (is_held | alone).any():
        pressures.span(is_held | alone, hints.readings, READING_MARGIN_MMHG)
        pressures.high[:, alone] = np.fmax(pressures.high, USUAL[:3, None] + USUAL_SD[:3, None])[:, alone]
        pressures.values[:, alone] = hints.readings[:, alone]
        sbp, mbp, dbp = pressures.values
        np.copyto(mbp, hints.readings[1], where=is_held & is_nameless)
        np.maximum(sbp, mbp, out=sbp)
        np.minimum(dbp, mbp, out=dbp)


def _span_level_before_jump(pressures: Bounded, hints: Hints, known: Bools, memory: CarriedState) -> None:
    """A line that is partly blocked rises toward the flush bag's pressure, and may pulse all the while."""
    # From measured values, since SMOOTH would spread a jump over the gap that hides it.
    earlier = memory.delayed("before a jump", memory.held("measured", pressures.values, known), _JUMP_S)
    level = np.fmax(pressures.values[1], hints.readings[1])
    is_high = level > PUMPED_MMHG
    is_recent = memory.since_s("jump", is_high & (level - earlier[1] > JUMP_MMHG), np.inf) < _OPEN_S
    is_first = memory.since_s("no recent jump", ~is_recent) == 1
    before = memory.held("level before a jump", earlier, is_first)
    pressures.span(is_high & is_recent, before, 3 * READING_MARGIN_MMHG)


def _span_readings(pressures: Bounded, hints: Hints, known: Bools, memory: CarriedState) -> None:
    """A doubted line may be right. What it last read stays open while it is flushed or closed."""
    mean, is_read = hints.readings[1], ~np.isnan(hints.readings[1])
    is_outside = ~known & ((mean < pressures.low[1]) | (mean > pressures.high[1]))
    lasts = memory.since_s("not apart", ~is_outside) >= _APART_S
    is_settled = known | (is_read & ~is_outside)
    is_open = memory.since_s("apart", lasts, np.inf) < memory.since_s("settled", is_settled)
    latest = memory.held("readings", hints.readings, is_read)
    pressures.span(
        is_open | hints.no_pulse | (is_read & (hints.states == PULSELESS)), latest, READING_MARGIN_MMHG
    )


def span_open_explanations(
    pressures: Bounded, seen: Observations, hints: Hints, memory: CarriedState | None = None
) -> None:
    """A moved transducer; a partly blocked line; a pulse that may have stopped; a doubted line."""
    memory, known = memory or CarriedState(), seen.shares[1] >= KNOWN_SHARE
    offsets, margins = suspected_offsets(pressures.values, known, hints.moved, memory)
    pressures.span(offsets != 0, pressures.values - offsets, margins + (pressures.high - pressures.values))
    _span_level_before_jump(pressures, hints, known, memory)
    before = memory.held("with a pulse", pressures.values, ~hints.no_pulse)
    pressures.span(hints.no_pulse, before, pressures.high - pressures.values + READING_MARGIN_MMHG)
    _span_readings(pressures, hints, known & has_pulses(hints.states), memory)


def span_uneven_beats(pressures: Bounded, spreads: Floats) -> None:
    """Where high and low beats take turns, no one value is their peak or trough. They have one mean."""
    np.maximum(pressures.low - spreads, 0, out=pressures.low)
    pressures.high[:] += spreads
    pressures.trusted[::2] &= spreads[::2] == 0


def follow_arrests(pressures: Bounded, hints: Hints, memory: CarriedState | None = None) -> None:
    """Give each second's own reading, since a 10 s median would lag.

    While the line is flushed or open, the arrest's last reading stands, untrusted. Without one no pressure is
    known, and least of all the one before the arrest.
    """
    memory, read = memory or CarriedState(), hints.arrest & ~np.isnan(hints.readings[1])
    known = memory.since_s("read in arrest", read) < memory.since_s("no arrest", ~hints.arrest)
    if not hints.arrest.any():
        return
    readings = memory.held("arrest's readings", hints.readings, read)[:, known]
    # A wider swing may be a compression, a stray beat or a knock.
    is_patients = read & np.isin(hints.states, (SOUND, PULSELESS))
    sure = is_patients[known] & (readings[0] - readings[2] <= 2 * STEADY_MMHG)
    margin = READING_MARGIN_MMHG + np.where(read[known], np.where(sure, 0, readings - readings[2]), readings)
    pressures.values[:, known], pressures.trusted[:, known] = readings, sure
    pressures.low[:, known], pressures.high[:, known] = np.maximum(readings - margin, 0), readings + margin
    pressures.withhold(hints.arrest & ~known)
