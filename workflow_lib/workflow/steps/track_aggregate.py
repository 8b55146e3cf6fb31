"""Gather the tracked records in one DuckDB file."""

import os
from itertools import product
from pathlib import Path

import pyarrow as pa
from duckdb import DuckDBPyConnection

from workflow_lib.core.files import read_json
from workflow_lib.core.paths import REPORTS
from workflow_lib.core.text import as_text
from workflow_lib.outputs.store.database import fill_tables
from workflow_lib.outputs.store.layout import rule_of
from workflow_lib.workflow.engine.for_steps.building import new_database
from workflow_lib.workflow.engine.task import Task

# In the order of the files, since sorting days of seconds would take much and add nothing. A value is stored
# with the three decimals at most that `track` prints, and not as the nearest float32.
_APPEND = """INSERT INTO {table} BY NAME
    SELECT {columns} FROM read_parquet($files, union_by_name = true, hive_partitioning = false)"""
_DESCRIBE = "SELECT column_name, column_type FROM (DESCRIBE FROM read_parquet(?, union_by_name = true))"
_LONG_TABLES = ("vitals", "heartbeats", "pulses", "line_states")
_FILES_AT_ONCE = 500  # DuckDB keeps each one's metadata in memory
# Whole timelines, with the range of rows that holds them.
_GROUPS = """SELECT list(timeline), min(first), max(last) FROM (
    SELECT timeline, min(first) AS first, max(last) AS last
    FROM (SELECT record, min(rowid) AS first, max(rowid) AS last FROM vitals GROUP BY record)
    JOIN records USING (record) GROUP BY timeline
) GROUP BY first // 500000 ORDER BY 2"""
_UNREAD = "INSERT INTO records (record, patient, status, reason) VALUES (?, ?, ?, ?)"
_PLACE = """UPDATE records SET
    timeline = places.timeline, timeline_s = places.timeline_s,
    notes = nullif(concat_ws(' ', nullif(places.notes, ''), records.notes), '')
FROM places WHERE records.record = places.record"""


def _place(database: DuckDBPyConnection, folders: list[Path]) -> None:
    """A record that has no place among its patient's others is a timeline of its own."""
    database.execute("UPDATE records SET timeline = record, timeline_s = 0 WHERE status = 'used'")
    rows = [
        {
            "record": as_text(name),
            "timeline": as_text(place.get("timeline", name)),
            "timeline_s": place.get("timeline_s", 0),
            "notes": as_text(" ".join(place["notes"])),
        }
        for folder in folders
        for name, place in read_json(folder / "places.json").items()
    ]
    if rows:
        database.register("places", pa.Table.from_pylist(rows))
        database.execute(_PLACE)
        database.unregister("places")


def _summarise(database: DuckDBPyConnection) -> None:
    statements = (REPORTS / "cohort_summaries.sql").read_text(encoding="utf-8")
    for timelines, first, last in database.execute(_GROUPS).fetchall():
        database.execute(
            "CREATE TEMP TABLE _group AS FROM records WHERE list_contains(?::TEXT[], timeline)", [timelines]
        )
        database.execute(
            f"CREATE TEMP VIEW _seconds AS FROM vitals WHERE rowid BETWEEN {first} AND {last} "
            "AND method = (FROM _shown_method) AND record IN (SELECT record FROM _group)"
        )
        database.execute(f"{statements} DROP VIEW _seconds; DROP TABLE _group")


def run(task: Task) -> None:
    folders, timelines = (
        [folder for folder in task.inputs("jobs") if rule_of(folder) == rule]
        for rule in ("track", "timelines")
    )
    with new_database(task, "cohort.sql") as database:
        database.execute("SET memory_limit = '300MB'")  # beyond it, a long record's rows go to disk
        fill_tables(database, folders, only=["records", "excluded"])
        methods = task.params["config"]["methods"]
        database.execute(
            "INSERT INTO _shown_method VALUES (?)", ["ROBUST" if "ROBUST" in methods else methods[-1]]
        )
        settings = task.params["config"]["hypotension"]
        rows = [(each, settings["min_episode_s"]) for each in settings["thresholds_mmhg"]]
        database.executemany("INSERT INTO _thresholds VALUES (?, ?)", rows)
        for row in task.params["facts"]["unread"]:
            texts = (row[name] for name in ("record", "patient", "status", "reason"))
            database.execute(_UNREAD, list(map(as_text, texts)))
        for table, first in product(_LONG_TABLES, range(0, len(folders), _FILES_AT_ONCE)):
            paths = (folder / f"{table}.parquet" for folder in folders[first : first + _FILES_AT_ONCE])
            if not (files := [os.path.relpath(path) for path in paths if path.exists()]):
                continue  # an earlier release's jobs wrote fewer tables
            columns = (
                f'round("{name}"::DOUBLE, 3) AS "{name}"' if kind == "FLOAT" else f'"{name}"'
                for name, kind in database.execute(_DESCRIBE, [files]).fetchall()
            )
            database.execute(_APPEND.format(table=table, columns=", ".join(columns)), {"files": files})
        _place(database, timelines)
        _summarise(database)
