"""The slow state of the circulation, second by second: drift, and true changes."""

from dataclasses import dataclass

import numpy as np

from workflow_lib.core.signals import FS_HZ, Bools, Floats
from workflow_lib.inputs.simulate.physique import Physique

CHANGE_EVERY_S = 1200
LOWEST_ORDINARY_MBP_MMHG = 58.0


@dataclass(frozen=True)
class Course:
    """A value for each whole second, both ends of the record included. Events edit the arrays in place."""

    hr_bpm: Floats
    mbp_mmhg: Floats  # what the peripheral resistance is set to give
    stroke_ml: Floats
    compliance_ml_per_mmhg: Floats
    breaths_per_min: Floats
    fibrillating: Bools

    @property
    def duration_s(self) -> int:
        return len(self.hr_bpm) - 1

    def shift(
        self, start_s: int, weight: Floats, *, hr_bpm: float = 0, mbp_mmhg: float = 0, stroke_ratio: float = 1
    ) -> None:
        """From `start_s`, move rate and pressure by these amounts and scale the stroke, times `weight`."""
        weight = weight[: max(0, len(self.hr_bpm) - start_s)]
        span = slice(start_s, start_s + len(weight))
        self.hr_bpm[span] += weight * hr_bpm
        self.mbp_mmhg[span] += weight * mbp_mmhg
        self.stroke_ml[span] *= 1 + weight * (stroke_ratio - 1)


def excursion(rise_s: int, hold_s: int, fall_s: int) -> Floats:
    """A weight per second that goes smoothly from 0 to 1 and back."""
    corners_s = np.cumsum([0, rise_s, hold_s, fall_s])
    return _ease(np.interp(np.arange(corners_s[-1] + 1), corners_s, [0, 1, 1, 0]))


def wander(count: int, spacing: float, rng: np.random.Generator) -> Floats:
    """A smooth random curve within ±1, through a new value every `spacing` points."""
    position = np.arange(count) / spacing + rng.random()
    knot = position.astype(np.int64)
    values = rng.uniform(-1, 1, knot[-1] + 2)
    return values[knot] + (values[knot + 1] - values[knot]) * _ease(position - knot)


def _ease(share: Floats) -> Floats:
    return share * share * (3 - 2 * share)


def resting_course(physique: Physique, duration_s: int, rng: np.random.Generator) -> Course:
    """Independent drift of each quantity, over half hours, minutes and (Mayer waves) seconds."""

    def drift(slow: float, medium: float, fast: float) -> Floats:
        scales = ((slow, 1800), (medium, 120), (fast, 5))
        return 1 + np.sum(
            [size * wander(duration_s + 1, spacing_s, rng) for size, spacing_s in scales], axis=0
        )

    return Course(
        hr_bpm=physique.hr_bpm * drift(0.07, 0.025, 0.015),
        mbp_mmhg=physique.mbp_mmhg * drift(0.07, 0.03, 0.015),
        stroke_ml=physique.stroke_ml * drift(0.15, 0.03, 0),
        compliance_ml_per_mmhg=physique.compliance_ml_per_mmhg * drift(0.1, 0.02, 0),
        breaths_per_min=physique.breaths_per_min * drift(0.1, 0.08, 0.08),
        fibrillating=np.zeros(duration_s + 1, bool),
    )


def add_moderate_changes(course: Course, rng: np.random.Generator) -> None:
    """Every 20 minutes or so, pressure moves 15-25 mmHg or rate rises 15-22 bpm, within a minute."""
    for period_s in range(0, course.duration_s, CHANGE_EVERY_S):
        weight = excursion(int(rng.integers(35, 61)), int(rng.integers(60, 300)), int(rng.integers(90, 240)))
        start_s = period_s + int(rng.integers(CHANGE_EVERY_S - len(weight)))
        size_mmhg, choice = rng.uniform(15, 25), rng.random()
        lowest_mmhg = course.mbp_mmhg[period_s : period_s + CHANGE_EVERY_S].min()
        if choice < 0.4:
            course.shift(start_s, weight, hr_bpm=rng.uniform(15, 22), mbp_mmhg=5, stroke_ratio=0.92)
        elif choice < 0.7 and lowest_mmhg - size_mmhg > LOWEST_ORDINARY_MBP_MMHG:
            course.shift(start_s, weight, hr_bpm=4, mbp_mmhg=-size_mmhg, stroke_ratio=0.95)
        else:
            course.shift(start_s, weight, hr_bpm=-3, mbp_mmhg=size_mmhg)


def breathing(course: Course) -> Floats:
    """Lung volume between −1 and 1, at `FS_HZ`."""
    step = course.breaths_per_min[:-1] * 2 * np.pi / 60
    phase = (np.cumsum(step) - step) % (2 * np.pi)
    angle = np.outer(step.astype(np.float32), np.arange(FS_HZ, dtype=np.float32) / FS_HZ)
    angle += phase.astype(np.float32)[:, None]
    return np.sin(angle, out=angle).ravel()
