"""Arterial pressure from the ejected blood: a three-element Windkessel seen through a resonant path."""

import math

import numpy as np

from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Floats
from workflow_lib.inputs.simulate.course import Course
from workflow_lib.inputs.simulate.physique import Physique
from workflow_lib.inputs.simulate.rhythm import Beats

OUTFLOW_MMHG = 20.0  # the pressure at which flow to the periphery stops
STIFFENING_MMHG = 130.0  # compliance falls by a factor e over this rise in pressure
PLEURAL_SWING_MMHG = 1.5
BACKFLOW_SHARE, BACKFLOW_S = 0.05, 0.06  # as the aortic valve closes
PLETH_SMOOTHING_S, PLETH_COUPLING_S, PLETH_PER_MMHG = 0.05, 1.5, 0.012


def arterial_pressure(physique: Physique, course: Course, beats: Beats, breath: Floats) -> Floats:
    """The pressure at the wrist in mmHg, free of noise."""
    flow_ml_s = aortic_flow(physique, beats, len(breath))
    mean_flow_ml_s = course.stroke_ml * course.hr_bpm / 60
    wave_mmhg = mean_flow_ml_s * physique.impedance_mmhg_s_per_ml * (1 + physique.reflection)
    resistance = (course.mbp_mmhg - OUTFLOW_MMHG - wave_mmhg) / mean_flow_ml_s
    compliance = course.compliance_ml_per_mmhg * np.exp(
        (physique.mbp_mmhg - course.mbp_mmhg) / STIFFENING_MMHG
    )
    pressure = _windkessel(
        flow_ml_s,
        resistance,
        compliance,
        physique.impedance_mmhg_s_per_ml,
        physique.reflection,
        round(physique.reflection_delay_s * FS_HZ),
        course.mbp_mmhg[0] + wave_mmhg[0],
    )
    resonate(pressure, physique.resonance_hz, physique.damping_ratio)
    pressure += PLEURAL_SWING_MMHG * breath
    return pressure


def aortic_flow(physique: Physique, beats: Beats, samples: int) -> Floats:
    """Flow in mL/s, timed as its pulse reaches the wrist. Each beat's integral is its stroke volume."""
    ejection_s = 0.32 * np.sqrt(np.minimum((beats.interval_s + beats.cycle_s) / 2, 1.1))
    return _eject(beats.time_s + physique.pulse_delay_s, ejection_s, beats.stroke_ml, samples)


@kernel
def _eject(onset_s: Floats, ejection_s: Floats, stroke_ml: Floats, samples: int) -> Floats:
    flow_ml_s = np.zeros(samples, np.float32)
    for beat in range(len(onset_s)):
        first = int(onset_s[beat] * FS_HZ)
        stop = int((onset_s[beat] + ejection_s[beat] + BACKFLOW_S) * FS_HZ) + 1
        ejected_before = 0.0
        for n in range(first, min(stop, samples)):
            since_s = (n + 1) / FS_HZ - onset_s[beat]
            forward = min(since_s / ejection_s[beat], 1.0)
            back = min(max(since_s - ejection_s[beat], 0.0) / BACKFLOW_S, 1.0)
            # Volumes so far: forward flow is a skewed arch that peaks early, backflow a small even one.
            ejected = (1 + BACKFLOW_SHARE) * math.sin(math.pi / 2 * forward**0.72) ** 2
            ejected -= BACKFLOW_SHARE * back * back * (3 - 2 * back)
            flow_ml_s[n] += stroke_ml[beat] * (ejected - ejected_before) * FS_HZ
            ejected_before = ejected
    return flow_ml_s


@kernel
def _windkessel(
    flow_ml_s: Floats,
    resistance: Floats,
    compliance: Floats,
    impedance: float,
    reflection: float,
    reflection_delay: int,
    initial_mmhg: float,
) -> Floats:
    pressure = np.empty_like(flow_ml_s)
    reservoir_mmhg = initial_mmhg
    for n in range(len(flow_ml_s)):
        second = n // FS_HZ
        outflow_ml_s = (reservoir_mmhg - OUTFLOW_MMHG) / resistance[second]
        reservoir_mmhg += (flow_ml_s[n] - outflow_ml_s) / (compliance[second] * FS_HZ)
        reflected_ml_s = reflection * flow_ml_s[n - reflection_delay] if n >= reflection_delay else 0.0
        pressure[n] = reservoir_mmhg + impedance * (flow_ml_s[n] + reflected_ml_s)
    return pressure


@kernel
def resonate(signal: Floats, natural_hz: float, damping_ratio: float) -> None:
    """Pass `signal`, in place, through an underdamped second-order system of unit gain."""
    angle = 2 * math.pi * natural_hz / FS_HZ
    radius = math.exp(-damping_ratio * angle)
    first, second = 2 * radius * math.cos(angle * math.sqrt(1 - damping_ratio**2)), -(radius**2)
    last = before_last = np.float64(signal[0])
    for n in range(len(signal)):
        last, before_last = first * last + second * before_last + (1 - first - second) * signal[n], last
        signal[n] = last


def plethysmogram(physique: Physique, pressure: Floats) -> Floats:
    """The finger's volume pulse about 0.5, in arbitrary units: pressure delayed, smoothed and AC-coupled."""
    return _finger_pulse(pressure, round(physique.pleth_delay_s * FS_HZ))


@kernel
def _finger_pulse(pressure: Floats, delay: int) -> Floats:
    pleth = np.empty_like(pressure)
    smooth = level = np.float64(pressure[0])
    for n in range(len(pressure)):
        smooth += (pressure[max(n - delay, 0)] - smooth) / (PLETH_SMOOTHING_S * FS_HZ)
        level += (smooth - level) / (PLETH_COUPLING_S * FS_HZ)
        pleth[n] = 0.5 + PLETH_PER_MMHG * (smooth - level)
    return pleth
