"""Settings of the signal quality indices. docs/methods.md says where each value comes from."""

from dataclasses import dataclass
from typing import Literal

from workflow_lib.core.bounds import NonNegative, Positive, Share

Reading = Literal["printed", "inferred"]


@dataclass(frozen=True)
class JsqiSettings:
    """Sun et al. 2006, Table 2."""

    max_systolic_mmhg: Positive = 300.0
    """A beat is flagged above this systolic pressure."""
    min_diastolic_mmhg: NonNegative = 20.0
    """A beat is flagged below this diastolic pressure."""
    mean_mmhg: tuple[NonNegative, Positive] = (30.0, 200.0)
    """Normal range of the mean pressure."""
    rate_bpm: tuple[NonNegative, Positive] = (20.0, 200.0)
    """Normal range of the beat's rate."""
    min_pulse_mmhg: NonNegative = 20.0
    """A beat is flagged below this pulse pressure."""
    max_fall_mmhg_per_s: Positive = 400.0
    """A beat is noisy if its falling slopes average more than this."""
    systolic_jump_mmhg: Positive = 20.0
    """Largest normal change of systolic pressure between beats."""
    diastolic_jump_mmhg: Positive = 20.0
    """Largest normal change of diastolic pressure between beats."""
    period_jump_s: Positive = 2 / 3
    """Largest normal change of the period between beats."""

    def __post_init__(self) -> None:
        for name in ("mean_mmhg", "rate_bpm"):
            low, high = getattr(self, name)
            if low >= high:
                raise ValueError(f"{name} must be [low, high]")


@dataclass(frozen=True)
class WsqiSettings:
    learning_s: Positive = 20.0
    """Seconds of plausible beats from which the base values are learnt."""
    relearn_after_s: Positive = 60.0
    """Learn again after this many seconds of plausible beats without one good score."""
    high_share: Share = 0.75
    """Share of the base pulse pressure above which the wave counts as staying high."""
    min_ecg_sqi: Share = 0.7
    """The ECG step applies only where a lead has this quality."""
    jsqi_penalty: Share = 0.7
    """Factor on wSQI for a beat that jSQI flags (Li et al. 2009, Eq. 5)."""


@dataclass(frozen=True)
class EcgSqiSettings:
    """Li et al. 2008, Eqs 1-7."""

    match_s: Share = 0.15
    """Two marks this close are the same beat."""
    min_kurtosis: Positive = 5.0
    """kSQI is 1 above this kurtosis."""
    spectral_ratio: tuple[Share, Share] = (0.5, 0.8)
    """sSQI is 1 in this range of the power in 5-14 Hz over that in 5-50 Hz."""
    kurtosis_penalty: Share = 0.7
    """Factor on the index where kSQI is 0."""
    reading: Reading = "printed"
    """Eq. 7 as printed; or, inferred by fitting the paper's table, with 0 where kSQI and sSQI are both 0."""

    def __post_init__(self) -> None:
        if self.spectral_ratio[0] >= self.spectral_ratio[1]:
            raise ValueError("spectral_ratio must be [low, high]")
