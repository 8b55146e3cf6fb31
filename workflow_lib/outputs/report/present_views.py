"""A study's database with this release's views, whichever release wrote it."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from workflow_lib.core.paths import REPORTS
from workflow_lib.outputs.report.views import COMPUTED_TABLES, create_views
from workflow_lib.outputs.store.database import open_database

_TABLES = "SELECT table_name FROM duckdb_tables()"


@contextmanager
def with_present_views(file: Path, resamples: int) -> Iterator[duckdb.DuckDBPyConnection]:
    """The file stays as it is: an earlier release's tables are copied into memory."""
    with open_database(file) as stored:
        tables = {name for (name,) in stored.execute(_TABLES).fetchall()}
        if tables >= set(COMPUTED_TABLES):
            yield stored
            return
        with duckdb.connect() as database:
            for name in ("provenance.sql", "schema.sql"):
                database.execute((REPORTS / name).read_text(encoding="utf-8"))
            present = {name for (name,) in database.execute(_TABLES).fetchall()}
            for name in sorted(present & tables - set(COMPUTED_TABLES)):
                database.register("_stored", stored.sql(f'FROM "{name}"').to_arrow_table())
                database.execute(f'INSERT INTO "{name}" BY NAME FROM _stored')
            database.unregister("_stored")
            ((config,),) = database.execute("SELECT config FROM run").fetchall()
            create_views(database, resamples, json.loads(config)["seed"])
            yield database
