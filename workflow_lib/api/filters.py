"""The quality-weighted Kalman filter, and the fusion of several."""

from __future__ import annotations  # so that `help` shows ArrayLike by its name

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from workflow_lib.api.arguments import Channels, channels_of, number, one_channel, samples_of
from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import Floats
from workflow_lib.core.text import some_of
from workflow_lib.inputs.records.indexes import indexed_by_time
from workflow_lib.papers.estimate import fusion
from workflow_lib.papers.estimate.kalman import kalman_filter
from workflow_lib.papers.estimate.settings import GateSettings, KalmanSettings
from workflow_lib.robust.settings import EstimateSettings

_LEAST_VARIANCE = 1e-12


def _settings(q: float, r0: float, min_sqi: float) -> EstimateSettings:
    variances = KalmanSettings(number("q", q, _LEAST_VARIANCE), number("r0", r0, _LEAST_VARIANCE))
    # Eq. 13 divides by the quality, so a quality of 0 never passes.
    return EstimateSettings(GateSettings(max(number("min_sqi", min_sqi, 0, 1), 1e-6)), variances)


def _quality(sqi: Any, values: Floats) -> Floats:
    quality = np.full(len(values), number("sqi", sqi)) if isinstance(sqi, Real) else samples_of("sqi", sqi)
    if len(quality) != len(values):
        raise InputError(f"sqi has {len(quality)} entries for {len(values)} values")
    if ((quality < 0) | (quality > 1)).any():
        raise InputError("sqi must be from 0 to 1")
    return quality


def _index(given: Iterable[Any]) -> pd.Index | None:
    """That of the first Series."""
    return next((each.index for each in given if isinstance(each, pd.Series)), None)


def _without_times(values: Any, sqi: Any) -> tuple[Any, Any]:
    """A column of times is no channel. It labels the rows only if both have one."""
    timed = indexed_by_time(values), indexed_by_time(sqi)
    if timed[0] is not values and timed[1] is not sqi:
        return timed
    values, sqi = (
        own.set_axis(given.index) if isinstance(given, pd.DataFrame) else own
        for given, own in zip((values, sqi), timed, strict=True)
    )
    return values, sqi


def _in_rows(name: str, given: Any, index: pd.Index | None) -> Any:
    """A Series is paired with the values by its labels. The filter takes a step for each row."""
    if index is None or not isinstance(given, pd.Series) or given.index.equals(index):
        return given
    if given.index.is_unique and index.isin(given.index).all():
        return given.reindex(index)
    # Bare row numbers beside a clock are no labels.
    kinds = {each.dtype.kind for each in (given.index, index)}
    if kinds & set("mM") and any(each.equals(pd.RangeIndex(len(index))) for each in (given.index, index)):
        return given
    raise InputError(f"{name}: its index lacks or repeats labels of the values'; align them, or pass arrays")


def _in_channels(name: str, given: Any, values: Any) -> Any:
    """What is named after the values' channels is put in their order."""
    if not (isinstance(values, pd.DataFrame | Mapping) and hasattr(given, "keys")):
        return given
    names = list(values.keys())
    shared = set(names) & set(given.keys())
    if shared and len(shared) < len(set(names)):
        raise InputError(
            f"{name}: has no entry for {some_of(str(each) for each in names if each not in shared)}"
        )
    return [given[each] for each in names] if shared and len(shared) == len(names) else given


def kalman(
    values: ArrayLike, sqi: ArrayLike = 1.0, q: float = 0.1, r0: float = 1.0, min_sqi: float = 0.5
) -> pd.DataFrame:
    """Track a heart rate or a pressure with a Kalman filter that weighs each value by its quality.

    Parameters
    ----------
    values : array or Series
        A value for each second or beat, in bpm or mmHg, with NaN where there is none.
    sqi : array, Series or float
        Each value's quality from 0 to 1, such as `psi` or `ecg_sqi`. Two Series are paired by their labels.
    q : float
        The variance that is added to the state at each step, in the values' unit squared.
    r0 : float
        The variance of a value of full quality, in that unit squared.
    min_sqi : float
        A value of lower quality is not used.

    Returns
    -------
    DataFrame
        A row for each value: the filtered `value`; the `innovation`, by which the measurement differed from
        the prediction; and `trusted`, false where the measurement was not used and the last value stands.

    Notes
    -----
    A value's variance is r0 · exp(sqi⁻² − 1), taken afresh at each step; the 2008 paper reads as if it
    compounded. The filter starts at the first usable value, with a variance of 1.

    References
    ----------
    Li Q, Mark RG, Clifford GD (2009). BioMedical Engineering OnLine 8: 13.
    <https://doi.org/10.1186/1475-925X-8-13> (Eqs 6 to 13)

    Examples
    --------
    >>> import pulsefuse
    >>> pulsefuse.kalman([80, 82, 200, 82], sqi=[1, 1, 0.1, 1])["value"].round(1).tolist()
    [80.0, 81.0, 81.0, 81.4]
    """
    values, sqi = _without_times(values, sqi)
    settings, index = _settings(q, r0, min_sqi), _index([values := one_channel(values)])
    measured = samples_of("values", values)
    quality = _quality(_in_rows("sqi", one_channel(sqi), index), measured)
    states, innovations = kalman_filter(measured, quality, settings.gate.min_sqi, settings.kalman)
    columns = {"value": states.astype(float), "innovation": innovations.astype(float)}
    return pd.DataFrame(columns | {"trusted": ~np.isnan(innovations)}, index)


def fuse(
    values: Channels,
    sqi: Channels = 1.0,
    trust: ArrayLike = 1.0,
    q: float = 0.1,
    r0: float = 1.0,
    min_sqi: float = 0.5,
) -> pd.DataFrame:
    """Filter several channels' measurements of one quantity, and fuse them by their quality and steadiness.

    Parameters
    ----------
    values : list of arrays, or DataFrame
        For each channel a value for each second, in bpm or mmHg, with NaN where there is none.
    sqi : list of arrays, DataFrame or float
        The values' qualities from 0 to 1, with the channels in the same order, or under the same names.
        Series are paired by their labels.
    trust : list of floats, or float
        Each channel's trust factor λ, from 0 to 1.
    q : float
        The variance that is added to the state at each step, in the values' unit squared.
    r0 : float
        The variance of a value of full quality, in that unit squared.
    min_sqi : float
        A value of lower quality is not used.

    Returns
    -------
    DataFrame
        A row for each second: the fused `value`, and `trusted`, false where no channel was usable and the
        last value stands.

    Notes
    -----
    We add two guards to the paper's rule. An innovation counts as at least 1 bpm or mmHg, or a still channel
    would take all the weight. A channel whose value has not changed for 30 steps gives way to those that
    move.

    References
    ----------
    Li Q, Mark RG, Clifford GD (2009). BioMedical Engineering OnLine 8: 13.
    <https://doi.org/10.1186/1475-925X-8-13> (Eqs 14 and 15)

    Examples
    --------
    >>> import pulsefuse
    >>> from_ecg, from_pulse = [80, 80, 160], [82, 82, 82]
    >>> pulsefuse.fuse([from_ecg, from_pulse], sqi=[[1, 1, 0.2], [1, 1, 1]])["value"].tolist()
    [81.0, 81.0, 82.0]
    """
    values, sqi = _without_times(values, sqi)
    sqi, trust = _in_channels("sqi", sqi, values), _in_channels("trust", trust, values)
    index = _index(given := channels_of("values", values))
    if len({len(samples_of("values", each)) for each in given}) > 1:
        raise InputError("values: the channels must be equally long")
    measured = [samples_of("values", _in_rows("values", each, index)) for each in given]
    qualities = [sqi] * len(measured) if isinstance(sqi, Real) else channels_of("sqi", sqi)
    factors = [trust] * len(measured) if isinstance(trust, Real) else samples_of("trust", trust).tolist()
    if not len(measured) == len(qualities) == len(factors):
        raise InputError(f"sqi and trust need an entry for each of the {len(measured)} channels")
    channels = [
        fusion.Channel(own, _quality(_in_rows("sqi", quality, index), own), number("trust", factor, 0, 1))
        for own, quality, factor in zip(measured, qualities, factors, strict=True)
    ]
    fused, trusted = fusion.fuse(channels, _settings(q, r0, min_sqi))
    return pd.DataFrame({"value": fused.astype(float), "trusted": trusted}, index)
