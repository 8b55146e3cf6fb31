"""Settings of a cohort's table of hypotension."""

from dataclasses import dataclass
from typing import Annotated

from annotated_types import Gt, Le, MinLen

from workflow_lib.core.bounds import Count


@dataclass(frozen=True)
class HypotensionSettings:
    thresholds_mmhg: Annotated[tuple[Annotated[float, Gt(0), Le(300)], ...], MinLen(1)] = (
        55.0,
        60.0,
        65.0,
        70.0,
    )
    """The mean pressures under which time and area are summed."""
    min_episode_s: Count = 60
    """An episode has at least this many seconds under the threshold.

    All seconds count in the time and area.
    """
