"""Sample and hold."""

from workflow_lib.core.carried_state import CarriedState
from workflow_lib.core.signals import Bools, Floats
from workflow_lib.papers.estimate.channels import Reading
from workflow_lib.papers.estimate.result import Estimate


def hold(values: Floats, usable: Bools) -> Floats:
    """The latest usable value; NaN before the first."""
    return CarriedState().held("value", values, usable)


def sample_and_hold(reading: Reading, min_sqi: float, memory: CarriedState | None = None) -> Estimate:
    usable = reading.passes(min_sqi)
    held = (
        (memory or CarriedState()).of(reading.source, reading.variable).held("value", reading.values, usable)
    )
    return Estimate(reading.source, reading.variable, held, usable)
