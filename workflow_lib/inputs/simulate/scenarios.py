"""Short, artifact-free records with one true change, which an estimator must follow and not reject."""

from dataclasses import replace

from workflow_lib.core.draws import keyed_rng
from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import Trace
from workflow_lib.inputs.simulate.body import monitor
from workflow_lib.inputs.simulate.course import excursion, resting_course
from workflow_lib.inputs.simulate.physique import draw_physique
from workflow_lib.inputs.simulate.truth import Truth

DURATION_S, CHANGE_AT_S = 600, 300
RESTING_HR_BPM, RESTING_MBP_MMHG = 75.0, 95.0
# Seconds that the change takes, and its arguments to `Course.shift`. It lasts to the end of the record.
SCENARIOS: dict[str, tuple[int, dict[str, float]]] = {
    "haemorrhage": (30, {"mbp_mmhg": -40, "hr_bpm": 20, "stroke_ratio": 0.7}),
    "narrowing": (30, {"mbp_mmhg": -8, "hr_bpm": 50, "stroke_ratio": 0.5}),
    "bradycardia": (1, {"mbp_mmhg": -22, "hr_bpm": -42, "stroke_ratio": 1.25}),
    "fibrillation": (1, {"mbp_mmhg": -8, "hr_bpm": 35, "stroke_ratio": 0.7}),
}


def scenario(name: str, seed: int) -> tuple[list[Trace], Truth]:
    """Ten minutes of II, V, ABP and PLETH in which the change `name` begins at 300 s."""
    if name not in SCENARIOS:
        raise InputError(f"unknown scenario {name!r}; choose from {', '.join(SCENARIOS)}")
    rng = keyed_rng(seed, "scenario", name)
    physique = replace(draw_physique(rng), hr_bpm=RESTING_HR_BPM, mbp_mmhg=RESTING_MBP_MMHG)
    course = resting_course(physique, DURATION_S, rng)
    rise_s, change = SCENARIOS[name]
    course.shift(CHANGE_AT_S, excursion(rise_s, DURATION_S, 1), **change)
    course.fibrillating[CHANGE_AT_S:] = name == "fibrillation"
    return monitor(physique, course, 0.0, rng)
