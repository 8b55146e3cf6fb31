"""Whether a lead swings to and fro without a baseline, as in ventricular flutter and fibrillation."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workflow_lib.compat.retired.ventricular import Rhythm
from workflow_lib.core.jit import reduction_kernel
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Trace

# In samples: the window around each second, and the moving means that take out the noise and the baseline.
WINDOW, SMOOTHING, BASELINE = 2 * FS_HZ, 5, 63
_MARGIN = (WINDOW - FS_HZ) // 2 + BASELINE // 2
FASTEST_HZ, TALLEST_MV = 10.0, 5.0


class Limits(NamedTuple):
    height_mv: float
    slowest_hz: float
    leakage: float
    fullness: float
    roughness: float


SWINGING, WAVERING = Limits(0.15, 2.0, 0.52, 0.76, 0.3), Limits(0.1, 1.5, 0.68, 0.7, 0.45)


class Oscillation(NamedTuple):
    """A value for each second; NaN where the lead is absent, or was not examined."""

    height_mv: Floats
    """From trough to crest, of a sine with the same mean size."""
    frequency_hz: Floats
    leakage: Floats
    """What is left on adding the wave to itself half a period later (Kuo and Dillman 1978); 0 for a sine."""
    fullness: Floats
    """The mean size over the root mean square: 0.9 for a sine, and far less for spikes on a baseline."""
    roughness: Floats
    """The size of what smoothing takes out, over the size of what it leaves."""

    def _resembles(self, limits: Limits) -> Bools:
        in_band = (self.frequency_hz > limits.slowest_hz) & (self.frequency_hz < FASTEST_HZ)
        in_band &= self.height_mv < TALLEST_MV
        smooth = (self.leakage < limits.leakage) & (self.roughness < limits.roughness)
        return in_band & smooth & (self.height_mv > limits.height_mv) & (self.fullness > limits.fullness)

    @property
    def swinging(self) -> Bools:
        """Electrode motion has the same frequencies, but is seldom this close to a sine."""
        return self._resembles(SWINGING)

    @property
    def wavering(self) -> Bools:
        """Fibrillation has spells that look like this, and so has motion."""
        return self._resembles(WAVERING)


@reduction_kernel
def _measure(samples: Floats, wanted: Bools) -> Floats:
    table = np.full((5, len(wanted)), np.nan, np.float32)
    sums, wave = np.zeros(WINDOW + BASELINE), np.empty(WINDOW)
    middle, half = BASELINE // 2, SMOOTHING // 2
    for second in range(len(wanted)):
        start = second * FS_HZ - _MARGIN
        if not wanted[second] or start < 0 or start + len(sums) > len(samples):
            continue
        x = samples[start:]
        for n in range(len(sums) - 1):
            sums[n + 1] = sums[n] + x[n]
        if not np.isfinite(sums[-1]):
            continue
        size = energy = rough = steepness = left = both = 1e-9
        for n in range(WINDOW):
            smooth = (sums[n + middle + half + 1] - sums[n + middle - half]) / SMOOTHING
            wave[n] = smooth - (sums[n + BASELINE] - sums[n]) / BASELINE
            size, energy = size + abs(wave[n]), energy + wave[n] * wave[n]
            rough += abs(x[n + middle] - smooth)
        for n in range(1, WINDOW):
            steepness += abs(wave[n] - wave[n - 1])
        lag = min(max(int(np.pi * size / steepness + 0.5), 1), WINDOW // 4)
        for n in range(lag, WINDOW):
            left, both = left + abs(wave[n] + wave[n - lag]), both + abs(wave[n]) + abs(wave[n - lag])
        table[0, second], table[1, second] = np.pi * size / WINDOW, FS_HZ * steepness / size / (2 * np.pi)
        table[2, second], table[3, second] = left / both, size / np.sqrt(energy * WINDOW)
        table[4, second] = rough / size
    return table


def measure_oscillation(samples: Floats, wanted: Bools) -> Oscillation:
    """Of the 2 s around each wanted second."""
    return Oscillation(*_measure(np.ascontiguousarray(samples, np.float32), wanted))


def oscillations(leads: Sequence[Trace], rhythm: Rhythm, seconds: int) -> Oscillation:
    """Leads by seconds. Those in which a lead shows an ordinary beat need no look."""
    wanted, times_s = np.ones(seconds + 1, bool), rhythm.times_s[rhythm.ordinary.any(axis=0)]
    wanted[np.minimum(np.r_[times_s, times_s + 0.5], seconds).astype(int)] = False
    table = np.array([measure_oscillation(lead.samples, wanted[:-1]) for lead in leads], np.float32)
    return Oscillation(*table.reshape(len(leads), len(Oscillation._fields), seconds).swapaxes(0, 1))


class Signs(NamedTuple):
    """For each second."""

    beatless: Bools
    agonal: Bools
    pulseless: Bools
    drained: Bools
    still: Bools
    """The leads show no electrical activity."""
    attached: Bools
    fibrillating: Bools
    wavering: Bools
    """Too loosely like fibrillation to begin one, but enough for it to go on."""
    organised_fast: Bools
    beating: Bools
    """Wide or paced complexes, or usual ones under a tremor, fill the baseline as fibrillation does."""
    run: Bools
