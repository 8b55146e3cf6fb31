"""A two-channel noise record, measured as WFDB's `nst` measures it."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import FS_HZ, Floats

MEASURED_SECONDS = 300
TRIM_ONE_IN = 20


@dataclass(frozen=True)
class NoiseRecord:
    """Two channels (float32, mV, at `FS_HZ`), and the σ that each had at its own rate."""

    channels: tuple[Floats, Floats]
    sd_mv: tuple[float, float]


def trimmed_mean(values: Floats) -> float:
    """The mean without the smallest and the largest twentieth."""
    dropped = len(values) // TRIM_ONE_IN
    return float(np.sort(values)[dropped : len(values) - dropped].mean(dtype=np.float64))


def noise_sd_mv(noise: Floats, fs_hz: float) -> float:
    """`nst`'s σ: the trimmed mean of the SDs of the first 300 one-second pieces, which ignores slow drift."""
    piece = round(fs_hz)
    pieces = min(MEASURED_SECONDS, len(noise) // piece)
    if pieces == 0:
        raise InputError(f"a noise channel must last a second, not {len(noise)} samples at {fs_hz:g} Hz")
    return trimmed_mean(np.reshape(noise[: pieces * piece], (pieces, piece)).std(axis=1, dtype=np.float64))


def prepare_noise(channels: Sequence[Floats] | Floats, fs_hz: float) -> NoiseRecord:
    """Measure and resample the first two `channels` (each a row, in mV). A lone channel serves as both."""
    if len(channels) == 0:
        raise InputError("the noise record has no channel")
    pair = [np.asarray(channels[index % len(channels)], np.float64) for index in range(2)]
    if not all(np.isfinite(channel).all() for channel in pair):
        raise InputError("the noise record has invalid samples")
    first_sd, second_sd = (noise_sd_mv(channel, fs_hz) for channel in pair)
    if min(first_sd, second_sd) < np.finfo(np.float32).eps:
        raise InputError("the noise record has a flat channel, which no gain can bring to an SNR")
    first, second = (_resample(channel, fs_hz).astype(np.float32) for channel in pair)
    return NoiseRecord((first, second), (first_sd, second_sd))


def _resample(channel: Floats, fs_hz: float) -> Floats:
    if fs_hz == FS_HZ:
        return channel
    from scipy.signal import resample_poly  # slow to import, and most jobs never come here

    ratio = Fraction(FS_HZ / fs_hz).limit_denominator(1000)
    return resample_poly(channel, ratio.numerator, ratio.denominator, padtype="line")
