"""The errors of the yardsticks on one shard, apart from the methods'."""

from functools import partial

from workflow_lib.outputs.store.tables import write_groups
from workflow_lib.workflow.engine.for_steps import error_tables as tables
from workflow_lib.workflow.engine.for_steps.worst_episode import write_worst_episodes
from workflow_lib.workflow.engine.task import Task


def run(task: Task) -> None:
    scored = partial(tables.scored_in, task)
    write_groups(task.folder / "yardstick_errors.parquet", tables.ERROR_COLUMNS, tables.all_errors(scored()))
    write_groups(task.folder / "moved_errors.parquet", tables.VARIANT_COLUMNS, tables.moved_errors(scored()))
    tables.write_agreement_bins(task.folder, scored())
    write_worst_episodes(task, scored())
