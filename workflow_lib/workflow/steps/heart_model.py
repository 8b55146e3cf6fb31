"""Check a stored model of heartbeats and copy it into the run."""

from workflow_lib.robust.heart.model import load_heart_model
from workflow_lib.workflow.engine.task import Task
from workflow_lib.workflow.steps.model import copy_model


def run(task: Task) -> None:
    load_heart_model(task.recipe["context"]["file"])
    copy_model(task)
