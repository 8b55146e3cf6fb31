"""Settings of the simulated cohort."""

from dataclasses import dataclass
from typing import Annotated

from annotated_types import Ge, Le


@dataclass(frozen=True)
class SimulateSettings:
    """The simulated cohort. A patient depends on everything here but `patients`."""

    patients: Annotated[int, Ge(1)] = 4
    """Number of patients, each with one record."""
    hours: Annotated[float, Ge(0.01), Le(168)] = 2.5
    """Length of each record; from 1.25 up, it holds a clean run of at least 65 minutes."""
    dirty_share: Annotated[float, Ge(0), Le(0.5)] = 0.2
    """Share of a record given to two-minute incidents (artifacts and alarms), as far as clean runs allow."""
    ectopics_per_hour: Annotated[float, Ge(0), Le(600)] = 12.0
    """Mean rate of isolated premature beats; patients have from a quarter to seven quarters of it."""
    cuff_interval_s: Annotated[float, Ge(30)] = 600.0
    """Mean time between cuff readings."""


def record_name(index: int) -> str:
    """The name of a patient, and of their record."""
    return f"sim{index:03d}"
