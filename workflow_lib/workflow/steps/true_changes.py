"""The simulated true changes."""

from workflow_lib.outputs.store.tables import write_rows
from workflow_lib.robust.recognition.model import load_model
from workflow_lib.robust.settings import EstimateSettings
from workflow_lib.studies.true_changes import COLUMNS, true_change_rows
from workflow_lib.workflow.engine.for_steps.evidence import heart_model_of
from workflow_lib.workflow.engine.task import Task


def run(task: Task) -> None:
    model = load_model(task.input("model") / "model.json")
    settings = task.settings(EstimateSettings, "estimate")
    rows = true_change_rows(model, task.params["seed"], settings, heart_model=heart_model_of(task))
    write_rows(task.folder / "true_changes.parquet", COLUMNS, rows)
