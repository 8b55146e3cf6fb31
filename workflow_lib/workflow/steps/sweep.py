"""One method's errors on one shard, with one variant of the swept settings."""

from workflow_lib.outputs.store.tables import write_groups
from workflow_lib.workflow.engine.for_steps.error_tables import (
    VARIANT_COLUMNS,
    all_errors,
    moved_errors,
    scored_in,
)
from workflow_lib.workflow.engine.task import Task


def run(task: Task) -> None:
    variant, is_plugin = task.params["variant"], bool(task.inputs("measured"))
    errors = all_errors(scored_in(task), variant)
    write_groups(task.folder / "sweep_errors.parquet", VARIANT_COLUMNS, errors)
    # Only a plugin's variants enter the leaderboard.
    moved = moved_errors(scored_in(task), variant) if is_plugin else ()
    write_groups(task.folder / "moved_errors.parquet", VARIANT_COLUMNS, moved)
