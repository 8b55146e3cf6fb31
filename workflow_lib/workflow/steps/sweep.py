"""One method's errors on one shard, with one variant of the swept settings."""

from workflow_lib.outputs.store.scored import scored_by
from workflow_lib.outputs.store.tables import write_groups
from workflow_lib.workflow.engine.for_steps.error_tables import VARIANT_COLUMNS, all_errors, moved_errors
from workflow_lib.workflow.engine.task import Task


def run(task: Task) -> None:
    for name, errors in (("sweep_errors", all_errors), ("moved_errors", moved_errors)):
        groups = errors(scored_by(task.out, task.recipe), task.params["variant"])
        write_groups(task.folder / f"{name}.parquet", VARIANT_COLUMNS, groups)
