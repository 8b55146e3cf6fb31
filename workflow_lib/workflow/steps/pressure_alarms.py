"""The morphogram, jSQI, wSQI and ψ on one shard's labelled pressure alarms."""

from workflow_lib.core.errors import InputError
from workflow_lib.outputs.store.tables import write_rows
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.studies.morphogram import LABELLED_COLUMNS, labelled_rows
from workflow_lib.studies.settings import ARTIFACT_DETECTORS, MorphogramSettings
from workflow_lib.workflow.engine.for_steps.reading import open_source
from workflow_lib.workflow.engine.task import Task


def run(task: Task) -> None:
    settings, measure = (
        task.settings(MorphogramSettings, "morphogram"),
        task.settings(MeasureSettings, "measure"),
    )
    rows = []
    for record, alarms in task.params["labels"].items():
        recording = open_source(task, record)
        for alarm in alarms:
            try:
                rows += labelled_rows(recording, [alarm], settings, measure)
            except InputError as error:  # it lies outside the record
                row = {
                    "record": record,
                    "time_s": alarm["time_s"],
                    "true_alarm": alarm["true"],
                    "artifact": None,
                }
                reason = task.reason_to_leave_out(error)
                unjudged = dict.fromkeys(LABELLED_COLUMNS, 0) | row | {"reason": reason, "unjudged": 1}
                rows += [unjudged | {"detector": detector} for detector in ARTIFACT_DETECTORS]
    write_rows(task.folder / "pressure_alarms.parquet", LABELLED_COLUMNS, rows)
