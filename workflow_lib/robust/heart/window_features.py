"""What the window classifier sees of the 3 s of one ECG lead around a second: its wave, and its own beats."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints
from workflow_lib.robust.heart.channel_evidence import ChannelEvidence
from workflow_lib.robust.heart.complexes import Complexes
from workflow_lib.robust.heart.peaks import TICK

BEFORE_S, WINDOW_S, BASELINE_S = 1, 3, 20
_WINDOW, _PADDED = WINDOW_S * FS_HZ, 512
_HZ = np.fft.rfftfreq(_PADDED, 1 / FS_HZ).astype(np.float32)
_BANDS = np.searchsorted(_HZ, [0, 1, 1.7, 2.5, 3.2, 4, 5, 6.5, 8, 11, 16, 25, 40])
_WAVE_GAIN, _QRS_GAIN = _HZ**2 / (_HZ**2 + 1) / (1 + (_HZ / 25) ** 4), np.exp(-(((_HZ - 15) / 8) ** 2))
_RAIL_MV = 0.8
_PERIODS = slice(18, 150)  # in samples: from 7 Hz to 50 bpm


def _log(values: Any, usual: float) -> Floats:
    return np.log(np.maximum(values, usual / 300) / usual) / 2


def _shape(wave: Floats) -> list[Floats]:
    """Size, peakedness, skew, steadiness from second to second, and the share of time away from zero."""
    sizes, power = np.abs(wave), wave * wave
    rms = np.sqrt(power.mean(axis=1)) + 1e-6
    tops = sizes.reshape(len(wave), WINDOW_S, -1).max(axis=2) + 1e-6
    return [
        _log(rms, 0.1),
        4 * sizes.mean(axis=1) / rms - 3,
        _log((power * power).mean(axis=1) / rms**4, 3),
        np.abs((power * wave).mean(axis=1)) / rms**3 / 2,
        2 * tops.min(axis=1) / tops.max(axis=1) - 1,
        4 * (sizes > 0.2 * tops.repeat(FS_HZ, axis=1)).mean(axis=1) - 2,
    ]


def _repetition(power: Floats) -> list[Floats]:
    """From the autocorrelation: its highest peak, that peak's period, and its deepest trough."""
    likeness = np.fft.irfft(power)[:, : _PERIODS.stop]
    likeness /= likeness[:, :1] + 1e-12
    peaks = np.where(np.minimum.accumulate(likeness, axis=1) < 0, likeness, 0)[:, _PERIODS]
    return [
        3 * peaks.max(axis=1) - 1,
        2 * _log(peaks.argmax(axis=1) + _PERIODS.start, 50),
        3 * likeness.min(axis=1) + 1,
    ]


def repetition(features: Floats) -> Floats:
    """The highest peak of the wave's autocorrelation, from its column."""
    return (features[:, 12] + 1) / 3


def is_at_rail(features: Floats) -> Bools:
    """Whether the lead lies far from its earlier baseline, or from 0."""
    return (features[:, 37] > _log(np.float32(_RAIL_MV + 0.1), 0.1)) | (
        features[:, 38] > _log(np.float32(2 * _RAIL_MV + 1), 1)
    )


def wave_features(samples: Floats, seconds: Ints) -> Floats:
    """A row for each of the seconds. A gap counts as the window's mean."""
    padded = np.pad(samples, (BEFORE_S * FS_HZ, _WINDOW), constant_values=np.nan)
    raw = sliding_window_view(padded, _WINDOW)[seconds * FS_HZ].clip(-100, 100)
    valid = ~np.isnan(raw)
    level = np.nansum(raw, axis=1) / np.maximum(valid.sum(axis=1), 1).astype(np.float32)
    raw = np.where(valid, raw - level[:, None], np.float32(0))
    steps, swing = np.abs(np.diff(raw)), np.ptp(raw, axis=1) + 1e-6
    # The padding runs from the last sample back to the first, so that the ends add no step.
    spectrum = np.fft.rfft(
        np.hstack([raw, np.linspace(raw[:, -1], raw[:, 0], _PADDED - _WINDOW, axis=1, dtype=np.float32)])
    )
    wave, qrs = (np.fft.irfft(spectrum * gain)[:, :_WINDOW] for gain in (_WAVE_GAIN, _QRS_GAIN))
    power = (spectrum.real**2 + spectrum.imag**2) * (_HZ**2 / (_HZ**2 + 1)) ** 2
    total = power.sum(axis=1) + 1e-12
    envelope = np.fft.rfft(np.abs(qrs) - np.abs(qrs).mean(axis=1, keepdims=True), _PADDED)
    earlier = np.pad(samples[FS_HZ // 2 :: FS_HZ], (BASELINE_S + BEFORE_S, 0), "edge")
    baseline = np.sort(sliding_window_view(earlier, BASELINE_S)[seconds])[:, BASELINE_S // 2]
    at_limits = [
        (raw >= raw.max(axis=1, keepdims=True) - swing[:, None] / 100),
        (raw <= raw.min(axis=1, keepdims=True) + swing[:, None] / 100),
    ]
    columns = [
        *_shape(wave),
        *_shape(qrs),
        *_repetition(power),
        *_repetition(envelope.real**2 + envelope.imag**2),
        *(4 * np.sqrt(np.add.reduceat(power, _BANDS, axis=1) / total[:, None]) - 1).T,
        6 * np.sqrt(power.max(axis=1) / total) - 2,
        2 * _log(_HZ[power.argmax(axis=1)] + 0.5, 4),
        _log(swing, 1),
        3 * steps.max(axis=1) / swing - 1,
        _log(np.sort(steps)[:, _WINDOW // 4] + 1e-4, 0.005),
        3 * np.sqrt(np.maximum(*(each.mean(axis=1) for each in at_limits))) - 0.5,
        _log(np.abs(np.nan_to_num(level - baseline)) + 0.1, 0.1),
        _log(np.abs(level) + 1, 1),
        valid.mean(axis=1) - 1,
    ]
    return np.array(columns, np.float32).T


def beat_features(evidence: ChannelEvidence, rows: Ints, complexes: Complexes, seconds: Ints) -> Floats:
    """Of the candidates `rows`, whose `complexes` these are.

    Each is a mean over the window, or 0 if unknown.
    """
    at, start = evidence.at[rows], (seconds - BEFORE_S) * FS_HZ
    first, stop = np.searchsorted(at, start), np.searchsorted(at, start + _WINDOW)
    interval_s = np.diff(at, prepend=-np.inf).clip(max=3 * FS_HZ) / FS_HZ
    early = interval_s / np.maximum(complexes.usual_interval_s, 1e-9)
    widening = complexes.width_s / np.maximum(complexes.usual_width_s, 1e-9)
    unlike = np.sqrt(np.maximum(1 - complexes.like_usual, 0))
    by_beat = [
        evidence.log_odds[rows] / 4,
        3 * _log(interval_s, 0.6),
        5 * np.abs(np.diff(np.log(interval_s + 0.05), prepend=0)).clip(max=0.5),
        6 * _log(early, 1),
        3 * unlike,
        3 * np.sqrt(np.maximum(1 - complexes.like_last, 0)),
        8 * _log(widening, 1),
        8 * _log(complexes.width_s, 0.11),
        2 * _log(complexes.size, 1),
        4 * unlike * (early < 1) * (complexes.like_last > complexes.like_usual),
        2.0 * (unlike < 0.3),
        ~np.isnan(unlike),
    ]
    # Whole numbers add exactly, so a window has the same sums wherever the record is cut.
    steps = np.rint(np.nan_to_num(np.array(by_beat, float)).clip(-8, 8) * 1024).astype(np.int64)
    sums, count = np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0))), stop - first
    ticks = np.minimum((start + _WINDOW) // TICK, len(evidence.clarity)) - 1
    heights = np.pad(np.nan_to_num(evidence.activity), (BEFORE_S * FS_HZ // TICK, _WINDOW // TICK))
    highest = sliding_window_view(heights, _WINDOW // TICK)[seconds * FS_HZ // TICK].max(axis=1, initial=0)
    means = (sums[:, stop] - sums[:, first]) / 1024 / np.maximum(count, 1)
    return np.array(
        [*means, count / 4 - 1, count == 0, 2 * evidence.clarity[ticks] - 1, _log(highest + 0.02, 1)],
        np.float32,
    ).T
