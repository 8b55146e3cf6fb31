"""The artifacts to train on: the six models over wider ranges than the study's, and others."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workflow_lib.core.signals import FS_HZ, Floats, Ints
from workflow_lib.papers.corrupt import settings as ranges
from workflow_lib.papers.corrupt.abp import apply_artifact
from workflow_lib.papers.corrupt.plan import Plan
from workflow_lib.papers.corrupt.registry import artifact_model
from workflow_lib.papers.corrupt.schedule import place_episodes
from workflow_lib.robust.recognition.classes import CLASSES, FAULT_OF_CLASS, FAULTS, OTHER
from workflow_lib.robust.recognition.labels import altered_seconds, artifact_seconds
from workflow_lib.robust.training.recognition.other_faults import Fault, draw_fault, lay_fault
from workflow_lib.robust.training.recognition.waves import log_uniform

FROM_START_SHARE = 0.27  # with no good wave before it, a fault is hardest to tell
# Half of the training episodes are drawn from these, and half from the study's defaults.
WIDE = ranges.ArtifactSettings(
    ranges.SatMaxSettings((3, 40), (160, 280), (0.025, 0.3)),
    ranges.SatMinSettings((10, 60), (0, 25), (0.4, 0.9)),
    ranges.ReducedPulseSettings((10, 60), (0.03, 0.35)),
    ranges.SquareSettings((3, 30), (150, 280), (-5, 30), (0.3, 6)),
    ranges.HighFrequencySettings((2, 30), (7, 28)),
    ranges.ImpulseSettings((4, 22), (25, 100), (0.04, 0.4)),
)


class Spoilt(NamedTuple):
    wave: Floats
    classes: Ints
    """For each second, an index into `CLASSES`."""
    faults: Ints
    """For each second, an index into `FAULTS`; -1 where it is clean."""


def with_artifacts(
    clean: Floats, kinds: list[str], others: Sequence[Fault], rng: np.random.Generator
) -> Spoilt:
    """Artifacts of these classes at random times. Those of the class `other` are drawn from `others`."""
    seconds = len(clean) // FS_HZ
    wave, classes, faults = clean.copy(), np.zeros(seconds, np.int8), np.full(seconds, -1, np.int8)
    start_s = 0.0 if rng.random() < FROM_START_SHARE else rng.uniform(0, 90)
    while kinds and start_s < seconds - 5:
        span_s = (start_s, min(start_s + log_uniform(rng, 12, 250), seconds))
        noise = kinds[rng.integers(len(kinds))]
        if noise == CLASSES[OTHER]:
            fault = draw_fault(others, rng)
            span_s = lay_fault(fault, wave, start_s, rng)
            marked, state = altered_seconds(wave, clean, span_s), fault.state
        else:
            settings = getattr(WIDE if rng.random() < 0.5 else ranges.ArtifactSettings(), noise)
            start, length = place_episodes([span_s], min(rng.uniform(15, 125), 100), settings.duration_s, rng)
            plan = Plan(start, length, artifact_model(noise).draw(settings, len(start), rng))
            if noise == "impulse" and rng.random() < 0.15:
                plan.parameters["height_mmhg"] *= -0.6
            wave = apply_artifact(noise, wave, plan)
            marked, state = artifact_seconds(plan, noise, seconds), FAULT_OF_CLASS[noise]
        classes[marked], faults[marked] = CLASSES.index(noise), FAULTS.index(state)
        start_s = span_s[1] + log_uniform(rng, 5, 150)
    return Spoilt(wave, classes, faults)
