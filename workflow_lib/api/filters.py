"""The quality-weighted Kalman filter, and the fusion of several."""

from __future__ import annotations  # so that `help` shows ArrayLike by its name

from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from workflow_lib.api.arguments import Channels, channels_of, number, samples_of
from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import Floats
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


def _by_step(given: Any) -> Any:
    """The filter takes a step for each row, so the rows need not be evenly spaced."""
    return given.reset_index(drop=True) if isinstance(given, pd.Series | pd.DataFrame) else given


def _index(given: Any) -> pd.Index | None:
    return given.index if isinstance(given, pd.Series | pd.DataFrame) else None


def kalman(
    values: ArrayLike, sqi: ArrayLike = 1.0, q: float = 0.1, r0: float = 1.0, min_sqi: float = 0.5
) -> pd.DataFrame:
    """Track a heart rate or a pressure with a Kalman filter that weighs each value by its quality.

    Parameters
    ----------
    values : array or Series
        A value for each second or beat, in bpm or mmHg, with NaN where there is none.
    sqi : array, Series or float
        Each value's quality from 0 to 1, such as `psi` or `ecg_sqi`.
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
    settings, measured = _settings(q, r0, min_sqi), samples_of("values", _by_step(values))
    quality = _quality(_by_step(sqi), measured)
    states, innovations = kalman_filter(measured, quality, settings.gate.min_sqi, settings.kalman)
    columns = {"value": states.astype(float), "innovation": innovations.astype(float)}
    return pd.DataFrame(columns | {"trusted": ~np.isnan(innovations)}, _index(values))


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
        The values' qualities from 0 to 1, with the channels in the same order.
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
    measured = channels_of("values", _by_step(values))
    if len({len(each) for each in measured}) > 1:
        raise InputError("values: the channels must be equally long")
    qualities = [sqi] * len(measured) if isinstance(sqi, Real) else channels_of("sqi", _by_step(sqi))
    factors = [trust] * len(measured) if isinstance(trust, Real) else samples_of("trust", trust).tolist()
    if not len(measured) == len(qualities) == len(factors):
        raise InputError(f"sqi and trust need an entry for each of the {len(measured)} channels")
    channels = [
        fusion.Channel(own, _quality(quality, own), number("trust", factor, 0, 1))
        for own, quality, factor in zip(measured, qualities, factors, strict=True)
    ]
    fused, trusted = fusion.fuse(channels, _settings(q, r0, min_sqi))
    return pd.DataFrame({"value": fused.astype(float), "trusted": trusted}, _index(values))
