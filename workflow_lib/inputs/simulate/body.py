"""From a patient's course to what a well-connected monitor shows, and the truth behind it."""

import numpy as np

from workflow_lib.core.signals import Trace
from workflow_lib.inputs.simulate.circulation import arterial_pressure, plethysmogram
from workflow_lib.inputs.simulate.course import Course, breathing
from workflow_lib.inputs.simulate.ecg import ecg_lead
from workflow_lib.inputs.simulate.physique import Physique
from workflow_lib.inputs.simulate.rhythm import draw_beats
from workflow_lib.inputs.simulate.truth import Truth, measure_truth

SENSOR_NOISE_SD = {"ecg": 0.008, "abp": 0.2, "pleth": 0.002}


def monitor(
    physique: Physique, course: Course, ectopics_per_hour: float, rng: np.random.Generator
) -> tuple[list[Trace], Truth]:
    """The traces II, V, ABP and PLETH, with sensor noise but no artifact."""
    rhythm_rng, limb_rng, chest_rng, noise_rng = rng.spawn(4)
    breath = breathing(course)
    beats = draw_beats(physique, course, breath, ectopics_per_hour, rhythm_rng)
    pressure = arterial_pressure(physique, course, beats, breath)
    truth = measure_truth(beats, pressure, physique.pulse_delay_s)
    traces = [
        Trace("II", "ecg", ecg_lead("II", course, beats, breath, limb_rng)),
        Trace("V", "ecg", ecg_lead("V", course, beats, breath, chest_rng)),
        Trace("ABP", "abp", pressure),
        Trace("PLETH", "pleth", plethysmogram(physique, pressure)),
    ]
    for trace in traces:
        trace.samples[:] += SENSOR_NOISE_SD[trace.kind] * noise_rng.standard_normal(len(breath), np.float32)
    return traces, truth
