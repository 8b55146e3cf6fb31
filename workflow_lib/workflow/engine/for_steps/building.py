"""The start and the end of every results database."""

from collections.abc import Iterator
from contextlib import contextmanager

from duckdb import DuckDBPyConnection

from workflow_lib.core.paths import REPORTS
from workflow_lib.outputs.store.database import changing, fill_tables
from workflow_lib.outputs.store.layout import DATABASE
from workflow_lib.workflow.engine.for_steps.run_tables import write_provenance_tables
from workflow_lib.workflow.engine.task import Task


@contextmanager
def new_database(task: Task, schema: str) -> Iterator[DuckDBPyConnection]:
    """With the empty tables of a file in reports/, and its provenance. It appears once the block succeeds."""
    with task.scratch() as scratch:
        write_provenance_tables(task, scratch)
        with changing(scratch / DATABASE) as database:
            for name in ("provenance.sql", schema):
                database.execute((REPORTS / name).read_text(encoding="utf-8"))
            fill_tables(database, [scratch])
            yield database
        (scratch / DATABASE).replace(task.folder / DATABASE)
