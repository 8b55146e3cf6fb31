"""Sample and hold."""

from workflow_lib.core.signals import Bools, Floats
from workflow_lib.estimate._memory import Memory
from workflow_lib.estimate._memory import latest as latest
from workflow_lib.estimate.channels import Reading
from workflow_lib.estimate.result import Estimate


def hold(values: Floats, usable: Bools) -> Floats:
    """The latest usable value; NaN before the first."""
    return Memory().held("value", values, usable)


def sample_and_hold(reading: Reading, min_sqi: float, memory: Memory | None = None) -> Estimate:
    usable = reading.passes(min_sqi)
    held = (memory or Memory()).of(*reading[:2]).held("value", reading.values, usable)
    return Estimate(reading.source, reading.variable, held, usable)
