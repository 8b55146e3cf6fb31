"""What is judged or estimated from a window of the pressure: the morphogram, and cardiac output."""

from __future__ import annotations  # so that `help` shows ArrayLike by its name

from dataclasses import asdict

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from workflow_lib.api.arguments import (
    Channels,
    Settings,
    channels_of,
    config_of,
    number,
    recording_of,
)
from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.papers.cardiac_output import CARDIAC_OUTPUT_ESTIMATORS, calibration_factor
from workflow_lib.papers.quality.morphogram import judge_morphogram
from workflow_lib.studies.cardiac_output import measure_window

_VERDICT_TYPES = {
    "time_s": float,
    **dict.fromkeys(("artifact", "area", "saturation", "overdamping"), "boolean"),
    **dict.fromkeys(("ecg_ratio", "abp_ratio_1", "abp_ratio_2"), float),
    "reason": str,
}


def _ends_s(name: str, given: ArrayLike | None, recording: Recording, window_s: int) -> list[float]:
    """The given times, or the end of each whole window."""
    if given is None:
        return list(range(window_s, recording.duration_s + 1, window_s))
    return [number(name, each, 0, recording.duration_s) for each in np.ravel(np.array(given, object))]


def morphogram(
    abp_mmhg: ArrayLike,
    fs_hz: float,
    ecg_mv: Channels | None = None,
    at_s: ArrayLike | None = None,
    *,
    ecg_fs_hz: float | None = None,
    settings: Settings = None,
) -> pd.DataFrame:
    """Judge whether 15 s of pressure are an artifact, which unlike a real event leaves the ECG alone.

    Parameters
    ----------
    abp_mmhg : array or Series
        Arterial pressure in mmHg, with NaN in gaps.
    fs_hz : float
        The sampling rate in Hz.
    ecg_mv : list of arrays, or DataFrame, optional
        Two ECG leads in mV. With one, the area rule can clear a window but not condemn it.
    at_s : float or array, optional
        The times in seconds, such as those of alarms, at which the windows end. By default, every 15 s.
    ecg_fs_hz : float, optional
        The ECG's sampling rate in Hz, if it differs.
    settings : dict, optional
        Changes to the configuration, such as ``{"morphogram.abp_ratio": 2}``.

    Returns
    -------
    DataFrame
        A row for each window: its end `time_s`; `artifact`, true if any of the rules `area`, `saturation` and
        `overdamping` fires, and missing if that cannot be told; the area ratios of the two leads
        (`ecg_ratio`) and of the pressure against each (`abp_ratio_1`, `abp_ratio_2`); and the `reason` in
        words.

    Notes
    -----
    Samples are counted at 125 Hz, and are “equal” within 0.001 mmHg. Below 60 bpm some seconds hold no QRS
    complex, and the area rule cannot fire.

    References
    ----------
    The paper that introduces the morphogram, tested on 683 alarms of the MIMIC-I database. Our copy names no
    authors, year or DOI.

    Examples
    --------
    >>> import pulsefuse
    >>> abp, fs_hz = pulsefuse.example(minutes=2).read_native("ABP")
    >>> pulsefuse.morphogram(abp, fs_hz, at_s=35)["reason"][0]
    'artifact by the saturation and overdamping rules'
    """
    config, leads = config_of(settings), None if ecg_mv is None else channels_of("ecg_mv", ecg_mv)
    recording = recording_of(fs_hz, abp_mmhg, leads, ecg_fs_hz, config.read)
    thresholds, rows = config.morphogram, []
    for end_s in _ends_s("at_s", at_s, recording, thresholds.window_s):
        start_s = max(int(end_s) - thresholds.window_s, 0)
        verdict = judge_morphogram(recording.read(start_s, int(end_s) + 1), end_s - start_s, thresholds)
        ratios = dict(zip(("abp_ratio_1", "abp_ratio_2"), verdict.abp_ratios, strict=True))
        rows.append({"time_s": end_s} | asdict(verdict) | ratios)
    return pd.DataFrame(rows, columns=list(_VERDICT_TYPES)).astype(_VERDICT_TYPES)


def cardiac_output(
    abp_mmhg: ArrayLike, fs_hz: float, references: pd.DataFrame | None = None, *, settings: Settings = None
) -> pd.DataFrame:
    """Estimate cardiac output for each minute, by the three estimators that Sun et al. compare.

    Parameters
    ----------
    abp_mmhg : array or Series
        Arterial pressure in mmHg, with NaN in gaps.
    fs_hz : float
        The sampling rate in Hz.
    references : DataFrame, optional
        Measurements to calibrate by, such as thermodilutions: `time_s`, and `co_l_min` in L/min.
    settings : dict, optional
        Changes to the configuration, such as ``{"cardiac_output.window_s": 30}``.

    Returns
    -------
    DataFrame
        A row for each minute: its end `time_s`; its `beats`, and the share `csai` of them that are abnormal;
        and `mean_pressure`, `windkessel` and `liljestrand`, which are only proportional to the output. With
        `references` each is also given in L/min, as in `liljestrand_l_min`.

    Notes
    -----
    A value is the median over the minute's beats, the abnormal ones too: use `csai` to drop a minute. The
    calibration is the least-squares factor over all references. We have measured these estimators' errors on
    simulated patients only.

    References
    ----------
    Sun JX, Reisner AT, Mark RG (2006). Computers in Cardiology 33: 13-16. We know of no DOI for it.

    Examples
    --------
    >>> import pulsefuse
    >>> abp, fs_hz = pulsefuse.example(minutes=2).read_native("ABP")
    >>> measured = {"time_s": [60], "co_l_min": [5.0]}
    >>> round(float(pulsefuse.cardiac_output(abp, fs_hz, measured)["liljestrand_l_min"][0]), 3)
    5.0
    """
    config = config_of(settings)
    recording = recording_of(fs_hz, abp_mmhg, read=config.read)

    def windows(times_s: ArrayLike | None) -> pd.DataFrame:
        rows = []
        for end_s in _ends_s("references: time_s", times_s, recording, config.cardiac_output.window_s):
            medians, window = measure_window(recording, end_s, config.cardiac_output, config.measure)
            rows.append({"time_s": end_s} | window | medians)
        columns = ["time_s", "beats", "csai", *CARDIAC_OUTPUT_ESTIMATORS]
        return pd.DataFrame(rows, columns=columns).astype(float).astype({"beats": int})

    table = windows(None)
    if references is None:
        return table
    try:
        known = pd.DataFrame(references)[["time_s", "co_l_min"]]
    except (KeyError, TypeError, ValueError) as error:
        raise InputError("references must be a table with the columns time_s and co_l_min") from error
    outputs_l_min = [number("references: co_l_min", each, 0.01, 30) for each in known["co_l_min"]]
    measured = windows(known["time_s"]).assign(reference_l_min=outputs_l_min)
    for name in CARDIAC_OUTPUT_ESTIMATORS:
        points = measured[measured[name] > 0].rename(columns={name: "uncalibrated"})
        if points.empty:
            raise InputError("references: none has enough pulses in the window before it")
        table[f"{name}_l_min"] = calibration_factor(points.to_dict("records")) * table[name]
    return table
