"""Gather every job's tables, and the record of how they were made, in one DuckDB file."""

from workflow_lib.core.paths import REPORTS
from workflow_lib.outputs.report.views import create_views
from workflow_lib.outputs.store.database import fill_tables
from workflow_lib.workflow.engine.for_steps.building import new_database
from workflow_lib.workflow.engine.task import Task

_LIST_PLUGINS = """INSERT INTO plugins
    SELECT DISTINCT
        json_keys(params, 'plugins')[1], replace(rule, 'plugin_', ''), (params->>'$.plugins.*.function')[1],
        (params->>'$.plugins.*.sha256')[1], (params->>'$.plugins.*.version')[1]
    FROM jobs WHERE rule IN ('plugin_method', 'plugin_artifact') ORDER BY ALL"""
# A plugin is scored for each variable that it gave a value of in any shard.
_DROP_UNANSWERED = """DELETE FROM {table} WHERE method || ' ' || variable IN (
    SELECT method || ' ' || variable FROM answers GROUP BY method, variable
    HAVING sum(answered_anywhere) = 0)"""


def run(task: Task) -> None:
    with new_database(task, "schema.sql") as database:
        for_sweeps = {task.out / folder for folder in task.params.get("for_sweeps", ())}
        fill_tables(database, [folder for folder in task.inputs("jobs") if folder not in for_sweeps])
        database.execute(_LIST_PLUGINS)
        for table in ("errors", "errors_by_quality", "sweep_errors", "moved_errors"):
            database.execute(_DROP_UNANSWERED.format(table=table))
        database.execute((REPORTS / "sums/shards.sql").read_text(encoding="utf-8"))
        create_views(database, task.params["resamples"], task.params["config"]["seed"])
