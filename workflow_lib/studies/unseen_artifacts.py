"""Simulated artifacts for the leaderboard, of kinds that no shipped model was trained on. Keep it so."""

import numpy as np

from workflow_lib.core.signals import Floats

DRIFT_MMHG = (20.0, 50.0)
RIPPLE_MMHG, RIPPLE_HZ = (10.0, 30.0), (0.7, 3.0)
DROPOUTS_PER_S, DROPOUT_S = (0.5, 2.0), (0.02, 0.2)


def zero_drift(abp_mmhg: Floats, fs_hz: float, rng: np.random.Generator) -> Floats:
    """The transducer's zero creeps up or down, and is put right at the episode's end."""
    return abp_mmhg + np.linspace(0, rng.choice([-1, 1]) * rng.uniform(*DRIFT_MMHG), len(abp_mmhg))


def pump_ripple(abp_mmhg: Floats, fs_hz: float, rng: np.random.Generator) -> Floats:
    """A pump on the same line adds a sawtooth, at a rate that could be a heart's."""
    cycles = rng.uniform(*RIPPLE_HZ) * np.arange(len(abp_mmhg)) / fs_hz + rng.random()
    return abp_mmhg + rng.uniform(*RIPPLE_MMHG) * (cycles % 1)


def dropouts(abp_mmhg: Floats, fs_hz: float, rng: np.random.Generator) -> Floats:
    """A loose connector: again and again the line reads 0 for a moment."""
    samples, count = abp_mmhg.copy(), int(np.ceil(rng.uniform(*DROPOUTS_PER_S) * len(abp_mmhg) / fs_hz))
    for start, length_s in zip(
        rng.integers(len(samples), size=count), rng.uniform(*DROPOUT_S, count), strict=True
    ):
        samples[start : start + round(length_s * fs_hz)] = 0
    return samples
