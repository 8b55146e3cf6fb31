"""Stand-ins for the records of the MIT-BIH Noise Stress Test Database, for runs without them."""

from dataclasses import dataclass

import numpy as np

from workflow_lib.core.draws import keyed_rng
from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import FS_HZ, Floats
from workflow_lib.papers.corrupt.noise_record import NoiseRecord, noise_sd_mv, prepare_noise

DURATION_S = 1800
SPECTRUM_HZ = (0.01, 0.05, 0.1, 0.2, 0.5, 1, 2, 4, 8, 16, 32, 45, 62.5)
# Drift and faster noise come and go separately, as movement and muscle tone do.
SPLIT_HZ = 3.0


@dataclass(frozen=True)
class NoiseShape:
    """Rounded summary figures of a real record."""

    sd_mv: float
    power_db: tuple[float, ...]  # at SPECTRUM_HZ
    burst_log_sd: float  # of the envelope
    burst_s: float  # the envelope's correlation time


SHAPES = {
    "ma": NoiseShape(0.08, (4, 11, 15, 8, 2, -6, -14, -22, -23, -18, -17, -21, -31), 0.7, 2.5),
    "bw": NoiseShape(0.08, (4, 11, 23, 15, 1, -7, -18, -26, -30, -31, -32, -33, -35), 0.4, 10.0),
    "em": NoiseShape(0.5, (-6, -2, 9, 10, -6, -1, -6, -16, -18, -25, -33, -36, -40), 0.35, 40.0),
}


def synthetic_noise(noise: str, seed: int) -> NoiseRecord:
    """Half an hour of Gaussian noise with the spectrum and burstiness of record `ma`, `bw` or `em`."""
    if noise not in SHAPES:
        raise InputError(f"unknown ECG noise {noise!r}; choose from {', '.join(SHAPES)}")
    rng = keyed_rng(seed, "synthetic noise", noise)
    return prepare_noise([_channel(SHAPES[noise], rng) for _ in range(2)], FS_HZ)


def _channel(shape: NoiseShape, rng: np.random.Generator) -> Floats:
    frequency_hz = np.fft.rfftfreq(DURATION_S * FS_HZ, 1 / FS_HZ)
    log_frequency = np.log(np.maximum(frequency_hz, SPECTRUM_HZ[0]))
    amplitude = 10 ** (np.interp(log_frequency, np.log(SPECTRUM_HZ), shape.power_db) / 20)
    envelope_amplitude = 1 / (1 + (np.pi * frequency_hz * shape.burst_s) ** 2)
    channel = np.zeros(DURATION_S * FS_HZ)
    for band in (frequency_hz < SPLIT_HZ, frequency_hz >= SPLIT_HZ):
        log_envelope = _coloured(envelope_amplitude, rng)
        envelope = np.exp(shape.burst_log_sd * log_envelope / log_envelope.std())
        channel += _coloured(amplitude * band, rng) * envelope / np.sqrt(np.mean(envelope**2))
    return channel * shape.sd_mv / noise_sd_mv(channel, FS_HZ)


def _coloured(amplitude: Floats, rng: np.random.Generator) -> Floats:
    """Noise of zero mean with this spectrum. It is periodic, so it wraps round without a step."""
    spectrum = amplitude * (rng.standard_normal(len(amplitude)) + 1j * rng.standard_normal(len(amplitude)))
    spectrum[0] = 0
    return np.fft.irfft(spectrum)
