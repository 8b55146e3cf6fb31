"""Settings of the papers' estimators. Each field of `PublishedSettings` is a section of the configuration."""

from dataclasses import dataclass
from typing import Literal

from workflow_lib.core.bounds import Count, Positive, Share

Update = Literal["second", "epoch"]


@dataclass(frozen=True)
class GateSettings:
    min_sqi: Share = 0.5
    """A measurement of lower quality is not used, and not trusted."""


@dataclass(frozen=True)
class KalmanSettings:
    q: Positive = 0.1
    """State noise variance, added at each step."""
    r0: Positive = 1.0
    """Measurement noise variance at full quality."""
    update: Update = "second"
    """A step each second; or, inferred by fitting the table of Li et al. 2008, one for each 10 s epoch."""


@dataclass(frozen=True)
class FusionSettings:
    ecg_trust: Share = 1.0
    """Trust factor λ of the ECG."""
    abp_trust: Share = 1.0
    """Trust factor λ of an arterial line."""
    cuff_trust: Share = 0.8
    """Trust factor λ of cuff readings."""
    cuff_valid_s: Count = 10
    """How long a cuff reading takes part."""
    min_innovation: Positive = 1.0
    """Floor of the innovation, in mmHg or bpm, without which a still channel would take all the weight."""
    stuck_after_s: Count = 30
    """A channel whose value has not changed for this long gives way to those that move."""
    ecg_leads: Literal["best", "all"] = "best"
    """Fuse the lead of highest quality at each second, or every lead."""


@dataclass(frozen=True)
class PublishedSettings:
    gate: GateSettings = GateSettings()
    kalman: KalmanSettings = KalmanSettings()
    fusion: FusionSettings = FusionSettings()
