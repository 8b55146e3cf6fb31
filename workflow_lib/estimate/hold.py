"""Sample and hold."""

import numpy as np

from workflow_lib.estimate.channels import Reading
from workflow_lib.estimate.result import Estimate
from workflow_lib.signals import Bools, Floats


def hold(values: Floats, usable: Bools) -> Floats:
    """The latest usable value; NaN before the first."""
    latest = np.maximum.accumulate(np.where(usable, np.arange(len(values)), -1))
    return np.append(values, values.dtype.type(np.nan))[latest]


def sample_and_hold(reading: Reading, min_sqi: float) -> Estimate:
    usable = reading.passes(min_sqi)
    return Estimate(reading.source, reading.variable, hold(reading.values, usable), usable)
