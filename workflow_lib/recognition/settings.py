"""The `robust` section of the configuration."""

from dataclasses import dataclass

from workflow_lib.bounds import Positive, Share


@dataclass(frozen=True)
class RobustSettings:
    """Settings of ROBUST and SMOOTH."""

    drift_scale: Positive = 1.0
    """Multiplies how fast the true values are taken to move; above 1, intervals widen faster in a gap."""
    min_clean_share: Share = 0.5
    """A pressure is trusted if at least this share of the 10 s around it is free of artifact."""
    cuff_sd_mmhg: Positive = 8.0
    """Standard deviation of a cuff's mean pressure about the arterial one."""
    use_pleth: bool = True
    """Whether the photoplethysmogram takes part in the heart rate."""
