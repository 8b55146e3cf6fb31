"""The views that the report shows."""

from duckdb import DuckDBPyConnection

from workflow_lib.paths import REPORTS


def create_views(database: DuckDBPyConnection, resamples: int, seed: int) -> None:
    for path in sorted((REPORTS / "views").glob("*.sql")):
        database.execute(path.read_text(encoding="utf-8"))
