"""The plan of an artifact that is a function: when its episodes lie, and what it made of their samples."""

from dataclasses import dataclass

import numpy as np

from workflow_lib.core.draws import draw_seeds
from workflow_lib.core.signals import Floats, Ints, Trace
from workflow_lib.papers.corrupt.plan import Plan
from workflow_lib.papers.corrupt.schedule import noisy_blocks, place_episodes


def plan_episodes(
    episode_s: tuple[float, float],
    duration_s: float,
    block_s: float,
    duty_percent: float,
    rng: np.random.Generator,
) -> Plan:
    """Each episode gets the seed of the generator that the function draws from."""
    start, length = place_episodes(noisy_blocks(duration_s, block_s), duty_percent, episode_s, rng)
    return Plan(start, length, {"seed": draw_seeds(len(start), rng)})


def episode_sample_numbers(plan: Plan) -> Ints:
    """The places in the line of all the episodes' samples, end to end."""
    first_stored = plan.length.cumsum() - plan.length
    return np.repeat(plan.start - first_stored, plan.length) + np.arange(plan.length.sum())


@dataclass(frozen=True)
class Replacement(Plan):
    samples: dict[str, Floats]
    """By the name of the line, the episodes' samples end to end."""

    def applied(self, line: Trace) -> Floats:
        corrupted = np.array(line.samples, np.float32)
        corrupted[episode_sample_numbers(self)] = self.samples[line.name]
        return corrupted
