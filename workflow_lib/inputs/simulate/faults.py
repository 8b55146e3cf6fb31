"""Faults of sensors and lines. Each edits, in place, the stretch of one channel that it is given.

They are modelled apart from `papers.corrupt`, so that selection is not tried only on the artifacts
that the study injects.
"""

import numpy as np

from workflow_lib.core.signals import FS_HZ, Floats
from workflow_lib.inputs.simulate.circulation import resonate
from workflow_lib.inputs.simulate.course import wander


def _taper(count: int, edge_s: float = 1.0) -> Floats:
    """1, with a linear rise from 0 and fall to 0 at the ends."""
    return np.minimum(np.minimum(np.arange(count), np.arange(count)[::-1]) / (edge_s * FS_HZ), 1)


def _shaking(count: int, rng: np.random.Generator) -> Floats:
    """Sway, jolts and tremor in bursts, with peaks near 1."""
    parts = [
        size * wander(count, spacing_s * FS_HZ, rng)
        for size, spacing_s in ((0.6, 0.7), (0.6, 0.13), (0.3, 0.04))
    ]
    return np.sum(parts, axis=0) * (0.75 + 0.25 * wander(count, 2 * FS_HZ, rng)) * _taper(count)


def flush(abp: Floats, rng: np.random.Generator) -> None:
    """The line is opened to the pressure bag, and rings when it is closed."""
    abp[FS_HZ // 5 : -FS_HZ] = rng.uniform(260, 300)
    resonate(abp, rng.uniform(10, 16), 0.3)
    np.clip(abp, -10, 310, out=abp)


def zeroing(abp: Floats, rng: np.random.Generator) -> None:
    """The transducer is opened to the air."""
    abp[:] = rng.uniform(-1, 1) + rng.normal(0, 0.2, len(abp))


def saturation(abp: Floats, rng: np.random.Generator) -> None:
    """The line is blocked, and the slow infusion behind the block drives the pressure up."""
    blocked = 1 - np.exp(-np.arange(len(abp)) / (rng.uniform(1.5, 3) * FS_HZ))
    abp += blocked * (rng.uniform(210, 260) - abp)


def damping(abp: Floats, rng: np.random.Generator) -> None:
    """A clot or kink smooths the pulse away, and the reading sags."""
    damped = abp.copy()
    resonate(damped, rng.uniform(0.4, 0.7), 0.95)
    damped += rng.uniform(45, 60) - damped.mean()
    abp += _taper(len(abp), 5.0) * (damped - abp)


def line_motion(abp: Floats, rng: np.random.Generator) -> None:
    abp += rng.uniform(45, 80) * _shaking(len(abp), rng)


def electrode_motion(ecg: Floats, rng: np.random.Generator) -> None:
    ecg += rng.uniform(1.0, 2.0) * _shaking(len(ecg), rng)


def probe_motion(pleth: Floats, rng: np.random.Generator) -> None:
    pleth += rng.uniform(0.3, 0.6) * _shaking(len(pleth), rng)


def lead_off(ecg: Floats, rng: np.random.Generator) -> None:
    ecg[:] = np.nan


def poor_contact(ecg: Floats, rng: np.random.Generator) -> None:
    """The complexes fade, but for a glimpse every few seconds, so that a monitor misses most beats."""
    glimpses = np.clip(4 * wander(len(ecg), FS_HZ, rng) - 2.6, 0, 1)
    ecg *= 1 - rng.uniform(0.93, 0.98) * _taper(len(ecg)) * (1 - glimpses)
    ecg += rng.uniform(0.03, 0.15) * _shaking(len(ecg), rng)


def tapping(ecg: Floats, rng: np.random.Generator) -> None:
    """Rhythmic spikes, as from chest physiotherapy, that a monitor counts as beats."""
    cycles = np.cumsum(rng.uniform(2.7, 3.6) * (1 + 0.15 * wander(len(ecg), FS_HZ / 2, rng))) / FS_HZ
    offset = (cycles % 1 - 0.5) / rng.uniform(0.05, 0.09)
    height_mv = rng.uniform(0.8, 1.8) * (1 + 0.4 * wander(len(ecg), FS_HZ / 3, rng)) * _taper(len(ecg))
    ecg += height_mv * offset * np.exp(-(offset**2) / 2) + 0.4 * _shaking(len(ecg), rng)
