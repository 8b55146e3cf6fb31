"""Settings of the abnormality, cardiac output and morphogram studies (docs/studies.md)."""

from dataclasses import dataclass
from typing import Annotated

from annotated_types import Ge, Gt, Le

from workflow_lib.core.bounds import Count, Positive, Share, Window

ARTIFACT_DETECTORS = ("morphogram", "jsqi", "wsqi", "psi")


@dataclass(frozen=True)
class AbnormalitySettings:
    max_hours: Positive | None = 24.0
    """Hours read from each record, from where its arterial pressure begins; null reads all."""
    scales: tuple[Positive, ...] = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4, 1.5)
    """Factors on each threshold; the sensitivity is the slope between the two that enclose 1."""

    def __post_init__(self) -> None:
        if 1 not in self.scales or not min(self.scales) < 1 < max(self.scales):
            raise ValueError("scales must hold 1, a smaller factor and a larger one")


@dataclass(frozen=True)
class CardiacOutputSettings:
    table: str | None = None
    """A CSV file of reference values with the columns record, time_s and co_l_min."""
    window_s: Annotated[int, Ge(10), Le(600)] = 60
    """Seconds of pressure before each reference value from which it is estimated."""
    min_beats: Count = 10
    """A window with fewer beats gives no estimate."""


@dataclass(frozen=True)
class MorphogramSettings:
    table: str | None = None
    """A CSV file of labelled pressure alarms with the columns record, time_s and true."""
    window_s: Window = 15
    """Seconds before an alarm that are judged, one rectangle each."""
    ecg_ratio: Positive = 0.8
    """The ECG is steady below this area ratio."""
    abp_ratio: Positive = 1.7
    """The pressure is disturbed above this area ratio."""
    saturation_samples: Count = 15
    """More equal samples than this in a row, at 125 Hz, are saturation."""
    damped_range_mmhg: Positive = 8.0
    """A pressure that stays within this range is overdamped."""
    damped_samples: Annotated[int, Ge(2)] = 250
    """For how many samples, at 125 Hz, it must stay there."""
    min_sqi: Share = 0.5
    """An episode is bad for wSQI and ψ below this score."""
    bad_episodes: Count = 4
    """jSQI, wSQI and ψ call a window an artifact from this many bad episodes on (Zong et al. 2004)."""
    duty_percent: tuple[Annotated[float, Gt(0), Le(100)], ...] = (40.0,)
    """The duties of each injected artifact on which the detectors are compared."""
    max_duration_s: Count = 1800
    """Seconds from the start of each segment on which they are compared."""
    min_artifact_share: Annotated[float, Gt(0), Le(1)] = 0.2
    """A window is an artifact if at least this share of it is corrupted, and clean if none of it is."""
