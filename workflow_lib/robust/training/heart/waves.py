"""Invented ECG leads and pulses, of far more shapes than the study's simulator makes."""

import numpy as np

from workflow_lib.core.signals import FS_HZ, Floats
from workflow_lib.papers.beats.filters import fir, triangle
from workflow_lib.robust.training.heart.rhythms import Beats, spread

FINE = 4  # waves are drawn at this multiple of the rate
_AROUND_S = np.arange(-0.5, 0.9, 1 / (FINE * FS_HZ))


def _bump(centre_s: float, rise_s: float, fall_s: float | None = None) -> Floats:
    away_s = _AROUND_S - centre_s
    return np.exp(-0.5 * (away_s / np.where(away_s < 0, rise_s, fall_s or rise_s)) ** 2)


def _lay(wave: Floats, shape: Floats, times_s: Floats, gains: Floats) -> None:
    for time_s, gain in zip(times_s, gains, strict=True):
        first = round((time_s + _AROUND_S[0]) * FINE * FS_HZ)
        part = wave[max(first, 0) : max(first + len(shape), 0)]
        part += gain * shape[max(-first, 0) :][: len(part)]


def sway(length: int, period: float, rng: np.random.Generator) -> Floats:
    """Smooth noise of about unit size that turns every `period` samples."""
    knots = rng.standard_normal(int(length / period) + 3)
    place = np.arange(length) / period + rng.random()
    before = place.astype(int)
    share = place - before
    return knots[before] + (knots[before + 1] - knots[before]) * share * share * (3 - 2 * share)


def _complex(wide: bool, interval_s: float, rng: np.random.Generator) -> Floats:
    """A QRS of height 1 with its ST segment and T wave."""
    width_s = rng.uniform(0.11, 0.2) if wide else rng.uniform(0.055, 0.11)
    lobes = rng.choice([1, 2, 3, 4], p=(0.15, 0.35, 0.35, 0.15))
    heights = rng.uniform(0.05, 1, lobes) ** 1.5 * np.cumprod(rng.choice([-1, 1], lobes, p=(0.8, 0.2)))
    heights /= heights[np.abs(heights).argmax()]
    centres_s = (np.arange(lobes) + rng.uniform(0.3, 0.7, lobes)) * width_s / lobes
    centres_s -= np.average(centres_s, weights=np.abs(heights))
    sizes_s = np.maximum(width_s / (lobes + 1) * rng.uniform(0.2, 0.55, (lobes, 2)), 0.008)
    wave = sum(h * _bump(c, *size) for h, c, size in zip(heights, centres_s, sizes_s, strict=True))
    wave /= np.abs(wave).max()
    peak_s = rng.uniform(0.21, 0.35) * min(interval_s, 1.3) ** 0.5 + rng.uniform(0, 0.04) * wide
    tall = spread(rng, 0.6, 2.2) if rng.random() < 0.15 else spread(rng, 0.2 if wide else 0.05, 0.7)
    tall *= 1.4 if wide and tall < 0.7 else 1
    sign, fall_s = rng.choice([-1, 1], p=(0.85, 0.15) if wide else (0.35, 0.65)), rng.uniform(0.028, 0.06)
    wave += sign * tall * _bump(peak_s, fall_s * rng.uniform(1, 1.7), fall_s)
    shifted = rng.uniform(-0.4, 0.9) if rng.random() < 0.15 else rng.normal(0, 0.05)
    wave += shifted * (np.tanh(_AROUND_S / 0.02 - 1) - np.tanh((_AROUND_S - peak_s) / 0.05)) / 2
    return wave + rng.uniform(0, 0.08) * _bump(peak_s + 0.17, 0.04)


def _spike(time_s: float, rng: np.random.Generator) -> Floats:
    """A pacemaker's, as a monitor's filters leave it."""
    size_s = spread(rng, 0.0015, 0.007)
    wave = _bump(time_s, size_s) - rng.uniform(0, 1) ** 2 * _bump(time_s + 3 * size_s, size_s, 2.5 * size_s)
    wave += rng.uniform(-0.25, 0.15) * _bump(time_s + 0.01, 0.004, spread(rng, 0.01, 0.08))
    return rng.choice([-1, 1]) * spread(rng, 0.4, 6) * wave


def _recorded(wave: Floats, rng: np.random.Generator) -> Floats:
    return fir(wave, triangle(length := int(rng.integers(3, 7))), length - 1)[::FINE].copy()


def pacing(times_s: Floats, seconds: int, rng: np.random.Generator) -> Floats:
    """The spikes of atrial pacing, for a lead whose QRS has height 1."""
    wave = np.zeros(seconds * FINE * FS_HZ)
    _lay(wave, _spike(-rng.uniform(0.14, 0.34), rng), times_s, rng.lognormal(0, 0.15, len(times_s)))
    return _recorded(wave, rng)


def _fibrillation(length: int, frequency_hz: float, rng: np.random.Generator) -> Floats:
    disorder = rng.uniform(0.02, 0.25)
    phase = 2 * np.pi * np.cumsum(frequency_hz * (1 + disorder * sway(length, 150, rng))) / (FINE * FS_HZ)
    wave = np.sin(phase) + rng.uniform(0, 0.3) * np.sin(2 * phase + rng.uniform(0, 6))
    return wave * (1 + 2 * disorder * sway(length, 300, rng))


def draw_lead(beats: Beats, seconds: int, paced: tuple[bool, bool], rng: np.random.Generator) -> Floats:
    """In mV. `paced` is for the atria and the ventricles."""
    wave = np.zeros(seconds * FINE * FS_HZ)
    intervals_s = np.diff(beats.times_s, append=np.inf)
    breathing = 1 + rng.uniform(0, 0.25) * np.sin(beats.times_s * rng.uniform(1, 3))
    gains = breathing * rng.lognormal(0, spread(rng, 0.01, 0.15), len(breathing))
    for focus in np.unique(beats.focus):
        own = beats.focus == focus
        interval_s = float(np.quantile(np.minimum(intervals_s[own], 2), 0.3))
        wide = (paced[1] or rng.random() < (0.9 if focus else 0.2)) and (focus or interval_s > 0.3)
        shape = _complex(wide, interval_s, rng)
        size = rng.choice([-1, 1]) * spread(rng, 0.5, 3.5) if focus else 1.0
        _lay(wave, size * shape, beats.times_s[own], gains[own])
    led_s = np.r_[beats.times_s[beats.focus == 0], beats.blocked_s]
    lead_s, before = rng.uniform(0.11, 0.26), np.zeros(len(_AROUND_S))
    if beats.fibrillating_atria or rng.random() < 0.05:
        wave += spread(rng, 0.01, 0.15) * _fibrillation(len(wave), rng.uniform(4, 8), rng)
    else:
        size_s, second_half = rng.uniform(0.015, 0.03), rng.uniform(-0.7, 0.5)
        before += _bump(-lead_s, size_s) + second_half * _bump(0.04 - lead_s, size_s)
        before *= rng.choice([-1, 1]) * spread(rng, 0.03, 0.45)
    if paced[0]:
        before += _spike(-lead_s - rng.uniform(0.03, 0.1), rng)
    if paced[1]:
        before += _spike(-rng.uniform(0.05, 0.11), rng)
    _lay(wave, before, led_s, rng.lognormal(0, 0.1, len(led_s)))
    during = wave[slice(*(max(round(each * FINE * FS_HZ), 0) for each in beats.fibrillation_s))]
    during += spread(rng, 0.1, 1.2) * _fibrillation(len(during), rng.uniform(3.8, 7.5), rng)
    size_mv = spread(rng, 0.4, 2.5) if rng.random() < 0.65 else spread(rng, 0.05, 3)
    return _recorded(wave, rng) * np.float32(size_mv * rng.choice([-1, 1]))


def _pulse_shape(kind: str, interval_s: float, rng: np.random.Generator) -> Floats:
    """A pulse of height 1 that rises at time 0."""
    stretch = min(interval_s / 0.8, 1.2) ** 0.5
    rise_s = stretch * (rng.uniform(0.045, 0.1) if kind == "pleth" else spread(rng, 0.025, 0.08))
    wave = _bump(rise_s, rise_s, stretch * rng.uniform(0.06, 0.16))
    wave += rng.uniform(0, 0.7) ** 2 * _bump(rise_s + stretch * rng.uniform(0.1, 0.17), 0.045)
    notch_s = stretch * rng.uniform(0.27, 0.4)
    balloon = kind == "abp" and rng.random() < 0.1
    wave += (rng.uniform(0.6, 1.4) if balloon else rng.uniform(0, 0.65) ** 2) * _bump(
        notch_s + 0.05, 0.05, 0.09
    )
    runoff = (1 + np.tanh(_AROUND_S / rise_s - 1)) / 2 * np.exp(-_AROUND_S / rng.uniform(0.3, 1.0))
    wave += rng.uniform(0.1, 1) * runoff * np.minimum((_AROUND_S[-1] - _AROUND_S) / 0.5, 1)
    if kind == "pulse":  # the atrium's kick, and the whip of a catheter in the heart
        wave += rng.uniform(0, 0.6) ** 2 * _bump(-rng.uniform(0.1, 0.2), 0.035)
    if kind != "pleth" and rng.random() < 0.3:
        ringing = np.sin(2 * np.pi * rng.uniform(6, 16) * _AROUND_S) * _bump(
            rise_s, 0.02, rng.uniform(0.05, 0.3)
        )
        wave += rng.uniform(0, 0.25) * ringing
    if rng.random() < 0.2:  # a damped line, or one whose wave is squashed, or upside down
        wave = fir(wave, triangle(length := int(rng.integers(10, 60))), length - 1)
        wave = np.tanh(wave / wave.max() * spread(rng, 0.5, 4)) * rng.choice([-1, 1], p=(0.25, 0.75))
    return wave / np.ptp(wave)


def draw_pulses(beats: Beats, seconds: int, kind: str, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """The wave, and when its pulses rise. An early beat ejects little, or nothing."""
    intervals_s = np.diff(beats.times_s, prepend=-2)
    usual_s = float(np.median(intervals_s)) if len(intervals_s) else 1.0
    empty_s = min(rng.uniform(0.25, 0.7) * usual_s, 0.45)
    strokes = np.clip((intervals_s - empty_s) / (usual_s - empty_s), 0, 1.3) ** rng.uniform(0.5, 1.3)
    strokes = np.maximum(strokes, rng.choice([0, 0, 0.4]))
    strokes *= np.where(beats.focus > 0, max(rng.uniform(-0.3, 1), 0), 1)
    if rng.random() < 0.5:  # a heart that races may eject at every second beat only
        strokes[::2] *= np.where(intervals_s[::2] < 0.38, max(rng.uniform(-0.5, 0.6), 0), 1)
    strokes *= 1 + spread(rng, 0.02, 0.3) * np.sin(beats.times_s * rng.uniform(1, 3))
    delay_s = rng.uniform(*{"abp": (0.12, 0.32), "pleth": (0.25, 0.65), "pulse": (0.08, 0.25)}[kind])
    delay_s += rng.uniform(-0.1, 0.5) if rng.random() < 0.2 else 0
    times_s = beats.times_s + delay_s + rng.normal(0, 0.004, len(strokes))
    times_s += rng.uniform(0, 0.07) * (1 - np.minimum(strokes, 1)) + rng.uniform(0, 0.05) * (beats.focus > 0)
    wave: Floats = np.zeros(seconds * FINE * FS_HZ)
    _lay(wave, shape := _pulse_shape(kind, usual_s, rng), times_s, strokes)
    if -shape.min() > shape.max():
        times_s += _AROUND_S[np.diff(shape).argmax()]
    wave = _recorded(wave, rng)
    wave += spread(rng, 0.02, 0.25 if kind == "abp" else 0.7) * sway(len(wave), rng.uniform(120, 350), rng)
    if kind == "pleth":  # an oximeter takes out the level
        wave -= rng.uniform(0, 1) * fir(wave, triangle(40), 0)
    size = spread(rng, 25, 90) if rng.random() < 0.8 else spread(rng, 6, 130)
    return (size * wave + 60).astype(np.float32), times_s[strokes > 0.08]
