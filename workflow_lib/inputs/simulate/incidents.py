"""What makes a stretch dirty: extreme true events, and faults, with the alarms that they raise."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from workflow_lib.core.signals import FS_HZ, Floats, Trace
from workflow_lib.inputs.simulate import faults
from workflow_lib.inputs.simulate.course import Course, excursion

# An incident begins after a lead-in, and is over with time to spare before its slot ends.
SLOT_S, LEAD_IN_S = 120, 30
FAULT_RANGE_S = (22, 45)

AlarmType = Literal["bradycardia", "tachycardia", "abp"]
Fault = Callable[[Floats, np.random.Generator], None]


@dataclass(frozen=True)
class Crisis:
    """A true event. Rate and mean pressure go to a value drawn from their range, where they have one."""

    rise_hold_fall_s: tuple[int, int, int]
    stroke_ratio: float
    hr_bpm: tuple[float, float] | None = None
    mbp_mmhg: tuple[float, float] | None = None


@dataclass(frozen=True)
class IncidentKind:
    """An alarm is true if a crisis lies behind it. Faults are listed by the kind of channel that they hit."""

    alarm: AlarmType | None = None
    alarm_after_s: int = 15
    crisis: Crisis | None = None
    faults: Mapping[str, Fault] = field(default_factory=dict)


KINDS = {
    "bradycardia": IncidentKind("bradycardia", crisis=Crisis((3, 35, 15), 1.25, (27, 35), (55, 68))),
    "tachycardia": IncidentKind("tachycardia", crisis=Crisis((3, 35, 15), 0.55, (152, 180), (62, 78))),
    "poor_contact": IncidentKind("bradycardia", faults={"ecg": faults.poor_contact}),
    "tapping": IncidentKind("tachycardia", faults={"ecg": faults.tapping}),
    "poor_contact_moving": IncidentKind(
        "bradycardia", faults={"ecg": faults.poor_contact, "abp": faults.line_motion}
    ),
    "tapping_moving": IncidentKind(
        "tachycardia", faults={"ecg": faults.tapping, "abp": faults.line_motion, "pleth": faults.probe_motion}
    ),
    "hypotension": IncidentKind("abp", 28, Crisis((20, 20, 25), 0.7, mbp_mmhg=(44, 52))),
    "hypertension": IncidentKind("abp", 28, Crisis((20, 20, 25), 1.1, mbp_mmhg=(145, 160))),
    "damping": IncidentKind("abp", faults={"abp": faults.damping}),
    "flush": IncidentKind("abp", 10, faults={"abp": faults.flush}),
    "saturation": IncidentKind("abp", faults={"abp": faults.saturation}),
    "zeroing": IncidentKind(faults={"abp": faults.zeroing}),
    "motion": IncidentKind(
        faults={"ecg": faults.electrode_motion, "abp": faults.line_motion, "pleth": faults.probe_motion}
    ),
    "lead_off": IncidentKind(faults={"ecg": faults.lead_off}),
}


@dataclass(frozen=True)
class Incident:
    """One of `KINDS`, in the slot of `SLOT_S` seconds from `slot_start_s`."""

    name: str
    slot_start_s: int

    @property
    def kind(self) -> IncidentKind:
        return KINDS[self.name]

    @property
    def onset_s(self) -> int:
        return self.slot_start_s + LEAD_IN_S

    @property
    def alarm_s(self) -> int:
        return self.onset_s + self.kind.alarm_after_s

    def change_course(self, course: Course, rng: np.random.Generator) -> None:
        crisis = self.kind.crisis
        if crisis is None:
            return
        weight = excursion(*crisis.rise_hold_fall_s)
        course.shift(self.onset_s, weight, stroke_ratio=crisis.stroke_ratio)
        for values, target in ((course.hr_bpm, crisis.hr_bpm), (course.mbp_mmhg, crisis.mbp_mmhg)):
            if target:
                during = values[self.onset_s : self.onset_s + len(weight)]
                during += weight * (rng.uniform(*target) - during)

    def spoil(self, traces: list[Trace], rng: np.random.Generator) -> None:
        stop_s = self.onset_s + int(rng.integers(*FAULT_RANGE_S))
        for trace in traces:
            if fault := self.kind.faults.get(trace.kind):
                fault(trace.samples[self.onset_s * FS_HZ : stop_s * FS_HZ], rng)
