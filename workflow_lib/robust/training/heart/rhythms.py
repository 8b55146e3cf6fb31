"""Invented rhythms to train on, from sinus rhythm to an arrest."""

from typing import NamedTuple

import numpy as np

from workflow_lib.core.signals import Floats, Ints


class Beats(NamedTuple):
    times_s: Floats
    focus: Ints
    """0 for the patient's usual complex; 1 and 2 are ventricular."""
    blocked_s: Floats
    """When the atria or a pacemaker fired, and the ventricles did not follow."""
    fibrillation_s: tuple[float, float] = (0.0, 0.0)
    fibrillating_atria: bool = False


def spread(rng: np.random.Generator, low: float, high: float) -> float:
    """A draw that is uniform in its logarithm."""
    return float(low * (high / low) ** rng.random())


def draw_beats(seconds: int, rng: np.random.Generator) -> Beats:
    usual_s = 60 / (spread(rng, 50, 130) if rng.random() < 0.75 else spread(rng, 24, 200))
    if rng.random() < 0.12:  # an infant's, or a flutter that is conducted one to one
        usual_s = 60 / rng.uniform(160, 305)
    irregular = rng.random() < 0.2 and usual_s > 0.3
    jitter = rng.uniform(0.12, 0.3) if irregular else spread(rng, 0.002, 0.05)
    ectopy = rng.choice([0.0, 0.04, 0.2, 1.0], p=(0.45, 0.3, 0.15, 0.1))
    coupling, atrial_share = rng.uniform(0.5, 0.8), rng.choice([0.0, 0.3, 1.0], p=(0.6, 0.25, 0.15))
    episode = rng.choice(["none", "run", "rate", "standstill", "block", "fibrillation"], p=(0.5, *[0.1] * 5))
    start_s = rng.uniform(-10, seconds - 10)
    stop_s, episode_s = start_s + spread(rng, 3, 60), 60 / rng.uniform(105, 235)
    changed_s = np.clip(usual_s * spread(rng, 0.22, 2.5), 0.197, 2.8)
    beats: list[tuple[float, int]] = []
    blocked: list[float] = []
    time_s = -rng.random()
    while time_s < seconds:
        during = episode if start_s < time_s < stop_s else "none"
        interval_s = max((changed_s if during == "rate" else usual_s) * rng.lognormal(0, jitter), 0.195)
        interval_s = max(interval_s, 0.27 * irregular)
        if during == "run":
            time_s += episode_s * rng.lognormal(0, 0.04)
            beats.append((time_s, 1))
            continue
        if during == "none" and rng.random() < ectopy and interval_s > 0.45:
            early_s = max(min(interval_s, 1.0) * coupling * rng.lognormal(0, 0.08), 0.28)
            focus = 0 if rng.random() < atrial_share else 1 + (rng.random() < 0.2)
            beats.append((time_s + early_s, focus))
            while focus and rng.random() < 0.15:  # a couplet or a salvo
                early_s += rng.uniform(0.3, 0.5)
                beats.append((time_s + early_s, int(rng.integers(1, 3))))
                time_s += early_s + 0.4 - min(interval_s * 2, early_s + 0.4)
                early_s = beats[-1][0] - time_s
            interpolated = interval_s - early_s > 0.38 and rng.random() < 0.15
            if not interpolated:  # a ventricular beat has a compensatory pause; an atrial one resets
                time_s += interval_s if focus else early_s
        time_s += interval_s
        if during == "block" and rng.random() < 0.8:
            blocked.append(time_s)
        elif during not in ("standstill", "fibrillation"):
            beats.append((time_s, 0))
    times_s, foci = np.array(beats).reshape(-1, 2).T
    span_s = (0.0, 0.0)
    if episode == "fibrillation":
        span_s = (times_s[times_s < stop_s].max(initial=-1) + 0.25, stop_s - 0.1)
    return Beats(times_s, foci.astype(int), np.array(blocked), span_s, irregular)
