"""The ECG quality indices of Li et al. 2008, for the 10 s window around each second."""

import numpy as np

from workflow_lib.core.jit import kernel, reduction_kernel
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints
from workflow_lib.papers.beats.filters import to_samples
from workflow_lib.papers.beats.windows import HALF_WINDOW_S, window_sums
from workflow_lib.papers.quality.settings import EcgSqiSettings

WINDOW_S = 2 * HALF_WINDOW_S
QRS_BAND_HZ, FULL_BAND_HZ = (5, 14), (5, 50)
_SPECTRA_AT_ONCE = 64


@kernel
def _count_matches(marks: Ints, others: Ints, tolerance: int, seconds: int) -> Floats:
    """Per second: the pairs matched one to one (at the time of `marks`), and all distinct beats."""
    counts = np.zeros((2, seconds))
    other = 0
    for mark in marks:
        while other < len(others) and others[other] < mark - tolerance:
            counts[1, others[other] // FS_HZ] += 1
            other += 1
        counts[1, mark // FS_HZ] += 1
        if other < len(others) and others[other] <= mark + tolerance:
            counts[0, mark // FS_HZ] += 1
            other += 1
    for mark in others[other:]:
        counts[1, mark // FS_HZ] += 1
    return counts


def agreement(marks: Ints, others: Ints, seconds: int, match_s: float) -> Floats:
    """Matched beats over all beats: bSQI for two detectors (Eq. 1), iSQI for two leads (Eq. 2)."""
    matched, distinct = _count_matches(marks, others, to_samples(match_s), seconds)
    return window_sums(matched) / np.maximum(window_sums(distinct), 1)


@reduction_kernel
def _power_sums(ecg: Floats) -> Floats:
    """Per second, the sums of the valid samples' powers 0 to 4."""
    sums = np.empty((5, len(ecg) // FS_HZ))
    for second in range(sums.shape[1]):
        samples = ecg[second * FS_HZ : (second + 1) * FS_HZ]
        count = first = square = cube = fourth = 0.0
        for n in range(len(samples)):
            valid = samples[n] == samples[n]
            x = np.float64(samples[n]) if valid else 0.0
            count += 1.0 if valid else 0.0
            first += x
            square += x * x
            cube += x * x * x
            fourth += x * x * x * x
        sums[0, second], sums[1, second], sums[2, second] = count, first, square
        sums[3, second], sums[4, second] = cube, fourth
    return sums


def kurtosis(ecg_mv: Floats) -> tuple[Floats, Floats]:
    """Kurtosis (Eq. 3; 3 for a Gaussian, 0 for a flat line), and the share of the window that is valid."""
    count, *sums = (window_sums(row) for row in _power_sums(ecg_mv))
    mean, square, cube, fourth = (total / np.maximum(count, 1) for total in sums)
    mean2 = mean * mean
    variance = square - mean2
    moment = fourth - 4 * mean * cube + 6 * mean2 * square - 3 * mean2 * mean2
    flat = variance < 1e-8
    samples_in_window = window_sums(np.full(len(count), FS_HZ, float))  # fewer at the record's ends
    return np.where(flat, 0, moment / np.where(flat, 1, variance) ** 2), count / samples_in_window


@kernel
def _windows(ecg: Floats, seconds: Ints) -> Floats:
    """Each second's window, with its mean in the gaps and beyond the ends."""
    windows = np.empty((len(seconds), WINDOW_S * FS_HZ), np.float32)
    for row, second in enumerate(seconds):
        samples = ecg[max(second - HALF_WINDOW_S, 0) * FS_HZ : (second + HALF_WINDOW_S) * FS_HZ]
        window, valid = windows[row], 0
        for n in range(len(samples)):
            window[n] = samples[n]
            valid += samples[n] == samples[n]
        if valid < len(window):
            total = 0.0
            for value in samples:
                total += 0.0 if np.isnan(value) else value
            for n in range(len(window)):
                if n >= len(samples) or np.isnan(window[n]):
                    window[n] = total / max(valid, 1)
    return windows


@reduction_kernel
def _band_ratios(spectra: Floats) -> Floats:
    """`spectra` holds real and imaginary parts in turn, at steps of 1 / WINDOW_S Hz."""
    ratios = np.empty(len(spectra))
    for row in range(len(spectra)):
        powers = np.empty(2)
        for band, (low, high) in enumerate((QRS_BAND_HZ, FULL_BAND_HZ)):
            parts = spectra[row, 2 * low * WINDOW_S : 2 * (high * WINDOW_S + 1)]
            power = np.float32(0)
            for n in range(len(parts)):
                power += parts[n] * parts[n]
            powers[band] = power
        ratios[row] = powers[0] / powers[1] if powers[1] > 1e-12 else 0.0
    return ratios


def spectral_ratio(ecg_mv: Floats, seconds: Ints) -> Floats:
    """SDR (Eq. 5) from the periodogram of the window around each of the given seconds."""
    ratios = np.empty(len(seconds))
    for first in range(0, len(seconds), _SPECTRA_AT_ONCE):
        batch = slice(first, first + _SPECTRA_AT_ONCE)
        spectra = np.fft.rfft(_windows(ecg_mv, seconds[batch]), norm="forward")
        ratios[batch] = _band_ratios(spectra.view(np.float32))
    return ratios


def combine(bsqi: Floats, isqi: Floats, ksqi: Bools, ssqi: Bools, penalty: float) -> Floats:
    """Eq. 7."""
    return np.where(ssqi, np.maximum(bsqi, isqi), bsqi) * np.where(ksqi, 1, penalty)


def ecg_sqi(
    ecg_mv: Floats,
    df: Ints,
    lt: Ints,
    other_leads_df: list[Ints],
    settings: EcgSqiSettings = EcgSqiSettings(),
) -> Floats:
    """One lead's combined index for each second: 0 if most of the window is a gap, NaN if all is."""
    seconds = len(ecg_mv) // FS_HZ
    bsqi = agreement(df, lt, seconds, settings.match_s)
    isqi = np.zeros(seconds)
    for others in other_leads_df:
        isqi = np.maximum(isqi, agreement(df, others, seconds, settings.match_s))
    peakedness, valid_share = kurtosis(ecg_mv)
    ksqi, inferred = peakedness > settings.min_kurtosis, settings.reading == "inferred"
    # As printed, sSQI only admits iSQI, so the costly spectrum is needed only where iSQI is the larger.
    decisive = np.flatnonzero((isqi > bsqi) | (inferred & ~ksqi))
    ratio = spectral_ratio(ecg_mv, decisive)
    ssqi = np.zeros(seconds, bool)
    ssqi[decisive] = (ratio >= settings.spectral_ratio[0]) & (ratio <= settings.spectral_ratio[1])
    index = combine(bsqi, isqi, ksqi, ssqi, settings.kurtosis_penalty)
    index[inferred & ~ksqi & ~ssqi] = 0
    index[valid_share < 0.5] = 0
    index[valid_share == 0] = np.nan
    return index.astype(np.float32)
