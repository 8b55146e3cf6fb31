"""Adding noise to an ECG lead at a signal-to-noise ratio, as WFDB's `nst` defines it."""

import math
from collections.abc import Sequence

import numpy as np

from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints
from workflow_lib.papers.corrupt.noise_record import NoiseRecord, noise_sd_mv, prepare_noise, trimmed_mean

__all__ = [
    "NoiseRecord",
    "add_noise",
    "noise_gain",
    "noise_sd_mv",
    "prepare_noise",
    "qrs_amplitude_mv",
]

MEASURED_BEATS = 300
QRS_HALF_WIDTH_S = 0.05
PEAK_SEARCH_S = 0.08
BASELINE_HALF_WIDTH_S = 0.2
# Without beat labels, a beat counts as normal when the intervals either side of it agree this closely.
REGULAR_TOLERANCE = 0.15


def qrs_amplitude_mv(ecg: Floats, beat_marks: Ints, fs_hz: float) -> float:
    """`nst`'s A: the trimmed mean range within 50 ms of the R peak, over the first 300 regular beats.

    `beat_marks` are sample numbers in time order, each within about 60 ms of its R peak. Beats beside a gap
    are left out. With no regular beat the irregular ones are measured, and with no beat at all A is 0.
    """
    reach = round(BASELINE_HALF_WIDTH_S * fs_hz)
    marks = np.rint(beat_marks).astype(np.int64)
    gaps = np.flatnonzero(np.isnan(ecg))
    usable = (marks >= reach) & (marks < len(ecg) - reach)
    usable &= gaps.searchsorted(marks - reach) == gaps.searchsorted(marks + reach, side="right")
    regular = usable & _is_regular(marks)
    marks = marks[regular if regular.any() else usable][:MEASURED_BEATS]
    if len(marks) == 0:
        return 0.0
    search = round(PEAK_SEARCH_S * fs_hz)
    baseline = np.median(_windows(ecg, marks, reach), axis=1, keepdims=True)
    peaks = marks - search + np.abs(_windows(ecg, marks, search) - baseline).argmax(axis=1)
    return trimmed_mean(np.ptp(_windows(ecg, peaks, round(QRS_HALF_WIDTH_S * fs_hz)), axis=1))


def _is_regular(marks: Ints) -> Bools:
    intervals = np.diff(marks)
    regular = np.zeros(len(marks), bool)
    regular[1:-1] = np.abs(np.diff(intervals)) <= REGULAR_TOLERANCE * intervals[1:]
    return regular


def _windows(ecg: Floats, centres: Ints, half_width: int) -> Floats:
    return ecg[centres[:, None] + np.arange(-half_width, half_width + 1)]


def noise_gain(amplitude_mv: float, sd_mv: float, snr_db: float) -> float:
    """The gain g at which signal power A²/8 stands `snr_db` above noise power (gσ)²."""
    return amplitude_mv * 10 ** (-snr_db / 20) / (math.sqrt(8) * sd_mv)


def add_noise(
    clean: Floats,
    noise_channel: Floats,
    gain: float,
    blocks: Sequence[tuple[float, float]],
    offset_samples: int,
) -> Floats:
    """A float32 copy of `clean` with `gain` × noise added in `blocks`, (start_s, stop_s) in time order.

    Sample n takes noise sample `offset_samples` + n, wrapping round. An offset is re-chosen at each switch
    so that there is no step, and so the clean stretches after a block are shifted by a constant.
    """
    if len(noise_channel) == 0:
        raise ValueError("the noise channel is empty")
    edges = np.rint(np.array(blocks, np.float64).reshape(-1) * FS_HZ).astype(np.int64).clip(0, len(clean))
    if (np.diff(edges) < 0).any():
        raise ValueError("noisy blocks must be in time order and must not overlap")
    clean = np.ascontiguousarray(clean, dtype=np.float32)
    noise = np.ascontiguousarray(noise_channel, dtype=np.float32)
    noisy = np.empty_like(clean)
    _mix(clean, noise, float(gain), edges.reshape(-1, 2), int(offset_samples), noisy)
    return noisy


@kernel
def _mix(clean: Floats, noise: Floats, gain: float, blocks: Ints, offset: int, noisy: Floats) -> None:
    done, shift = 0, 0.0
    for start, stop in blocks:
        if start == stop:
            continue
        _shift(clean[done:start], shift, noisy[done:start])
        shift -= gain * noise[(offset + start) % len(noise)]
        done = start
        while done < stop:
            piece = noise[(offset + done) % len(noise) :][: stop - done]
            source, target = clean[done:], noisy[done:]
            for n in range(len(piece)):
                target[n] = source[n] + (gain * piece[n] + shift)
            done += len(piece)
        shift += gain * noise[(offset + stop - 1) % len(noise)]
    _shift(clean[done:], shift, noisy[done:])


@kernel
def _shift(source: Floats, shift: float, target: Floats) -> None:
    for n in range(len(source)):
        target[n] = source[n] + shift
