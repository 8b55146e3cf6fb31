"""A database's views as CSV files."""

from pathlib import Path

import duckdb
import pandas as pd

from workflow_lib.core.csv_export import append_csv
from workflow_lib.core.files import atomic
from workflow_lib.core.rows import Row
from workflow_lib.outputs.store.database import rows_of

_VIEWS = "SELECT view_name FROM duckdb_views() WHERE NOT internal AND view_name[1] <> '_' ORDER BY ALL"
_ROWS_AT_ONCE = 20_000
_ONLY_AS_FILES = ("minutes",)  # no page shows it, and it grows with the hours


def read_views(database: duckdb.DuckDBPyConnection) -> dict[str, list[Row]]:
    return {name: rows_of(database, f'FROM "{name}"') for (name,) in database.execute(_VIEWS).fetchall()}


def export_views(database: duckdb.DuckDBPyConnection, folder: Path) -> dict[str, list[Row]]:
    views: dict[str, list[Row]] = {}
    for (name,) in database.execute(_VIEWS).fetchall():
        result, path = database.execute(f'FROM "{name}"'), folder / f"{name}.csv"
        columns = [column[0] for column in result.description]
        views[name] = []
        with atomic(path) as partial:
            while rows := result.fetchmany(_ROWS_AT_ONCE):
                append_csv(partial, pd.DataFrame(rows, columns=columns, dtype=object))
                if name not in _ONLY_AS_FILES:
                    views[name] += [dict(zip(columns, row, strict=True)) for row in rows]
            if not partial.exists():
                append_csv(partial, pd.DataFrame(columns=columns))
    return views
