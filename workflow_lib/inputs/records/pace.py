"""What the heart's typical rate shows to be wrong with a record as a whole."""

from collections.abc import Iterable

import numpy as np

from workflow_lib.core.signals import Floats, Kind
from workflow_lib.inputs.records.limits import MIN_WAVEFORM_FS_HZ
from workflow_lib.inputs.records.sample_windows import repetition_bpm, sample_windows
from workflow_lib.inputs.records.source import Signal

MAX_HUMAN_BPM = 310
# The slopes of a sine have a kurtosis of 1.5, those of noise 3, and those of QRS complexes far more.
_MIN_QRS_KURTOSIS = 4.0
_SLOPE_S = 0.008
_MIN_PULSE_POWER, _OVER_SLOWER_POWER, _SLOWEST_BPM = 0.25, 2.0, 35
# A balloon pump gives each beat a second pulse.
_MAX_PUMPED_BPM = 400
_MAX_SQUEEZED_SHARE = 0.85
_SAME_RATE = 0.05


def inhuman_rate_bpm(signals: Iterable[tuple[Kind, Signal]], end_s: float) -> float | None:
    """The typical rate, if most windows that show any rate show one above `MAX_HUMAN_BPM`, as a rat's do.

    The detectors would skip such beats. Flutter and fibrillation are as fast, but have no QRS complexes.
    """
    found = [
        (kind, _heart_rate_bpm(kind, values, signal.fs_hz))
        for kind, signal in signals
        for values in sample_windows(signal, end_s)
    ]
    rates = [rate_bpm for _, rate_bpm in found if rate_bpm]
    fast = [rate_bpm for rate_bpm in rates if rate_bpm > MAX_HUMAN_BPM]
    # A few windows of noise or a tremor do not speak for a record.
    if len(fast) <= max(len(rates) / 2, len(found) / 5):
        return None
    typical_bpm = float(np.median(fast))
    by_ecg = [rate_bpm for kind, rate_bpm in found if rate_bpm and kind == "ecg"]
    is_doubled = bool(by_ecg) and typical_bpm <= _MAX_PUMPED_BPM and np.median(by_ecg) <= MAX_HUMAN_BPM
    return None if is_doubled else typical_bpm


def too_fast_reason(rate_bpm: float) -> str:
    return (
        f"the heart beats at about {rate_bpm:.0f} bpm, beyond the human range "
        f"(up to {MAX_HUMAN_BPM} bpm) that the methods are made for"
    )


def _heart_rate_bpm(kind: Kind, values: Floats, fs_hz: float) -> float | None:
    rate_bpm = repetition_bpm(values, fs_hz)
    if rate_bpm is None or rate_bpm <= MAX_HUMAN_BPM:
        return rate_bpm
    is_heart = _has_qrs(values, fs_hz) if kind == "ecg" else _is_pulse(values, fs_hz, rate_bpm)
    return rate_bpm if is_heart else None


def _is_pulse(values: Floats, fs_hz: float, rate_bpm: float) -> bool:
    """A pulse has much of its power at its own rate.

    The pattern on an idle input has it far above, and a line that rings at that rate has much below.
    """
    power = np.abs(np.fft.rfft(values - values.mean())) ** 2
    bpm = np.fft.rfftfreq(len(values), 1 / fs_hz) * 60
    own_power = power[np.abs(bpm / rate_bpm - 1) < 0.5].sum()
    slower_power = power[(bpm > _SLOWEST_BPM) & (bpm <= rate_bpm / 2)].sum()
    return bool(
        own_power > max(_MIN_PULSE_POWER * power[bpm > rate_bpm / 2].sum(), _OVER_SLOWER_POWER * slower_power)
    )


def _has_qrs(values: Floats, fs_hz: float) -> bool:
    span = max(1, round(_SLOPE_S * fs_hz))
    slopes = values[span:] - values[:-span]
    return bool(np.mean(slopes**4) > _MIN_QRS_KURTOSIS * np.mean(slopes**2) ** 2)


def is_squeezed(signal: Signal, share: float, others: list[Signal]) -> bool:
    """Whether a signal that ends after `share` of the others' length holds as many beats as they do."""
    if not 0 < share <= _MAX_SQUEEZED_SHARE or signal.fs_hz * share < MIN_WAVEFORM_FS_HZ:
        return False
    end_s = share * signal.samples.ranges()[-1][1] / signal.fs_hz
    own_bpm = _typical_bpm(signal, end_s)
    if any(abs(own_bpm / _typical_bpm(other, end_s) - 1) <= _SAME_RATE for other in others):
        return False
    return any(abs(own_bpm * share / _typical_bpm(other, np.inf) - 1) <= _SAME_RATE for other in others)


def _typical_bpm(signal: Signal, end_s: float) -> float:
    rates = [
        rate for values in sample_windows(signal, end_s) if (rate := repetition_bpm(values, signal.fs_hz))
    ]
    return float(np.median(rates)) if rates else np.nan
