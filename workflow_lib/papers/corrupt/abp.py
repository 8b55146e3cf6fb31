"""Planning and applying the ABP artifacts of Li 2009."""

import numpy as np

from workflow_lib.core.signals import Floats
from workflow_lib.papers.corrupt.plan import Plan
from workflow_lib.papers.corrupt.registry import artifact_model
from workflow_lib.papers.corrupt.schedule import noisy_blocks, place_episodes
from workflow_lib.papers.corrupt.settings import EpisodeSettings

__all__ = ["Plan", "apply_artifact", "plan_artifact"]


def plan_artifact(
    noise: str,
    settings: EpisodeSettings,
    duration_s: float,
    block_s: float,
    duty_percent: float,
    rng: np.random.Generator,
) -> Plan:
    """Draw the episodes of artifact `noise`, with its own `settings`, for a signal of `duration_s`."""
    model = artifact_model(noise)
    start, length = place_episodes(noisy_blocks(duration_s, block_s), duty_percent, settings.duration_s, rng)
    return Plan(start, length, model.draw(settings, len(start), rng))


def apply_artifact(noise: str, clean: Floats, plan: Plan) -> Floats:
    """A corrupted float32 copy of `clean` (mmHg). Gaps, and samples outside the episodes, are unchanged."""
    model = artifact_model(noise)
    clean = np.ascontiguousarray(clean, dtype=np.float32)
    corrupted = clean.copy()
    if len(plan.start) == 0:
        return corrupted
    # The kernels do not check their indices.
    if plan.start.min() < 0 or plan.length.min() < 1 or (plan.start + plan.length).max() > len(clean):
        raise ValueError(
            f"the plan has an episode that is empty or outside the signal's {len(clean)} samples"
        )
    model.corrupt(clean, plan, corrupted)
    return corrupted
