"""The faults of the class `other` to train on. Each edits a piece of pressure in place."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from workflow_lib.core.signals import FS_HZ, Floats
from workflow_lib.inputs.simulate.circulation import resonate
from workflow_lib.inputs.simulate.course import wander
from workflow_lib.papers.beats.wabp import detect_wabp
from workflow_lib.papers.corrupt.schedule import place_episodes
from workflow_lib.robust.training.recognition.waves import log_uniform


def _stuck(piece: Floats, rng: np.random.Generator) -> None:
    """The line reads a fixed pressure: the air's, the flush bag's, or a calibration signal's steps."""
    levels = (rng.uniform(-15, 10), rng.uniform(220, 320), rng.uniform(20, 200))
    cuts = np.sort(rng.integers(len(piece), size=rng.choice([0, 0, 1, 3, 8])))
    before = piece[0]
    for part in np.split(piece, cuts):
        part[:] = levels[rng.integers(3)]
    piece[0] = before
    resonate(piece, log_uniform(rng, 3, 25), rng.uniform(0.15, 0.9))


def _blocked(piece: Floats, rng: np.random.Generator) -> None:
    """The pulse vanishes, at once or by and by, and the reading creeps away, often toward the flush bag's."""
    creep = 1 - np.exp(-np.arange(len(piece)) / (log_uniform(rng, 1, 30) * FS_HZ))
    if rng.random() < 0.5:
        creep = 1 - (1 - creep) ** rng.uniform(1, 4)
        piece += creep * (rng.uniform(170, 300) - piece)
        return
    trapped = piece[0] + creep * (rng.uniform(0, 150) - piece[0])
    piece[:] = trapped + rng.uniform(0, 0.06) * (piece - piece.mean())


def _shaken(piece: Floats, rng: np.random.Generator) -> None:
    """Movement: sway, jolts and the catheter's ringing, in bursts."""
    count = len(piece)
    noise = wander(count, log_uniform(rng, 0.03, 0.8) * FS_HZ, rng) * rng.uniform(12, 60)
    noise += wander(count, log_uniform(rng, 0.02, 0.1) * FS_HZ, rng) * rng.uniform(0, 25)
    piece += noise * (0.7 + 0.3 * wander(count, FS_HZ, rng))


def _idle(piece: Floats, rng: np.random.Generator) -> None:
    """The line is not in an artery. It reads its own height, sways a little, and is knocked now and then."""
    count = len(piece)
    piece[:] = rng.uniform(-10, rng.choice([45, 160]))
    for spacing_s, mmhg in ((20, 20), (1, 5), (0.2, 3), (0.04, 2)):
        piece += wander(count, log_uniform(rng, 0.5, 2) * spacing_s * FS_HZ, rng) * mmhg * rng.random() ** 3
    knocks = np.maximum(wander(count, rng.uniform(1, 4) * FS_HZ, rng) - rng.uniform(0.3, 1), 0)
    piece += knocks * rng.uniform(10, 80) * wander(count, log_uniform(rng, 0.03, 0.4) * FS_HZ, rng)


def _cuffed(piece: Floats, rng: np.random.Generator) -> None:
    """A cuff on the same arm closes the artery within seconds, and lets the pulse back slowly or at once."""
    time_s = np.arange(len(piece)) / FS_HZ
    closed_s = min(rng.uniform(1, 9), time_s[-1] / 3)
    opening_s = rng.uniform(closed_s, time_s[-1] - 0.5)
    closed = np.interp(time_s, [0, closed_s, opening_s, time_s[-1]], [0, 1, 1, 0])
    if rng.random() < 0.3:
        closed = np.abs(np.sin(np.pi * time_s / time_s[-1])) ** log_uniform(rng, 0.3, 2)
    closed *= min(rng.uniform(0.75, 1.5), 1)
    level, foot = piece.mean(), float(np.quantile(piece, 0.05))
    lowest = rng.choice([rng.uniform(10, 50), rng.uniform(0.5, 1) * foot])
    drained = lowest + (level - lowest) * np.exp(-time_s / log_uniform(rng, 0.5, 8))
    pulse = (piece - level) * (1 - closed ** log_uniform(rng, 0.5, 1.5))
    piece[:] = level + closed * (drained - level) + pulse


def _damped(piece: Floats, rng: np.random.Generator) -> None:
    """The pulse is rounded off or smoothed away, and the reading may sag."""
    level, clean = piece.mean(), piece.copy()
    if rng.random() < 0.5:
        resonate(piece, log_uniform(rng, 0.5, 6), rng.uniform(0.7, 0.99))
    else:
        decay = np.exp(-2 * np.pi * log_uniform(rng, 0.3, 4) * np.arange(2 * FS_HZ) / FS_HZ)
        piece[:] = level + np.convolve(piece - level, decay / decay.sum())[: len(piece)]
    piece += rng.choice([0, 0, 0, rng.uniform(0, 0.4)]) * (clean - piece)
    piece -= (rng.random() < 0.12) * rng.uniform(0.1, 0.5) * level


def _rescaled(piece: Floats, rng: np.random.Generator) -> None:
    """The pulse shrinks or grows at once about an unchanged mean, which no heart does."""
    level = np.convolve(
        np.pad(piece, (FS_HZ, FS_HZ - 1), "reflect"), np.hanning(2 * FS_HZ) / (FS_HZ - 0.5), "valid"
    )
    piece[:] = level + (piece - level) * (
        rng.uniform(0.1, 0.6) if rng.random() < 0.8 else rng.uniform(1.4, 1.9)
    )


def _ringing(piece: Floats, rng: np.random.Generator) -> None:
    """The line resonates, or stresses one band of the pulse."""
    natural_hz, ringing = log_uniform(rng, 3, 16), piece.copy()
    resonate(ringing, natural_hz, log_uniform(rng, 0.04, 0.35))
    if rng.random() < 0.55:
        piece[:] = ringing
        return
    band = np.diff(ringing, int(rng.integers(1, 3)))
    piece[: len(band)] += band * log_uniform(rng, 0.2, 1.2) * np.ptp(piece) / (np.ptp(band) + 0.1)


def _whipped(piece: Floats, rng: np.random.Generator) -> None:
    """The catheter swings with each ejection."""
    frequency_hz, time_s = log_uniform(rng, 5, 30), np.arange(FS_HZ // 2) / FS_HZ
    decay_s = max(log_uniform(rng, 0.03, 0.25), 0.7 / frequency_hz)
    swing = np.sin(2 * np.pi * frequency_hz * time_s + rng.choice([0, rng.uniform(0, 6.3)]))
    swing *= (time_s / decay_s) ** rng.choice([0, 0, 1]) * np.exp(-time_s / decay_s)
    onsets, strikes = detect_wabp(piece) + rng.integers(2, 20), np.zeros(len(piece) + FS_HZ)
    strikes[onsets] = 1 + rng.uniform(0, 0.3) * rng.uniform(-1, 1, len(onsets))
    piece += log_uniform(rng, 10, 60) * np.convolve(strikes, swing / np.abs(swing).max())[: len(piece)]


def _cut_off(piece: Floats, rng: np.random.Generator) -> None:
    """The recorder's range ends below the peaks or above the troughs."""
    foot, peak = np.quantile(piece, [0.02, 0.98])
    if rng.random() < 0.8:
        np.minimum(piece, peak - rng.uniform(0.08, 0.65) * (peak - foot), out=piece)
    else:
        np.maximum(piece, foot + rng.uniform(0.1, 0.4) * (peak - foot), out=piece)


def _end_to_end(stretches: Sequence[Floats], count: int, rng: np.random.Generator) -> Floats:
    """So many samples of recorded stretches, each at another speed and from any place in its first half."""
    samples = np.empty(0)
    while len(samples) < count:
        own = stretches[int(rng.integers(len(stretches)))]
        places = np.arange(
            rng.choice([0, int(rng.integers(len(own) // 2))]), len(own), log_uniform(rng, 0.7, 1.4)
        )
        samples = np.append(samples, np.interp(places, np.arange(len(own)), own))
    return samples[:count]


def _handled(stretches: Sequence[Floats], piece: Floats, rng: np.random.Generator) -> None:
    """Another patient's line, as it was flushed, zeroed or closed."""
    piece[:] = _end_to_end(stretches, len(piece), rng) * log_uniform(rng, 0.7, 1.3)


def _knocked_about(stretches: Sequence[Floats], piece: Floats, rng: np.random.Generator) -> None:
    """What movement added to another patient's line."""
    piece += _end_to_end(stretches, len(piece), rng) * rng.choice([-1, 1, 1]) * log_uniform(rng, 0.5, 2)


class Fault(NamedTuple):
    edit: Callable[[Floats, np.random.Generator], None]
    state: str
    """One of `classes.FAULTS`."""
    weight: float
    duration_s: tuple[float, float]
    lasting_share: float = 0.0
    """How often it comes once and stays, and not in episodes."""
    creeps: bool = False
    """Whether it may set in slowly."""


SIMULATED_FAULTS = (
    Fault(_stuck, "closed", 1, (1.5, 80), 0.1),
    Fault(_blocked, "closed", 1.8, (1.5, 50), 0.15),
    Fault(_idle, "closed", 0.7, (5, 80), 0.7),
    Fault(_shaken, "noisy", 1, (1.5, 15)),
    Fault(_shaken, "noisy", 1, (1.5, 6)),
    Fault(_cuffed, "damped", 2, (15, 70)),
    Fault(_damped, "damped", 3, (5, 60), 0.7, True),
    Fault(_rescaled, "damped", 0.5, (5, 60), 0.5),
    Fault(_ringing, "ringing", 3.2, (5, 60), 0.7, True),
    Fault(_whipped, "ringing", 1.8, (5, 60), 0.7, True),
    Fault(_cut_off, "clipped", 2.4, (5, 60), 0.7, True),
)


def recorded_faults(handling: Sequence[Floats], motion: Sequence[Floats]) -> list[Fault]:
    """Of the stretches of real artifacts that there are."""
    faults = []
    if handling:
        faults.append(Fault(partial(_handled, handling), "closed", 2, (2, 40), 0.2))
    if motion:
        faults.append(Fault(partial(_knocked_about, motion), "noisy", 3, (2, 40), 0.2))
    return faults


def draw_fault(faults: Sequence[Fault], rng: np.random.Generator) -> Fault:
    weights = np.array([each.weight for each in faults])
    return faults[rng.choice(len(faults), p=weights / weights.sum())]


def lay_fault(fault: Fault, wave: Floats, start_s: float, rng: np.random.Generator) -> tuple[float, float]:
    """Edit the wave from `start_s` on, and return the span that the fault was given."""
    seconds = len(wave) // FS_HZ
    lasting = rng.random() < fault.lasting_share
    if fault.edit is _rescaled:  # without the wave before it, it is just another patient
        start_s = max(start_s, 10)
    span_s = (
        start_s,
        min(start_s + log_uniform(rng, 40 if lasting else fault.duration_s[0] + 12, 300), seconds),
    )
    if lasting:
        episodes = [(int(start_s * FS_HZ), int((span_s[1] - start_s) * FS_HZ))]
    else:
        episodes = list(
            zip(*place_episodes([span_s], rng.uniform(20, 90), fault.duration_s, rng), strict=True)
        )
    for first, count in episodes:
        if count < max(fault.duration_s[0] / 2, 0.3) * FS_HZ:
            continue
        piece = wave[first : first + count]
        faulty = piece.copy()
        fault.edit(faulty, rng)
        onset_s = (
            log_uniform(rng, 2, 60 if lasting else 6)
            if fault.creeps and first and rng.random() < 0.5
            else 0.01
        )
        piece += np.minimum(np.arange(1, count + 1) / (onset_s * FS_HZ), 1) * (faulty - piece)
    return span_s
