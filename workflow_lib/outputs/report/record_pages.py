"""The page of one record of a cohort, from its source and the database's rows."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from duckdb import DuckDBPyConnection

from workflow_lib.core.spool import SpooledTable
from workflow_lib.core.text import as_text
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.outputs.report.track_page import write_track_page
from workflow_lib.outputs.report.track_values import LABELS, QUALITIES, VARIABLES, ValueBins
from workflow_lib.outputs.store.database import rows_of

_VECTORS_AT_ONCE = 50  # of 2,048 rows
# Texts are slow to fetch, so those that the page would not show stay behind. The columns are chosen by
# patterns, since an earlier release's table lacks some.
_VITALS = f"""SELECT
    method, COLUMNS('^(time_s|({"|".join(VARIABLES | QUALITIES)})(_lo|_hi)?|.*trusted)$'),
    nullif(nullif(COLUMNS('^(event|reason|{"|".join(LABELS)})$'), ''), 'clean')
FROM vitals"""


def _pieces(database: DuckDBPyConnection, query: str, record: str, span_s: range) -> Iterator[pd.DataFrame]:
    """At least one, which may be empty."""
    where = "WHERE record = ? AND time_s >= ? AND time_s < ?"
    result = database.execute(f"{query} {where}", [record, span_s.start, span_s.stop])
    yield result.fetch_df_chunk(_VECTORS_AT_ONCE)
    while len(piece := result.fetch_df_chunk(_VECTORS_AT_ONCE)):
        yield piece


def write_record_page(
    database: DuckDBPyConnection, recording: Recording, path: Path, span_s: range | None = None
) -> None:
    """Of the whole record, or of those seconds."""
    name = as_text(recording.name)
    (record,) = rows_of(database, "FROM records WHERE record = ?", [name])
    span_s = span_s or range(max(1, recording.duration_s))
    values = ValueBins(len(span_s), span_s.start)
    for piece in _pieces(database, _VITALS, name, span_s):
        values.add(piece)
    # An earlier release's database lacks some tables.
    tables = {row["table_name"] for row in rows_of(database, "SELECT table_name FROM duckdb_tables()")}
    if "line_states" in tables:
        values.add_line_states(
            database.execute("FROM line_states WHERE record = ? ORDER BY start_s", [name]).df()
        )
    exclusions = rows_of(database, "FROM exclusions WHERE record = ?", [name]) if "excluded" in tables else []
    with SpooledTable() as heartbeats:
        for piece in _pieces(database, "SELECT time_s, confidence FROM heartbeats", name, span_s):
            heartbeats.append(piece)
        notes = [record["notes"]] if record["notes"] else []
        write_track_page(path, recording, values, pd.DataFrame(), notes, heartbeats, exclusions)
