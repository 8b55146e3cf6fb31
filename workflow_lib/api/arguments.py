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
from workflow_lib.inputs.records.indexes import check_indexes, indexed_by_time
from workflow_lib.inputs.records.recording import Recording, array_source, as_samples, recording_from_arrays
from workflow_lib.inputs.records.settings import DEFAULT_SETTINGS, ReadSettings
from workflow_lib.inputs.records.unstated_units import check_unstated_units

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


def samples_of(name: str, array: Any) -> Floats:
    """A float64 copy, with NaN for what is missing or infinite."""
    if isinstance(array, pd.Series) and array.dtype.kind in "fiu":
        array = array.to_numpy(float, na_value=np.nan)
    samples = as_samples(name, array).astype(float)
    if not len(samples):
        raise InputError(f"{name}: no samples")
    return np.where(np.isfinite(samples), samples, np.nan)


def channels_of(name: str, arrays: Any) -> list[Any]:
    """Each as it was given: of one array, a list or mapping of arrays, or a table with a column for each."""
    if isinstance(arrays, pd.DataFrame | Mapping):
        arrays = [column for _, column in indexed_by_time(arrays).items()]
    elif isinstance(arrays, np.ndarray) and arrays.ndim == 2:
        arrays = list(arrays.T if len(arrays) >= arrays.shape[1] else arrays)
    elif not (isinstance(arrays, list | tuple) and arrays and hasattr(arrays[0], "__len__")):
        arrays = [arrays]
    if not 0 < len(arrays) <= _MOST_CHANNELS:
        raise InputError(f"{name}: expected from 1 to {_MOST_CHANNELS} channels, not {len(arrays)}")
    return list(arrays)


def one_channel(given: Any) -> Any:
    """A table of one signal, with its times or without, as a Series."""
    table = indexed_by_time(given)
    return table.iloc[:, 0] if isinstance(table, pd.DataFrame) and table.shape[1] == 1 else given


def _check_mmhg(abp_mmhg: Floats, fs_hz: float) -> None:
    try:
        check_unstated_units(array_source({"ABP": abp_mmhg}, fs_hz, {}, None, "ABP"), ReadSettings(), "abp")
    except InputError as error:
        low, high = np.nanpercentile(abp_mmhg, [5, 95])
        raise InputError(
            f"abp_mmhg: values of {low:.3g} to {high:.3g} are unlike mmHg. Convert them (1 kPa is 7.5 mmHg), "
            "or if they are mmHg, pass settings={'read.abp_units': 'mmHg'}"
        ) from error


def recording_of(
    fs_hz: float,
    abp_mmhg: Any = None,
    leads_mv: list[Any] | None = None,
    ecg_fs_hz: float | None = None,
    read: ReadSettings = DEFAULT_SETTINGS,
) -> Recording:
    """Of the signals as the caller gave them."""
    rates_hz = {"fs_hz": fs_hz, "ecg_fs_hz": fs_hz if ecg_fs_hz is None else ecg_fs_hz}
    for name, rate_hz in rates_hz.items():
        limits.check_rate(name, number(name, rate_hz))
        if rate_hz < limits.MIN_WAVEFORM_FS_HZ:
            raise InputError(
                f"{name}: a waveform needs at least {limits.MIN_WAVEFORM_FS_HZ} Hz, not {rate_hz:g}. "
                "It is the sampling rate, and not the time between samples"
            )
    leads = {f"ECG {position}": one_channel(lead) for position, lead in enumerate(leads_mv or [], 1)}
    if abp_mmhg is None and not leads:
        raise InputError("abp_mmhg: not an array of real numbers")
    lines = {} if abp_mmhg is None else {"ABP": one_channel(abp_mmhg)}
    rates = dict.fromkeys(lines, fs_hz) | dict.fromkeys(leads, rates_hz["ecg_fs_hz"])
    signals = {
        name: samples_of("abp_mmhg" if name in lines else "ecg_mv", own)
        for name, own in (lines | leads).items()
    }
    check_indexes(lines | leads, rates)
    durations_s = [len(samples) / rates[name] for name, samples in signals.items()]
    if max(durations_s) - min(durations_s) > 1:
        raise InputError(
            f"the signals last from {min(durations_s):g} to {max(durations_s):g} s; they must start and end "
            "together. If the ECG has a rate of its own, give ecg_fs_hz"
        )
    if lines and read.abp_units.casefold() != "mmhg":
        _check_mmhg(signals["ABP"], fs_hz)
    units = dict.fromkeys(lines, "mmHg") | dict.fromkeys(leads, "mV")
    return recording_from_arrays(signals, rates, ReadSettings(ecg=tuple(leads)), units)
