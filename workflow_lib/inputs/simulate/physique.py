"""What sets one simulated patient apart from another."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Physique:
    """Resting values, and the properties of the arteries."""

    hr_bpm: float
    mbp_mmhg: float
    stroke_ml: float
    compliance_ml_per_mmhg: float
    impedance_mmhg_s_per_ml: float  # of the aorta
    reflection: float  # the reflected wave's height, as a share of the forward one's
    reflection_delay_s: float
    resonance_hz: float  # of the path from aorta to wrist
    damping_ratio: float
    pulse_delay_s: float  # from R peak to the foot of the pulse
    pleth_delay_s: float  # from wrist to finger
    breaths_per_min: float
    sinus_arrhythmia: float  # breathing's swing of the beat interval, as a share
    stroke_variation: float  # and of the stroke volume
    ectopy: float  # as a multiple of the cohort's mean rate


def draw_physique(rng: np.random.Generator) -> Physique:
    """An adult in intensive care, in sinus rhythm."""
    hr_bpm = rng.uniform(58, 98)
    stroke_ml = rng.uniform(55, 85) * (75 / hr_bpm) ** 0.5
    # Arteries are sized to the heart that fills them, which keeps pulse pressure plausible.
    stiffness = rng.uniform(0.8, 1.3) / stroke_ml
    return Physique(
        hr_bpm=hr_bpm,
        mbp_mmhg=rng.uniform(74, 100),
        stroke_ml=stroke_ml,
        compliance_ml_per_mmhg=1 / (rng.uniform(36, 48) * stiffness),
        impedance_mmhg_s_per_ml=rng.uniform(4.0, 5.4) * stiffness,
        reflection=rng.uniform(0.05, 0.3),
        reflection_delay_s=rng.uniform(0.08, 0.13),
        resonance_hz=rng.uniform(4.0, 5.5),
        damping_ratio=rng.uniform(0.25, 0.45),
        pulse_delay_s=rng.uniform(0.14, 0.22),
        pleth_delay_s=rng.uniform(0.03, 0.1),
        breaths_per_min=rng.uniform(12, 22),
        sinus_arrhythmia=rng.uniform(0.005, 0.03),
        stroke_variation=rng.uniform(0.02, 0.05),
        ectopy=rng.uniform(0.25, 1.75),
    )
