"""The views of reports/sums: sums by patient, from which figures get their intervals by resampling."""

from contextlib import suppress

import duckdb

from workflow_lib.core.paths import REPORTS

# What a database of the other workflow, or of an earlier release, lacks.
ABSENT = (duckdb.CatalogException, duckdb.BinderException)


def define_sums(database: duckdb.DuckDBPyConnection, name: str) -> None:
    """They are temporary, so that a database which is only read can have them: all that its tables allow."""
    for statement in database.extract_statements((REPORTS / f"sums/{name}.sql").read_text(encoding="utf-8")):
        with suppress(*ABSENT):
            database.execute(statement)
