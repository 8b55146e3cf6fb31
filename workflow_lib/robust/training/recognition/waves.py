"""Clean pressure waves to train on: many patients from few, and true changes that must not be rejected."""

from dataclasses import replace

import numpy as np

from workflow_lib.core.signals import FS_HZ, Floats
from workflow_lib.inputs.simulate.circulation import arterial_pressure, resonate
from workflow_lib.inputs.simulate.course import breathing, excursion, resting_course, wander
from workflow_lib.inputs.simulate.physique import draw_physique
from workflow_lib.inputs.simulate.rhythm import draw_beats
from workflow_lib.papers.beats.wabp import detect_wabp

MIN_LOOP_BEATS, CLIPPED_SHARE = 20, 0.005


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return float(low * (high / low) ** rng.random())


def _true_changes(seconds: int, rng: np.random.Generator, fastest_s: int) -> Floats:
    """Ratios of rate, mean pressure and pulse to their resting values, for each second."""
    ratios = np.ones((3, seconds + 1))
    for _ in range(rng.choice(3, p=(0.45, 0.4, 0.15))):
        rise_s, kind = round(log_uniform(rng, 8, 60)), rng.random()
        if kind < 0.45:  # bleeding or vasodilation, with or without a reflex
            rate, mean = rng.choice([1.0, rng.uniform(0.85, 1.5)]), rng.uniform(0.42, 0.9)
            pulse = mean ** rng.uniform(0.2, 1.5)
        elif kind < 0.6:  # a surge
            rate, mean = rng.uniform(0.85, 1.3), rng.uniform(1.1, 1.55)
            pulse = mean ** rng.uniform(0.5, 1.5)
        elif kind < 0.75:  # a narrowing pulse, as in tamponade
            rate, mean, pulse = rng.uniform(1.1, 1.8), rng.uniform(0.8, 1.03), rng.uniform(0.35, 0.75)
            rise_s = max(rise_s, 15)
        else:  # a change of rhythm
            rate, rise_s = log_uniform(rng, 0.38, 2.2), int(rng.integers(fastest_s, 8))
            mean, pulse = np.exp(-abs(np.log(rate)) * rng.uniform(0, 0.5)), rate ** -rng.uniform(0.1, 0.9)
        weight = excursion(rise_s, round(log_uniform(rng, 5, 300)), max(rise_s, int(rng.integers(40))))
        during = ratios[:, rng.integers(seconds - 20) :][:, : len(weight)]
        during *= 1 + np.outer(np.array([rate, mean, pulse]) - 1, weight[: during.shape[1]])
    return np.clip(ratios, [[0.35], [0.4], [0.3]], [[2.3], [1.6], [1.8]])


def simulated_wave(seconds: int, rng: np.random.Generator) -> Floats:
    """A simulated patient, drawn from wider ranges than the cohort's, often with an arrhythmia."""
    usual = draw_physique(rng)
    physique = replace(
        usual,
        hr_bpm=usual.hr_bpm * log_uniform(rng, 0.75, 1.5),
        mbp_mmhg=rng.uniform(55, 120),
        stroke_ml=usual.stroke_ml * log_uniform(rng, 0.55, 1.3),
        resonance_hz=rng.uniform(4, 9),
        stroke_variation=log_uniform(rng, 0.01, 0.2),
    )
    course = resting_course(physique, seconds, rng)
    rate, mean, pulse = _true_changes(seconds, rng, 1)
    course.hr_bpm[:] = np.clip(course.hr_bpm * rate, 24, 190)
    course.mbp_mmhg[:] = np.maximum(course.mbp_mmhg * mean, 36)
    # No more flow than the mean pressure can carry, or the resistance would be negative.
    per_ml = course.hr_bpm / 60 * physique.impedance_mmhg_s_per_ml * (1 + physique.reflection)
    course.stroke_ml[:] = np.minimum(course.stroke_ml * pulse, 0.4 * (course.mbp_mmhg - 20) / per_ml)
    if rng.random() < 0.25:
        course.fibrillating[max(rng.integers(-seconds, seconds), 0) :] = True
    breath = breathing(course)
    beats = draw_beats(physique, course, breath, rng.choice([0.0, 100.0, 1000.0]), rng)
    if rng.random() < 0.2:  # beats that eject little or nothing, singly or in runs
        for beat in rng.integers(len(beats.stroke_ml), size=rng.integers(1, 15)):
            beats.stroke_ml[beat : beat + rng.choice([1, 1, 2, 4])] *= rng.uniform(0, 0.5)
    return arterial_pressure(physique, course, beats, breath)


def as_loop(abp: Floats) -> Floats | None:
    """A real wave cut at two pulse onsets and tilted so that its end meets its start; None if unfit."""
    onsets = detect_wabp(abp)
    if len(onsets) < MIN_LOOP_BEATS or np.isnan(abp).mean() > 0.01:
        return None
    if np.mean(abp == np.nanmax(abp)) > CLIPPED_SHARE:  # selection lets a clipped wave pass
        return None
    known = np.flatnonzero(~np.isnan(abp))
    loop = np.interp(np.arange(onsets[1], onsets[-1] + 1), known, abp[known])
    return (loop - np.linspace(0, loop[-1] - loop[0], len(loop))).astype(np.float32)


def varied_wave(loop: Floats, seconds: int, rng: np.random.Generator) -> Floats:
    """A real wave at another rate, level and pulse pressure, with true changes laid over it."""
    rate, mean, pulse = _true_changes(seconds, rng, 2)
    rate = np.clip(rate * log_uniform(rng, 0.75, 1.35), 0.42, 1.8)
    sway = wander(seconds + 1, rng.uniform(4, 20), rng) * rng.uniform(0, 0.07)
    level = float(loop.mean())
    mean = np.maximum(mean * (1 + sway) * np.clip(level * log_uniform(rng, 0.75, 1.3), 50, 135), 33)
    pulse = pulse * (1 + sway * rng.uniform(0, 2)) * log_uniform(rng, 0.6, 1.35)
    pulse = np.minimum(pulse, 0.33 * mean / max(float(loop.std()), 1))
    times = np.arange(seconds * FS_HZ) / FS_HZ
    rate, mean, pulse = (np.interp(times, np.arange(seconds + 1), each) for each in (rate, mean, pulse))
    if rng.random() < 0.25:  # unchanged in time, so that the recorder's own noise is seen as it is
        rate[:] = 1
    position = (rng.integers(len(loop)) + rate.cumsum()) % (len(loop) - 1)
    before = position.astype(np.int64)
    wave = loop[before] + (position - before) * (loop[before + 1] - loop[before])
    if rng.random() < 0.3:  # another catheter
        resonate(wave := wave.astype(np.float32), log_uniform(rng, 6, 20), rng.uniform(0.25, 0.9))
    return (mean + pulse * (wave - level)).astype(np.float32)


def record(wave: Floats, rng: np.random.Generator) -> Floats:
    """The wave with a recorder's noise and resolution."""
    noisy = wave + np.float32(log_uniform(rng, 0.02, 0.4)) * rng.standard_normal(len(wave), np.float32)
    step_mmhg = np.float32(rng.choice([0.05, 0.05, 0.25, 0.4, 0.8, 1.2]))
    return np.rint(noisy / step_mmhg) * step_mmhg
