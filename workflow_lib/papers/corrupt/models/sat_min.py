"""Artifact 2: saturation to a minimum (Li 2009, Eqs 2 and 3). The pulse is squeezed between two envelopes."""

import math

import numpy as np

from workflow_lib.core.draws import draw_ranges
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import Floats, Ints
from workflow_lib.papers.corrupt.models.levels import pressure_range
from workflow_lib.papers.corrupt.models.tanh_ramp import tanh_ramp
from workflow_lib.papers.corrupt.plan import Plan
from workflow_lib.papers.corrupt.settings import SatMinSettings

# Where parts 1, 2 and 3 end, as shares of the episode, and how far the arguments of tanh run in Eq. 2 and,
# either side of zero, in Eq. 3. All are read from Figure 2b.
PART_ENDS = (0.14, 0.60, 0.80)
DECAY_SPAN = 2.7
RECOVERY_SPAN = 1.5
DECAY_LOWER_RATIO = 0.9  # from the text under Eq. 2
FLAT_MMHG = 1e-6


def draw(settings: SatMinSettings, episodes: int, rng: np.random.Generator) -> dict[str, Floats]:
    return draw_ranges(settings, ("undershoot_mmhg", "recovery_ratio"), episodes, rng)


def corrupt(clean: Floats, plan: Plan, out: Floats) -> None:
    drawn = plan.parameters
    _squeeze(clean, plan.start, plan.length, drawn["undershoot_mmhg"], drawn["recovery_ratio"], out)


@kernel
def _squeeze(
    clean: Floats, start: Ints, length: Ints, undershoot_mmhg: Floats, recovery_ratio: Floats, out: Floats
) -> None:
    for episode in range(len(start)):
        samples = out[start[episode] : start[episode] + length[episode]]
        low, high = pressure_range(clean, start[episode], len(samples))
        lower, upper = _envelopes(
            len(samples), low, high, low - undershoot_mmhg[episode], recovery_ratio[episode]
        )
        per_mmhg = 1 / max(high - low, FLAT_MMHG)
        for n in range(len(samples)):
            samples[n] = lower[n] + (upper[n] - lower[n]) * (samples[n] - low) * per_mmhg


@kernel
def _envelopes(
    count: int, low: float, high: float, floor: float, recovery_ratio: float
) -> tuple[Floats, Floats]:
    lower, upper = np.empty(count), np.empty(count)
    end1, end2, end3 = int(PART_ENDS[0] * count), int(PART_ENDS[1] * count), int(PART_ENDS[2] * count)
    turn = (low + high) / 2

    for n in range(end1):
        upper[n] = high
        lower[n] = low + (turn - low) * (n / end1) ** 2

    decay = tanh_ramp(0.0, DECAY_SPAN / max(end2 - end1, 1), end2 - end1)
    for n in range(end1, end2):
        upper[n] = floor + (turn - floor) * (1 - decay[n - end1])
        lower[n] = floor + DECAY_LOWER_RATIO * (upper[n] - floor)

    recovery = tanh_ramp(-RECOVERY_SPAN, 2 * RECOVERY_SPAN / (count - end2), count - end2)
    to_unit = 1 / math.tanh(RECOVERY_SPAN)
    for n in range(end2, count):
        upper[n] = floor + (high - floor) * (1 + recovery[n - end2] * to_unit) / 2
        lower[n] = floor + recovery_ratio * (upper[n] - floor)

    crest = lower[end3]
    for n in range(end3, count):
        lower[n] = low + (crest - low) * ((count - n) / (count - end3)) ** 2
    return lower, upper
