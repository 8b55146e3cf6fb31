"""Parameter ranges of the six ABP artifacts. Each episode draws uniformly from every (low, high) pair."""

from dataclasses import dataclass, field, fields
from typing import Annotated

from annotated_types import Ge, Gt, Le

ARTIFACTS = ("sat_max", "sat_min", "reduced_pp", "square", "high_freq", "impulse")
ECG_NOISES = ("ma", "bw", "em")

Positive = Annotated[float, Gt(0)]
NonNegative = Annotated[float, Ge(0)]
Fraction = Annotated[float, Ge(0), Le(1)]
PositiveFraction = Annotated[float, Gt(0), Le(1)]


@dataclass(frozen=True)
class EpisodeSettings:
    """What every artifact has."""

    duration_s: tuple[Positive, Positive] = (5.0, 20.0)
    """Range of an episode's length."""

    def __post_init__(self) -> None:
        for setting in fields(self):
            value = getattr(self, setting.name)
            if isinstance(value, tuple) and value[0] > value[1]:
                raise ValueError(f"{setting.name} must be (low, high), not {value}")


@dataclass(frozen=True)
class SatMaxSettings(EpisodeSettings):
    """Saturation to a maximum (Li 2009, Eq. 1)."""

    ceiling_mmhg: tuple[Positive, Positive] = (190.0, 210.0)
    """Range of the pressure that the signal saturates to."""
    rate_per_s: tuple[PositiveFraction, PositiveFraction] = (0.04, 0.15)
    """Range of the rate of saturation, η in Eq. 1."""


@dataclass(frozen=True)
class SatMinSettings(EpisodeSettings):
    """Saturation to a minimum (Li 2009, Eqs 2 and 3)."""

    duration_s: tuple[Positive, Positive] = (20.0, 50.0)
    """Range of an episode's length."""
    undershoot_mmhg: tuple[NonNegative, NonNegative] = (5.0, 5.0)
    """Range of how far the floor lies below the lowest clean pressure."""
    recovery_ratio: tuple[Fraction, Fraction] = (0.6, 0.8)
    """Range of the lower envelope's height during recovery, as a share of the upper one's."""


@dataclass(frozen=True)
class ReducedPulseSettings(EpisodeSettings):
    """Reduced pulse pressure."""

    duration_s: tuple[Positive, Positive] = (20.0, 50.0)
    """Range of an episode's length."""
    final_gain: tuple[Fraction, Fraction] = (0.1, 0.1)
    """Range of the share of the pulse that is left at an episode's end."""


@dataclass(frozen=True)
class SquareSettings(EpisodeSettings):
    """Square wave."""

    high_mmhg: tuple[float, float] = (200.0, 200.0)
    """Range of the upper level."""
    low_mmhg: tuple[float, float] = (0.0, 0.0)
    """Range of the lower level."""
    hold_s: tuple[Positive, Positive] = (0.5, 4.5)
    """Range of the time spent at a level, drawn anew at each switch."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.low_mmhg[1] >= self.high_mmhg[0]:
            raise ValueError(f"low_mmhg {self.low_mmhg} must lie below high_mmhg {self.high_mmhg}")


@dataclass(frozen=True)
class HighFrequencySettings(EpisodeSettings):
    """Band-limited brown noise."""

    sd_mmhg: tuple[Positive, Positive] = (18.0, 18.0)
    """Range of the noise's standard deviation, after filtering."""


@dataclass(frozen=True)
class ImpulseSettings(EpisodeSettings):
    """One central sinc lobe per episode (Li 2009, Eq. 4)."""

    height_mmhg: tuple[float, float] = (40.0, 80.0)
    """Range of the lobe's height."""
    lobe_share: tuple[PositiveFraction, PositiveFraction] = (0.05, 0.35)
    """Range of the share of the episode that the lobe fills, η in Eq. 4."""


@dataclass(frozen=True)
class ArtifactSettings:
    """The six ABP artifacts of Li 2009."""

    sat_max: SatMaxSettings = field(default_factory=SatMaxSettings)
    """Saturation to a maximum, as in a flush."""
    sat_min: SatMinSettings = field(default_factory=SatMinSettings)
    """Saturation to a minimum, as when the line is pinched."""
    reduced_pp: ReducedPulseSettings = field(default_factory=ReducedPulseSettings)
    """Reduced pulse pressure, as when a clot damps the line."""
    square: SquareSettings = field(default_factory=SquareSettings)
    """Square wave, as in a fast flush test."""
    high_freq: HighFrequencySettings = field(default_factory=HighFrequencySettings)
    """High-frequency noise, as when the transducer is disturbed."""
    impulse: ImpulseSettings = field(default_factory=ImpulseSettings)
    """Impulses, as when the tubing is crimped."""
