"""Patient or sensor: the pressures in an arrest, and intervals that span every explanation still open."""

from typing import NamedTuple

import numpy as np

from workflow_lib.core.signals import Bools, Floats
from workflow_lib.estimate._memory import Memory
from workflow_lib.estimate.observations import Hints, Observations
from workflow_lib.estimate.transducer import suspected_offsets

READING_MARGIN_MMHG, KNOWN_SHARE = 3.0, 0.5
# A rejected line that reads this far from the held mean pressure, for this long, may be right.
APART_MMHG, APART_S = 10.0, 3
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


def span_open_explanations(
    pressures: Bounded, seen: Observations, hints: Hints, memory: Memory | None = None
) -> None:
    """A moved transducer; a pulse that may have stopped; a rejected line that may be right."""
    memory, known = memory or Memory(), seen.shares[1] >= KNOWN_SHARE
    offsets, margins = suspected_offsets(pressures.values, known, hints.moved, memory)
    if offsets.any():
        pressures.span(
            offsets != 0, pressures.values - offsets, margins + (pressures.high - pressures.values)
        )
    before = memory.held("with a pulse", pressures.values, ~hints.no_pulse)
    pressures.span(hints.no_pulse, before, pressures.high - pressures.values + READING_MARGIN_MMHG)
    apart = (np.abs(hints.readings[1] - pressures.values[1]) > APART_MMHG) & ~known
    lasting = memory.since_s("not apart", ~apart) >= APART_S
    pressures.span(lasting | hints.no_pulse, hints.readings, READING_MARGIN_MMHG)


def follow_arrests(pressures: Bounded, hints: Hints, memory: Memory | None = None) -> None:
    """Give each second's own reading, since a 10 s median would lag.

    While the line is flushed or open, the arrest's last reading stands, untrusted. Without one no pressure is
    known, and least of all the one before the arrest.
    """
    memory, read = memory or Memory(), hints.arrest & ~np.isnan(hints.readings[1])
    known = memory.since_s("read in arrest", read) < memory.since_s("no arrest", ~hints.arrest)
    if not hints.arrest.any():
        return
    readings = memory.held("arrest's readings", hints.readings, read)[:, known]
    sure = read[known] & (readings[0] - readings[2] <= JOLT_MMHG)
    margin = READING_MARGIN_MMHG + np.where(read[known], np.where(sure, 0, readings - readings[2]), readings)
    pressures.values[:, known], pressures.trusted[:, known] = readings, sure
    pressures.low[:, known], pressures.high[:, known] = np.maximum(readings - margin, 0), readings + margin
    pressures.withhold(hints.arrest & ~known)
