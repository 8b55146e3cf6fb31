"""Artifact 3: reduced pulse pressure (Li 2009). The low-passed pulse shrinks linearly onto diastole."""

import math

import numpy as np

from workflow_lib.core.draws import draw_ranges
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import Floats, Ints
from workflow_lib.papers.corrupt.models.kaiser import low_pass
from workflow_lib.papers.corrupt.models.levels import pressure_range
from workflow_lib.papers.corrupt.plan import Plan
from workflow_lib.papers.corrupt.settings import ReducedPulseSettings

PASS_HZ, STOP_HZ = 5.0, 10.0
TAPS = low_pass((PASS_HZ + STOP_HZ) / 2, STOP_HZ - PASS_HZ).astype(np.float32)


def draw(settings: ReducedPulseSettings, episodes: int, rng: np.random.Generator) -> dict[str, Floats]:
    return draw_ranges(settings, ("final_gain",), episodes, rng)


def corrupt(clean: Floats, plan: Plan, out: Floats) -> None:
    _damp(clean, plan.start, plan.length, plan.parameters["final_gain"], TAPS, out)


@kernel
def _damp(clean: Floats, start: Ints, length: Ints, final_gain: Floats, taps: Floats, out: Floats) -> None:
    half = len(taps) // 2
    for episode in range(len(start)):
        samples = out[start[episode] : start[episode] + length[episode]]
        low, _ = pressure_range(clean, start[episode], len(samples))
        smooth = _filter(_without_gaps(clean, start[episode] - half, len(samples) + 2 * half), taps)
        loss_per_sample = (1 - final_gain[episode]) / max(len(samples) - 1, 1)
        for n in range(len(samples)):
            if not math.isnan(samples[n]):
                samples[n] = low + (1 - loss_per_sample * n) * (smooth[n] - low)


@kernel
def _without_gaps(clean: Floats, first: int, count: int) -> Floats:
    """`count` samples from `first`. A missing one takes the valid value before it, or else the first."""
    filled = np.full(count, np.nan, np.float32)
    inside = clean[max(first, 0) : first + count]
    target = filled[max(-first, 0) :]
    for n in range(len(inside)):
        target[n] = inside[n]
    held = np.float32(0)
    for held in filled:
        if not math.isnan(held):
            break
    for n in range(count):
        if math.isnan(filled[n]):
            filled[n] = held
        held = filled[n]
    return filled


@kernel
def _filter(padded: Floats, taps: Floats) -> Floats:
    """The valid part of the convolution with symmetric taps; a pair of taps at a time, which vectorises."""
    half = len(taps) // 2
    smooth = taps[half] * padded[half : len(padded) - half]
    for tap in range(half):
        weight, early, late = taps[tap], padded[tap:], padded[2 * half - tap :]
        for n in range(len(smooth)):
            smooth[n] += weight * (early[n] + late[n])
    return smooth
