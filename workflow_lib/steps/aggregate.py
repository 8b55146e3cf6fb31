"""Gather every job's tables, and the record of how they were made, in one DuckDB file."""

from workflow_lib.report.views import create_views
from workflow_lib.steps.building import new_database
from workflow_lib.steps.task import Task
from workflow_lib.store.database import fill_tables


def run(task: Task) -> None:
    with new_database(task, "schema.sql") as database:
        for_sweeps = {task.out / folder for folder in task.params.get("for_sweeps", ())}
        fill_tables(database, [folder for folder in task.inputs("jobs") if folder not in for_sweeps])
        create_views(database, task.params["resamples"], task.params["config"]["seed"])
