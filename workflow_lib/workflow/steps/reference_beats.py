"""Score every detector and method against the reference beats of one shard's annotated records."""

from dataclasses import replace
from pathlib import PurePosixPath

from workflow_lib.core.errors import InputError
from workflow_lib.core.rows import Row
from workflow_lib.core.signals import Floats
from workflow_lib.inputs.records.open import open_record
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.outputs.store.tables import write_rows
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.robust.estimate.heart_rate import observed_events
from workflow_lib.robust.settings import EstimateSettings
from workflow_lib.studies import reference_beats as study
from workflow_lib.studies.rhythms import RHYTHM_COLUMNS, rhythm_counts
from workflow_lib.tracking.finishing import without_values
from workflow_lib.tracking.measuring import measure_recording
from workflow_lib.tracking.vitals import vitals_table
from workflow_lib.workflow.engine.for_steps.annotated import labels_of
from workflow_lib.workflow.engine.for_steps.evidence import heart_model_of, recogniser_of
from workflow_lib.workflow.engine.for_steps.reading import open_source
from workflow_lib.workflow.engine.task import Task

LEFT_OUT_COLUMNS = {"record": "str", "reason": "str"}


def _first(recording: Recording, kind: str) -> str | None:
    return next((channel.name for channel in recording.channels if channel.kind == kind), None)


def run(task: Task) -> None:
    measure, estimate = task.settings(MeasureSettings, "measure"), task.settings(EstimateSettings, "estimate")
    beats: list[Row] = []
    rates: list[Row] = []
    rhythms: list[Row] = []
    left_out: list[Row] = []

    def score(
        recording: Recording, reference_s: Floats, changes: list[tuple[float, str]], names: Row
    ) -> None:
        models = recogniser_of(task, recording.name), heart_model_of(task, recording.name)
        measured = measure_recording(recording, measure, *models, estimate.robust.without == "pleth")
        if changes:
            events = observed_events(measured.measurements, estimate.robust).codes
            rhythms.append(names | rhythm_counts(changes, events))
        if not len(reference_s):
            return
        found_s = {"heartbeats": measured.heartbeats["time_s"].to_numpy()}
        if lead := _first(recording, "ecg"):
            one_lead = open_record(
                task.source(recording.name), replace(task.settings(ReadSettings, "read"), ecg=(lead,))
            )
            alone = measure_recording(one_lead, measure, *models, kinds=("ecg",))
            found_s["heartbeats, first lead"] = alone.heartbeats["time_s"].to_numpy()
            found_s |= {name: measured.marks_s[lead, name.lower()] for name in ("DF", "LT")}
        if line := _first(recording, "abp"):
            found_s["wabp"] = study.less_usual_delay(measured.marks_s[line, "wabp"], reference_s)
        for detector, times_s in found_s.items():
            beats.append(names | {"detector": detector} | study.beat_counts(times_s, reference_s))
        is_too_fast = recording.inhuman_rate_bpm() is not None
        true_bpm = study.true_rate_bpm(reference_s, recording.duration_s)
        for method in task.params["methods"]:
            vitals = vitals_table(measured.measurements, [method], estimate)
            vitals = without_values(vitals) if is_too_fast else vitals
            bpm, trusted, low, high = (
                vitals[name].to_numpy() for name in ("hr", "hr_trusted", "hr_lo", "hr_hi")
            )
            rates.append(
                names | {"method": method} | study.rate_counts(true_bpm, bpm, trusted > 0, low, high)
            )

    for name, annotation in task.params["annotations"].items():
        try:
            recording = open_source(task, name)
            names = {
                "record": name,
                "collection": str(PurePosixPath(name).parent),
                "half": annotation["half"],
            }
            score(recording, *labels_of(task, recording), names)
        except InputError as error:
            left_out.append(
                {
                    "record": name,
                    "reason": task.reason_to_leave_out(error).replace(f"{task.source(name).parent}/", ""),
                }
            )
    write_rows(task.folder / "beat_scores.parquet", study.BEAT_COLUMNS, beats)
    write_rows(task.folder / "rate_scores.parquet", study.RATE_COLUMNS, rates)
    write_rows(task.folder / "beats_left_out.parquet", LEFT_OUT_COLUMNS, left_out)
    write_rows(task.folder / "rhythm_scores.parquet", RHYTHM_COLUMNS, rhythms)
