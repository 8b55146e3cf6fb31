"""The page of one record of a cohort, from its source and the database's rows."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from duckdb import DuckDBPyConnection

from workflow_lib.core.spool import SpooledTable
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.outputs.report.track_page import write_track_page
from workflow_lib.outputs.report.track_values import ValueBins
from workflow_lib.outputs.store.database import rows_of

_VECTORS_AT_ONCE = 50  # of 2,048 rows


def _pieces(database: DuckDBPyConnection, query: str, record: str) -> Iterator[pd.DataFrame]:
    """At least one, which may be empty."""
    result = database.execute(f"{query} WHERE record = ?", [record])
    yield result.fetch_df_chunk(_VECTORS_AT_ONCE)
    while len(piece := result.fetch_df_chunk(_VECTORS_AT_ONCE)):
        yield piece


def write_record_page(database: DuckDBPyConnection, recording: Recording, path: Path) -> None:
    name = recording.name.encode(errors="backslashreplace").decode()
    (record,) = rows_of(database, "FROM records WHERE record = ?", [name])
    values = ValueBins(max(1, recording.duration_s))
    for piece in _pieces(database, "SELECT * EXCLUDE (record, clock) FROM vitals", name):
        values.add(piece)
    # An earlier release's database lacks some tables.
    tables = {row["table_name"] for row in rows_of(database, "SELECT table_name FROM duckdb_tables()")}
    if "line_states" in tables:
        values.add_line_states(
            database.execute("FROM line_states WHERE record = ? ORDER BY start_s", [name]).df()
        )
    exclusions = rows_of(database, "FROM exclusions WHERE record = ?", [name]) if "excluded" in tables else []
    with SpooledTable() as heartbeats:
        for piece in _pieces(database, "SELECT time_s, confidence FROM heartbeats", name):
            heartbeats.append(piece)
        notes = [record["notes"]] if record["notes"] else []
        write_track_page(path, recording, values, pd.DataFrame(), notes, heartbeats, exclusions)
