"""Artifact 1: saturation to a maximum (Li 2009, Eq. 1)."""

import math

import numpy as np

from workflow_lib.core.draws import draw_ranges
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Floats, Ints
from workflow_lib.papers.corrupt.models.levels import BEAT_SPAN, pressure_range
from workflow_lib.papers.corrupt.models.tanh_ramp import tanh_ramp
from workflow_lib.papers.corrupt.plan import Plan
from workflow_lib.papers.corrupt.settings import SatMaxSettings


def draw(settings: SatMaxSettings, episodes: int, rng: np.random.Generator) -> dict[str, Floats]:
    return draw_ranges(settings, ("ceiling_mmhg", "rate_per_s"), episodes, rng)


def corrupt(clean: Floats, plan: Plan, out: Floats) -> None:
    _saturate(
        clean, plan.start, plan.length, plan.parameters["ceiling_mmhg"], plan.parameters["rate_per_s"], out
    )


@kernel
def _saturate(
    clean: Floats, start: Ints, length: Ints, ceiling_mmhg: Floats, rate_per_s: Floats, out: Floats
) -> None:
    for episode in range(len(start)):
        samples = out[start[episode] : start[episode] + length[episode]]
        first_valid = 0
        while first_valid < len(samples) and math.isnan(samples[first_valid]):
            first_valid += 1
        diastolic, _ = pressure_range(clean, start[episode] + first_valid, BEAT_SPAN)
        rise = tanh_ramp(0.0, math.pi * rate_per_s[episode] / FS_HZ, len(samples))
        height = ceiling_mmhg[episode] - diastolic
        for n in range(len(samples)):
            if not math.isnan(samples[n]):
                samples[n] = diastolic + height * rise[n]
