"""Judge one shard's alarms, each by every method that can."""

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.user_tables.labels import challenge_alarm
from workflow_lib.methods.alarms.judge import ALARM_COLUMNS, alarm_rows, can_judge
from workflow_lib.methods.alarms.settings import ALARM_METHODS, AlarmSettings
from workflow_lib.outputs.store.tables import write_rows
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.robust.settings import EstimateSettings
from workflow_lib.workflow.engine.for_steps.evidence import heart_model_of
from workflow_lib.workflow.engine.for_steps.reading import open_source
from workflow_lib.workflow.engine.task import Task


def run(task: Task) -> None:
    settings = (
        task.settings(AlarmSettings, "alarms"),
        task.settings(MeasureSettings, "measure"),
        task.settings(EstimateSettings, "estimate"),
    )
    rows = []
    for record in task.params["records"]:
        recording = open_source(task, record["name"])
        described = challenge_alarm(recording.comments)
        for alarm in task.params["labels"].get(record["name"], [described] if described else []):
            try:
                rows += alarm_rows(
                    recording, [alarm], ALARM_METHODS, *settings, heart_model_of(task, record["name"])
                )
            except InputError as error:  # it lies outside the record, and so stands
                stands = {"record": record["name"], "true_alarm": alarm.get("true"), "suppress": False}
                stands["reason"] = task.reason_to_leave_out(error)
                rows += [
                    dict.fromkeys(ALARM_COLUMNS) | alarm | stands | {"method": method}
                    for method in ALARM_METHODS
                    if can_judge(method, alarm["type"])
                ]
    write_rows(task.folder / "alarms.parquet", ALARM_COLUMNS, rows)
