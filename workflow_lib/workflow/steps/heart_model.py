"""Check a stored model of heartbeats and copy it into the run."""

from workflow_lib.heart.model import load_heart_model
from workflow_lib.steps.model import copy_model
from workflow_lib.steps.task import Task


def run(task: Task) -> None:
    load_heart_model(task.recipe["context"]["file"])
    copy_model(task)
