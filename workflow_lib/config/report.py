"""Settings of the report."""

from dataclasses import dataclass
from typing import Annotated

from annotated_types import Ge, Le


@dataclass(frozen=True)
class ReportSettings:
    title: str = "pulsefuse report"
    """The page's heading."""
    resamples: Annotated[int, Ge(100), Le(100000)] = 1000
    """How often patients are resampled for the confidence intervals."""
    pages_mb: Annotated[float, Ge(0)] = 100.0
    """The disk for the waveform pages of `pulsefuse track FOLDER`, which go to the worst records first."""
    figures: bool = True
    """Whether a study's report draws its figures. Without them, it has the tables alone, and is quicker."""
