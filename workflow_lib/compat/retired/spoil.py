"""The recogniser's training artifacts, without the states that they are now labelled with."""

import numpy as np

from workflow_lib.core.signals import Floats, Ints
from workflow_lib.robust.training.recognition.other_faults import SIMULATED_FAULTS, draw_fault, lay_fault
from workflow_lib.robust.training.recognition.spoil import with_artifacts


def spoil(clean: Floats, kinds: list[str], rng: np.random.Generator) -> tuple[Floats, Ints]:
    """The wave with artifacts of these classes at random times, and each second's class."""
    spoilt = with_artifacts(clean, kinds, SIMULATED_FAULTS, rng)
    return spoilt.wave, spoilt.classes


def lay_other_fault(wave: Floats, start_s: float, rng: np.random.Generator) -> tuple[float, float]:
    """Edit the wave from `start_s` on with one kind of fault, and return the span that it was given."""
    return lay_fault(draw_fault(SIMULATED_FAULTS, rng), wave, start_s, rng)
