"""The `robust` section of the configuration, and with it the settings of every estimator."""

from dataclasses import dataclass
from typing import Literal

from workflow_lib.core.bounds import Positive, Share
from workflow_lib.papers.estimate.settings import PublishedSettings

Component = Literal["nothing", "recognition", "salvage", "relations", "reversion", "pleth"]


@dataclass(frozen=True)
class RobustSettings:
    """Settings of ROBUST and SMOOTH."""

    drift_scale: Positive = 1.0
    """Multiplies how fast the true values are taken to move; above 1, intervals widen faster in a gap."""
    min_clean_share: Share = 0.5
    """A pressure is trusted if the 3 s around it are clean and this share of the 10 s is intact."""
    cuff_sd_mmhg: Positive = 8.0
    """Standard deviation of a cuff's mean pressure about the arterial one."""
    without: Component = "nothing"
    """A component to leave out, to see what it contributes (docs/pressures.md)."""


@dataclass(frozen=True)
class EstimateSettings(PublishedSettings):
    robust: RobustSettings = RobustSettings()
