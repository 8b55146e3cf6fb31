"""Beats and their quality."""

from __future__ import annotations  # so that `help` shows ArrayLike by its name

from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from workflow_lib.api.arguments import Channels, Settings, channels_of, config_of, recording_of
from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import Floats
from workflow_lib.methods.chunks import Chunk, ChunkDriver
from workflow_lib.papers.quality.ecg_sqi import agreement, kurtosis, spectral_ratio
from workflow_lib.papers.quality.settings import EcgSqiSettings
from workflow_lib.tracking.pulses import pulses_table


def abp_beats(
    abp_mmhg: ArrayLike,
    fs_hz: float,
    ecg_mv: Channels | None = None,
    *,
    ecg_fs_hz: float | None = None,
    settings: Settings = None,
) -> pd.DataFrame:
    """Find the pressure pulses, and rate each by Sun's abnormality index and Li's quality indices.

    Parameters
    ----------
    abp_mmhg : array or Series
        Arterial pressure in mmHg, with NaN in gaps.
    fs_hz : float
        The sampling rate in Hz.
    ecg_mv : array, list of arrays or DataFrame, optional
        ECG leads in mV that start with the pressure. With them, `wsqi` also checks each pulse's delay.
    ecg_fs_hz : float, optional
        The ECG's sampling rate in Hz, if it differs.
    settings : dict, optional
        Changes to the configuration, such as ``{"jsqi.min_pulse_mmhg": 15}``.

    Returns
    -------
    DataFrame
        A row for each pulse: its onset `time_s`; `sbp`, `mbp` and `dbp` in mmHg; `period_s` to the next
        onset; a flag for each of Sun's nine criteria, true if it is broken; `sai`, true if any is; and
        `wsqi` and `psi`, from 0 (artifact) to 1 (clean). The flags are `systolic`, `diastolic`, `mean`,
        `rate`, `pulse_pressure`, `noise`, `systolic_jump`, `diastolic_jump` and `period_jump`. So `mean`,
        `rate` and `pulse_pressure` are flags, and no measurements: for those take `mbp`, 60 / `period_s`,
        and `sbp` − `dbp`.

    Notes
    -----
    The signal is resampled to the papers' 125 Hz. The criteria are joined by OR as in Sun et al., where Li et
    al. print AND. The noise limit, which is printed in three ways, is a mean fall of 400 mmHg/s. `psi` is
    Eq. 5 of Li et al. docs/methods.md has the constants that the papers leave out.

    References
    ----------
    Sun JX, Reisner AT, Mark RG (2006). Computers in Cardiology 33: 13-16. We know of no DOI for it.

    Li Q, Mark RG, Clifford GD (2009). BioMedical Engineering OnLine 8: 13.
    <https://doi.org/10.1186/1475-925X-8-13>

    Examples
    --------
    >>> import pulsefuse
    >>> abp, fs_hz = pulsefuse.example(minutes=2).read_native("ABP")
    >>> pulses = pulsefuse.abp_beats(abp, fs_hz)
    >>> normal = pulses[~pulses["sai"]]
    >>> 0.5 < len(normal) / len(pulses) < 1
    True
    """
    config, leads = config_of(settings), None if ecg_mv is None else channels_of("ecg_mv", ecg_mv)
    measure, recording = config.measure, recording_of(fs_hz, abp_mmhg, leads, ecg_fs_hz, config.read)
    chunks = ChunkDriver(recording, measure).chunks()
    return pd.concat([pulses_table(each, measure.jsqi) for each in chunks], ignore_index=True).drop(
        columns="channel"
    )


def ecg_beats(
    ecg_mv: ArrayLike, fs_hz: float, detector: Literal["df", "lt"] = "df", *, settings: Settings = None
) -> Floats:
    """Find the QRS complexes of one lead.

    Parameters
    ----------
    ecg_mv : array or Series
        One ECG lead in mV, with NaN in gaps.
    fs_hz : float
        The sampling rate in Hz.
    detector : {"df", "lt"}
        The digital filter of Hamilton and Tompkins (1986), which marks the complex's middle, or the length
        transform of Zong, Moody and Jiang (2003), which marks its onset and counts more in noise.
    settings : dict, optional
        Changes to the configuration, such as ``{"df.min_peak_mv": 0.035}``.

    Returns
    -------
    array
        The beats' times in seconds, to 8 ms.

    Notes
    -----
    These are the two detectors of Li et al., written from their descriptions, so the marks are not sample for
    sample those of the authors' programs. DF's smallest peak is 0.02 mV, since Hamilton's 0.035 loses small
    wide complexes.

    References
    ----------
    Li Q, Mark RG, Clifford GD (2008). Physiological Measurement 29: 15-32.
    <https://doi.org/10.1088/0967-3334/29/1/002>

    Examples
    --------
    >>> import pulsefuse
    >>> ecg, fs_hz = pulsefuse.example(minutes=2).read_native("II")
    >>> times_s = pulsefuse.ecg_beats(ecg, fs_hz)
    >>> 40 < len(times_s) / 2 < 140  # beats a minute
    True
    """
    if not isinstance(detector, str) or detector.lower() not in ("df", "lt"):
        raise InputError(f"detector must be df or lt, not {detector!r:.60}")
    recording = recording_of(fs_hz, leads_mv=[ecg_mv])
    chunks = ChunkDriver(recording, config_of(settings).measure).chunks()
    return np.concatenate(
        [each.times_s(getattr(each.analysis.leads[0], detector.lower())) for each in chunks]
    )


def _quality_rows(chunk: Chunk, settings: EcgSqiSettings) -> pd.DataFrame:
    lead, *others = chunk.analysis.leads
    index = lead.source.series["sqi"]
    seconds, (low, high) = np.arange(len(index)), settings.spectral_ratio
    between_leads = [agreement(lead.df, other.df, len(index), settings.match_s) for other in others]
    peakedness, ratio = kurtosis(lead.trace.samples)[0], spectral_ratio(lead.trace.samples, seconds)
    parts = pd.DataFrame(
        {
            "bsqi": agreement(lead.df, lead.lt, len(index), settings.match_s),
            "isqi": np.max([np.zeros(len(index)), *between_leads], axis=0),
            "kurtosis": peakedness,
            "ksqi": peakedness > settings.min_kurtosis,
            "spectral_ratio": ratio,
            "ssqi": (low <= ratio) & (ratio <= high),
            "ecg_sqi": index,
        },
        dtype=float,
    )
    parts[np.isnan(index)] = np.nan
    parts.insert(0, "time_s", seconds + chunk.origin_s)
    return parts[chunk.kept]


def ecg_quality(ecg_mv: Channels, fs_hz: float, *, settings: Settings = None) -> pd.DataFrame:
    """Rate an ECG lead's quality for each second.

    Parameters
    ----------
    ecg_mv : array, list of arrays or DataFrame
        ECG in mV, with NaN in gaps. The first lead is rated; any others serve for `isqi`. A table's
        column of times is no lead.
    fs_hz : float
        The sampling rate in Hz.
    settings : dict, optional
        Changes to the configuration, such as ``{"ecg_sqi.min_kurtosis": 4}``.

    Returns
    -------
    DataFrame
        A row for each second, NaN if it has no signal within 5 s: `time_s`; `bsqi`, the share of beats on
        which two detectors agree; `isqi`, the same for two leads; the `kurtosis`, and `ksqi`, 1 if it is over
        5; the `spectral_ratio`, and `ssqi`, 1 if it is that of a QRS complex; and their combination `ecg_sqi`
        (Eq. 7), from 0 (noise) to 1 (clean).

    Notes
    -----
    The window is the 5 s either side of each second, where the paper centres it on each beat. A window that
    is mostly gap scores 0. With one lead `isqi` is 0. Noise alone can reach 0.5, far more than the paper
    reports.

    References
    ----------
    Li Q, Mark RG, Clifford GD (2008). Physiological Measurement 29: 15-32.
    <https://doi.org/10.1088/0967-3334/29/1/002>

    Examples
    --------
    >>> import pulsefuse
    >>> ecg, fs_hz = pulsefuse.example(minutes=2).read_native("II")
    >>> quality = pulsefuse.ecg_quality(ecg, fs_hz)
    >>> len(quality), float(quality["ecg_sqi"].median())
    (120, 1.0)
    """
    measure, recording = (
        config_of(settings).measure,
        recording_of(fs_hz, leads_mv=channels_of("ecg_mv", ecg_mv)),
    )
    chunks = ChunkDriver(recording, measure).chunks()
    return pd.concat([_quality_rows(each, measure.ecg_sqi) for each in chunks], ignore_index=True)
