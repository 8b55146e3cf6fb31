"""Artifact 4: a square wave with random duty cycles (Li 2009)."""

import math

import numpy as np

from workflow_lib.core.draws import draw_ranges, draw_seeds
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Floats, Ints
from workflow_lib.papers.corrupt.models.stream import uniform_at
from workflow_lib.papers.corrupt.plan import Plan
from workflow_lib.papers.corrupt.settings import SquareSettings


def draw(settings: SquareSettings, episodes: int, rng: np.random.Generator) -> dict[str, Floats]:
    return {
        **draw_ranges(settings, ("high_mmhg", "low_mmhg"), episodes, rng),
        "min_hold_s": np.full(episodes, float(settings.hold_s[0])),
        "max_hold_s": np.full(episodes, float(settings.hold_s[1])),
        "seed": draw_seeds(episodes, rng),
    }


def corrupt(clean: Floats, plan: Plan, out: Floats) -> None:
    drawn = plan.parameters
    levels_mmhg = np.column_stack([drawn["high_mmhg"], drawn["low_mmhg"]])
    _alternate(
        plan.start, plan.length, levels_mmhg, drawn["min_hold_s"], drawn["max_hold_s"], drawn["seed"], out
    )


@kernel
def _alternate(
    start: Ints,
    length: Ints,
    levels_mmhg: Floats,
    min_hold_s: Floats,
    max_hold_s: Floats,
    seed: Floats,
    out: Floats,
) -> None:
    for episode in range(len(start)):
        remaining = out[start[episode] : start[episode] + length[episode]]
        spread_s = max_hold_s[episode] - min_hold_s[episode]
        switches = 0
        while len(remaining):
            hold = max(
                1, round((min_hold_s[episode] + spread_s * uniform_at(seed[episode], switches)) * FS_HZ)
            )
            level = levels_mmhg[episode, switches % 2]
            for n in range(min(hold, len(remaining))):
                if not math.isnan(remaining[n]):
                    remaining[n] = level
            remaining = remaining[hold:]
            switches += 1
