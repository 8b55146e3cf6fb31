"""One simulated patient, in memory."""

from dataclasses import dataclass

from workflow_lib.core.draws import keyed_rng
from workflow_lib.core.signals import CuffReadings, Trace
from workflow_lib.inputs.simulate.bedside import Thermodilution, cuff_readings, thermodilutions
from workflow_lib.inputs.simulate.body import monitor
from workflow_lib.inputs.simulate.course import add_moderate_changes, resting_course
from workflow_lib.inputs.simulate.incidents import Incident
from workflow_lib.inputs.simulate.physique import draw_physique
from workflow_lib.inputs.simulate.settings import SimulateSettings, record_name
from workflow_lib.inputs.simulate.timeline import clean_runs, draw_incidents
from workflow_lib.inputs.simulate.truth import Truth


@dataclass(frozen=True)
class Patient:
    """The record of a simulated patient, and what lies behind it."""

    name: str
    traces: list[Trace]  # II, V, ABP, PLETH
    cuff: CuffReadings
    cardiac_output: list[Thermodilution]
    truth: Truth
    incidents: list[Incident]
    clean_runs: list[tuple[int, int]]  # (start_s, stop_s)


def simulate_patient(index: int, settings: SimulateSettings, seed: int) -> Patient:
    """Patient `index` of the cohort, who is the same whatever the cohort's size."""
    duration_s = round(settings.hours * 3600)
    streams = keyed_rng(seed, "patient", index).spawn(7)
    physique_rng, course_rng, incident_rng, monitor_rng, fault_rng, cuff_rng, output_rng = streams

    physique = draw_physique(physique_rng)
    course = resting_course(physique, duration_s, course_rng)
    add_moderate_changes(course, course_rng)
    incidents = draw_incidents(duration_s, settings.dirty_share, incident_rng)
    for incident in incidents:
        incident.change_course(course, incident_rng)
    traces, truth = monitor(physique, course, settings.ectopics_per_hour, monitor_rng)
    for incident in incidents:
        incident.spoil(traces, fault_rng)
    return Patient(
        name=record_name(index),
        traces=traces,
        cuff=cuff_readings(truth, settings.cuff_interval_s, cuff_rng),
        cardiac_output=thermodilutions(truth, incidents, output_rng),
        truth=truth,
        incidents=incidents,
        clean_runs=clean_runs(incidents, duration_s),
    )
