"""One method's errors on one shard, with one variant of the swept settings."""

from workflow_lib.steps import score
from workflow_lib.steps.task import Task


def run(task: Task) -> None:
    score.run(task)
