"""The errors of the yardsticks on one shard, apart from the methods'."""

from workflow_lib.workflow.engine.for_steps.scoring import write_scores
from workflow_lib.workflow.engine.task import Task


def run(task: Task) -> None:
    write_scores(task, "yardstick_errors.parquet")
