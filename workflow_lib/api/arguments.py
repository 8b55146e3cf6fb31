"""Checking what a caller passes, and making a recording of it."""

import math
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from workflow_lib.config.load import load_config
from workflow_lib.config.model import Config
from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import Floats
from workflow_lib.inputs.records import limits
from workflow_lib.inputs.records.recording import Recording, as_samples, recording_from_arrays
from workflow_lib.inputs.records.settings import ReadSettings

Settings: TypeAlias = Mapping[str, Any] | None
Channels: TypeAlias = ArrayLike | pd.DataFrame | Mapping[str, ArrayLike]
_MOST_CHANNELS = 16


def config_of(settings: Settings) -> Config:
    return Config() if settings is None else load_config(None, settings, "settings")


def number(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a number, not {value!r:.60}")
    if not low <= float(value) <= high:
        raise InputError(f"{name} must be from {low:g} to {high:g}, not {value}")
    return float(value)


def checked_seed(seed: Any) -> int:
    if isinstance(seed, bool) or not isinstance(seed, Integral) or int(seed) < 0:
        raise InputError(f"seed must be a whole number from 0 up, not {seed!r:.60}")
    return int(seed)


def _check_even(name: str, index: pd.Index) -> None:
    """Rows that were dropped would shift every later time."""
    if index.dtype.kind in "iufmM" and len(index) > 2:
        elapsed = np.asarray((index - index[0]) / (index[1:] - index[:-1]).to_series().mean(), float)
        if not (np.abs(elapsed - np.arange(len(index))) < 1.5).all():
            raise InputError(f"{name}: its index has uneven steps; fill each gap with NaN, as reindex does")


def samples_of(name: str, array: Any) -> Floats:
    """A float64 copy, with NaN for what is missing or infinite."""
    if isinstance(array, pd.Series):
        _check_even(name, array.index)
        array = array.to_numpy(float, na_value=np.nan) if array.dtype.kind in "fiu" else array
    samples = as_samples(name, array).astype(float)
    if not len(samples):
        raise InputError(f"{name}: no samples")
    return np.where(np.isfinite(samples), samples, np.nan)


def channels_of(name: str, arrays: Any) -> list[Floats]:
    """Of one array, a list or mapping of arrays, or a table with a column for each."""
    if isinstance(arrays, pd.DataFrame | Mapping):
        arrays = [column for _, column in arrays.items()]
    elif isinstance(arrays, np.ndarray) and arrays.ndim == 2:
        arrays = list(arrays.T if len(arrays) >= arrays.shape[1] else arrays)
    elif not (isinstance(arrays, list | tuple) and arrays and hasattr(arrays[0], "__len__")):
        arrays = [arrays]
    if not 0 < len(arrays) <= _MOST_CHANNELS:
        raise InputError(f"{name}: expected from 1 to {_MOST_CHANNELS} channels, not {len(arrays)}")
    return [samples_of(name, each) for each in arrays]


def recording_of(
    fs_hz: float,
    abp_mmhg: Floats | None = None,
    leads_mv: list[Floats] | None = None,
    ecg_fs_hz: float | None = None,
) -> Recording:
    rates_hz = {"fs_hz": fs_hz, "ecg_fs_hz": fs_hz if ecg_fs_hz is None else ecg_fs_hz}
    for name, rate_hz in rates_hz.items():
        limits.check_rate(name, number(name, rate_hz))
        if rate_hz < limits.MIN_WAVEFORM_FS_HZ:
            raise InputError(
                f"{name}: a waveform needs at least {limits.MIN_WAVEFORM_FS_HZ} Hz, not {rate_hz:g}. "
                "It is the sampling rate, and not the time between samples"
            )
    leads = {f"ECG {position}": lead for position, lead in enumerate(leads_mv or [], 1)}
    lines = {} if abp_mmhg is None else {"ABP": abp_mmhg}
    rates = dict.fromkeys(lines, fs_hz) | dict.fromkeys(leads, rates_hz["ecg_fs_hz"])
    durations_s = [len(samples) / rates[name] for name, samples in (lines | leads).items()]
    if max(durations_s) - min(durations_s) > 1:
        raise InputError(
            f"the signals last from {min(durations_s):g} to {max(durations_s):g} s; they must start and end "
            "together. If the ECG has a rate of its own, give ecg_fs_hz"
        )
    units = dict.fromkeys(lines, "mmHg") | dict.fromkeys(leads, "mV")
    return recording_from_arrays(lines | leads, rates, ReadSettings(ecg=tuple(leads)), units)
