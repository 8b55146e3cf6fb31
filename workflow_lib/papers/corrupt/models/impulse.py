"""Artifact 6: the central lobe of a sinc (Li 2009, Eq. 4), added in the middle of each episode."""

import math

import numpy as np

from workflow_lib.core.draws import draw_ranges
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import Floats, Ints
from workflow_lib.papers.corrupt.plan import Plan
from workflow_lib.papers.corrupt.settings import ImpulseSettings


def draw(settings: ImpulseSettings, episodes: int, rng: np.random.Generator) -> dict[str, Floats]:
    return draw_ranges(settings, ("height_mmhg", "lobe_share"), episodes, rng)


def corrupt(clean: Floats, plan: Plan, out: Floats) -> None:
    _add_lobes(plan.start, plan.length, plan.parameters["height_mmhg"], plan.parameters["lobe_share"], out)


@kernel
def _add_lobes(start: Ints, length: Ints, height_mmhg: Floats, lobe_share: Floats, out: Floats) -> None:
    for episode in range(len(start)):
        centre = start[episode] + length[episode] // 2
        half_width = min(lobe_share[episode], 1.0) * length[episode] / 2
        out[centre] += height_mmhg[episode]
        for lag in range(1, math.ceil(half_width)):
            angle = math.pi * lag / half_width
            lobe = height_mmhg[episode] * math.sin(angle) / angle
            out[centre - lag] += lobe
            out[centre + lag] += lobe
