"""One method's errors on one shard, with one variant of the swept settings."""

from workflow_lib.workflow.engine.for_steps.error_tables import (
    VARIANT_COLUMNS,
    all_errors,
    error_writer,
    moved_errors,
    scored_in,
)
from workflow_lib.workflow.engine.task import Task


def run(task: Task) -> None:
    variant, is_plugin = task.params["variant"], bool(task.inputs("measured"))
    with (
        error_writer(task.folder / "sweep_errors.parquet", VARIANT_COLUMNS) as write_errors,
        error_writer(task.folder / "moved_errors.parquet", VARIANT_COLUMNS) as write_moved,
    ):
        for scored in scored_in(task):
            write_errors(all_errors(scored, variant))
            # Only a plugin's variants enter the leaderboard.
            if is_plugin and (moved := moved_errors(scored, variant)):
                write_moved(moved)
