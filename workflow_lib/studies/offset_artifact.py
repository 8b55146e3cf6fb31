"""A transducer that is not level with the heart: every pressure is off by 1 mmHg for each 1.36 cm."""

import numpy as np

from workflow_lib.core.signals import Floats

OFFSET_MMHG = (10.0, 40.0)


def offset(abp_mmhg: Floats, fs_hz: float, rng: np.random.Generator) -> Floats:
    return abp_mmhg + rng.choice([-1, 1]) * rng.uniform(*OFFSET_MMHG)
