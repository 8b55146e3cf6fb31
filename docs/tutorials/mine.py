import numpy as np
import pandas as pd
import pulsefuse


def hampel(signals: dict[str, np.ndarray], fs_hz: float) -> pd.DataFrame:
    """Replace each pulse's value that lies far from its neighbours' median by that median."""
    pulses = pulsefuse.abp_beats(signals["abp"], fs_hz)
    values = pulses[["sbp", "mbp", "dbp"]].assign(hr=60 / pulses["period_s"])
    median = values.rolling(61, center=True, min_periods=1).median()
    deviation = (values - median).abs()
    # 1.4826 times the median deviation estimates the standard deviation.
    spread = 1.4826 * deviation.rolling(61, center=True, min_periods=1).median()
    return values.where(deviation <= 3 * spread, median).assign(time_s=pulses["time_s"])


def drift(abp_mmhg: np.ndarray, fs_hz: float, rng: np.random.Generator) -> np.ndarray:
    """The zero wanders off by up to 30 mmHg, and is set right at the episode's end."""
    return abp_mmhg + np.linspace(0, rng.uniform(-30, 30), len(abp_mmhg))
