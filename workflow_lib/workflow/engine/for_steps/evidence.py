"""The part of `measure` that only ROBUST and SMOOTH need."""

from functools import cache, partial
from pathlib import Path

from workflow_lib.methods.measure import Examine
from workflow_lib.robust.evidence import examine
from workflow_lib.robust.heart.model import HeartModel, load_heart_model
from workflow_lib.robust.recognition.model import Model, load_model
from workflow_lib.studies.protocol import parts_of
from workflow_lib.workflow.engine.task import Task

_load_once, _load_heart_once = cache(load_model), cache(load_heart_model)


def _model_file(task: Task, role: str, record: str | None) -> Path:
    """For a record that the shipped model has learnt from, the model that was trained without its fold."""
    fold = next((each.get("fold") for each in task.params.get("records", ()) if each["name"] == record), None)
    without = task.input(role) / f"without_fold_{fold}.json"
    return without if without.exists() else task.input(role) / "model.json"


def recogniser_of(task: Task, record: str | None = None) -> Model:
    return _load_once(_model_file(task, "model", record))


def heart_model_of(task: Task, record: str | None = None) -> HeartModel:
    """A recipe that names none, as an earlier release's, gets the one that we ship."""
    return _load_heart_once(_model_file(task, "heart", record) if task.inputs("heart") else None)


def examiner_of(task: Task, record: str | None = None) -> Examine:
    return partial(
        examine,
        model=recogniser_of(task, record),
        heart_model=heart_model_of(task, record),
        also_without_pleth=task.params.get("without_pleth", False),
        rate_alone=bool(parts_of(task.params["noise"])[0]),  # under ECG noise no pressure is scored
    )
