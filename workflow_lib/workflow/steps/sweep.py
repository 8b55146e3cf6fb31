"""One method's errors on one shard, with one variant of the swept settings."""

from workflow_lib.workflow.engine.task import Task
from workflow_lib.workflow.steps import score


def run(task: Task) -> None:
    score.run(task)
