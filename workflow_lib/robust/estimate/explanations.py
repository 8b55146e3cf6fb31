"""Patient or sensor: the pressures in an arrest, and intervals that span every explanation still open."""

from typing import NamedTuple

import numpy as np

from workflow_lib.core.carried_state import CarriedState
from workflow_lib.core.signals import Bools, Floats
from workflow_lib.robust.estimate.joint import USUAL, USUAL_SD
from workflow_lib.robust.estimate.observations import Hints, Observations
from workflow_lib.robust.estimate.transducer import suspected_offsets

READING_MARGIN_MMHG, KNOWN_SHARE = 3.0, 0.5
# A rejected line may be right once it has read outside the interval for this long. Beats' own means scatter
# more.
APART_MMHG, APART_S = 10.0, 3
# A line that has swung by no more than this for so long, at such a mean, gives that mean.
_STEADY_MMHG, _STEADY_S, _PERFUSING_MMHG = 15.0, 8, 40.0
# No patient's mean pressure rises so far, so fast, and so high. The earlier level stays open for a while.
_JUMP_MMHG, _JUMP_S, _HIGH_MMHG, _OPEN_S = 35.0, 15, 135.0, 120
JOLT_MMHG = 25.0  # a wider swing in an arrest may be a compression, a stray beat or a knock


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


def _is_steady(hints: Hints) -> Bools:
    return hints.readings[0] - hints.readings[2] <= _STEADY_MMHG


def give_readings(pressures: Bounded, hints: Hints, is_nameless: Bools, memory: CarriedState) -> None:
    """Where the filter has nothing, and for the mean of a line that lies steady: a pump may be holding it.

    Under one of the papers' artifacts, only the interval takes that mean in.
    """
    is_held = (
        _is_steady(hints)
        & (hints.readings[1] >= _PERFUSING_MMHG)
        & (hints.readings[1] <= _HIGH_MMHG)
        & ~hints.no_pulse
    )
    is_held = memory.since_s("not steady", ~is_held) >= _STEADY_S
    alone = np.isnan(pressures.values[1]) & (is_held | (hints.no_pulse & ~np.isnan(hints.readings[1])))
    if (is_held | alone).any():
        pressures.span(is_held | alone, hints.readings, READING_MARGIN_MMHG)
        pressures.high[:, alone] = np.fmax(pressures.high, USUAL[:3, None] + USUAL_SD[:3, None])[:, alone]
        pressures.values[:, alone] = hints.readings[:, alone]
        sbp, mbp, dbp = pressures.values
        np.copyto(mbp, hints.readings[1], where=is_held & is_nameless)
        np.maximum(sbp, mbp, out=sbp)
        np.minimum(dbp, mbp, out=dbp)


def span_open_explanations(
    pressures: Bounded, seen: Observations, hints: Hints, memory: CarriedState | None = None
) -> None:
    """A moved transducer; a pulse that may have stopped; a rejected line that may be right."""
    memory, known = memory or CarriedState(), seen.shares[1] >= KNOWN_SHARE
    offsets, margins = suspected_offsets(pressures.values, known, hints.moved, memory)
    if offsets.any():
        pressures.span(
            offsets != 0, pressures.values - offsets, margins + (pressures.high - pressures.values)
        )
    # From measured values, since SMOOTH would spread a jump over the gap that hides it.
    measured = memory.held("measured", pressures.values, known)
    longer = memory.with_earlier("before a jump", measured, _JUMP_S)
    earlier = longer.take(np.maximum(np.arange(-len(known), 0) + longer.shape[1] - _JUMP_S, 0), axis=1)
    level = np.fmax(pressures.values[1], hints.readings[1])
    is_high = level > _HIGH_MMHG
    jumps = is_high & (level - earlier[1] > _JUMP_MMHG)
    is_recent = memory.since_s("jump", jumps, np.inf) < _OPEN_S
    is_open, is_first = is_high & is_recent, memory.since_s("no recent jump", ~is_recent) == 1
    pressures.span(is_open, memory.held("level before a jump", earlier, is_first), 3 * READING_MARGIN_MMHG)
    before = memory.held("with a pulse", pressures.values, ~hints.no_pulse)
    pressures.span(hints.no_pulse, before, pressures.high - pressures.values + READING_MARGIN_MMHG)
    apart_mmhg = np.where(_is_steady(hints), (pressures.high[1] - pressures.low[1]) / 4, APART_MMHG)
    apart = (np.abs(hints.readings[1] - pressures.values[1]) > apart_mmhg) & (~known | _is_steady(hints))
    lasting = memory.since_s("not apart", ~apart) >= APART_S
    pressures.span(lasting | hints.no_pulse, hints.readings, READING_MARGIN_MMHG)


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
    sure = read[known] & (readings[0] - readings[2] <= JOLT_MMHG)
    margin = READING_MARGIN_MMHG + np.where(read[known], np.where(sure, 0, readings - readings[2]), readings)
    pressures.values[:, known], pressures.trusted[:, known] = readings, sure
    pressures.low[:, known], pressures.high[:, known] = np.maximum(readings - margin, 0), readings + margin
    pressures.withhold(hints.arrest & ~known)
