"""Artifact 5: brown noise through a Kaiser band-pass (Li 2009), added to the pressure.

Integration and filtering are done on the spectrum of white noise. That is the same process in its steady
state, so there is no transient to discard, at a small part of the cost of 900 taps per sample.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from workflow_lib.core.draws import draw_ranges, draw_seeds
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Floats, Ints
from workflow_lib.papers.corrupt.models.kaiser import low_pass
from workflow_lib.papers.corrupt.models.stream import uniform_at
from workflow_lib.papers.corrupt.plan import Plan
from workflow_lib.papers.corrupt.settings import HighFrequencySettings

PASS_BAND_HZ = (1.5, 18.0)
TRANSITION_HZ = 0.5
FFT_STEP = 1024  # FFT sizes are multiples of this, which exceeds the number of taps
UNIFORM_VARIANCE = 1 / 12


def draw(settings: HighFrequencySettings, episodes: int, rng: np.random.Generator) -> dict[str, Floats]:
    return {**draw_ranges(settings, ("sd_mmhg",), episodes, rng), "seed": draw_seeds(episodes, rng)}


def corrupt(clean: Floats, plan: Plan, out: Floats) -> None:
    sizes = -(-plan.length // FFT_STEP) * FFT_STEP
    for size in set(sizes.tolist()):
        chosen = sizes == size
        spectra = _random_spectra(plan.parameters["seed"][chosen], _amplitudes(size))
        noise = np.fft.irfft(spectra, size)
        _add(noise, plan.start[chosen], plan.length[chosen], plan.parameters["sd_mmhg"][chosen], out)


@cache
def _amplitudes(size: int) -> Floats:
    """The gain of integrator and band-pass up to the stop band, scaled to give noise of unit variance."""
    low_hz, high_hz = PASS_BAND_HZ[0] - TRANSITION_HZ / 2, PASS_BAND_HZ[1] + TRANSITION_HZ / 2
    band_pass = low_pass(high_hz, TRANSITION_HZ) - low_pass(low_hz, TRANSITION_HZ)
    frequency_hz = np.fft.rfftfreq(size, 1 / FS_HZ)
    gain = np.abs(np.fft.rfft(band_pass, size))
    gain[1:] /= 2 * np.sin(np.pi * frequency_hz[1:] / FS_HZ)
    gain = gain[frequency_hz <= PASS_BAND_HZ[1] + TRANSITION_HZ]
    # Parseval: a bin counts for its real and imaginary parts, and again for its mirror image.
    return gain * size / np.sqrt(4 * UNIFORM_VARIANCE * np.sum(gain**2))


@kernel
def _random_spectra(seed: Floats, amplitudes: Floats) -> NDArray[np.complex64]:
    """Uniform coefficients will do: every sample sums over a hundred of them, so it is Gaussian."""
    spectra = np.empty((len(seed), len(amplitudes)), np.complex64)
    for episode in range(len(seed)):
        for k in range(len(amplitudes)):
            real, imaginary = uniform_at(seed[episode], 2 * k), uniform_at(seed[episode], 2 * k + 1)
            spectra[episode, k] = amplitudes[k] * complex(real - 0.5, imaginary - 0.5)
    return spectra


@kernel
def _add(noise: Floats, start: Ints, length: Ints, sd_mmhg: Floats, out: Floats) -> None:
    for episode in range(len(start)):
        samples = out[start[episode] : start[episode] + length[episode]]
        for n in range(len(samples)):
            samples[n] += sd_mmhg[episode] * noise[episode, n]
