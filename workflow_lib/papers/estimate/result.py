"""What every method returns."""

from dataclasses import dataclass

from workflow_lib.core.signals import Bools, Floats


@dataclass(frozen=True)
class Estimate:
    """One variable for each second; NaN where unknown.

    `source` is abp, ecg, or all for a method that fuses. `low` and `high` bound a 95 % interval.
    """

    source: str
    variable: str
    values: Floats
    trusted: Bools
    low: Floats | None = None
    high: Floats | None = None
