"""Gather the tracked records in one DuckDB file."""

import os
from itertools import product

from duckdb import DuckDBPyConnection

from workflow_lib.core.paths import REPORTS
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
_GROUPS = """SELECT min(first), max(last) FROM (
    SELECT min(rowid) AS first, max(rowid) AS last FROM vitals GROUP BY record
) GROUP BY first // 500000 ORDER BY 1"""
_UNREAD = "INSERT INTO records (record, patient, status, reason) VALUES (?, ?, ?, ?)"


def _summarise(database: DuckDBPyConnection) -> None:
    """A record's rows lie together in `vitals`, so a group of records is a range of rows."""
    statements = (REPORTS / "cohort_summaries.sql").read_text(encoding="utf-8")
    database.execute("SET memory_limit = '300MB'")  # beyond it, a long record's rows go to disk
    for first, last in database.execute(_GROUPS).fetchall():
        database.execute(
            f"CREATE TEMP VIEW _seconds AS FROM vitals "
            f"WHERE rowid BETWEEN {first} AND {last} AND method = (FROM _shown_method)"
        )
        database.execute(f"{statements} DROP VIEW _seconds")


def run(task: Task) -> None:
    folders = [folder for folder in task.inputs("jobs") if rule_of(folder) == "track"]
    with new_database(task, "cohort.sql") as database:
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
            database.execute(_UNREAD, [text.encode(errors="backslashreplace").decode() for text in texts])
        for table, first in product(_LONG_TABLES, range(0, len(folders), _FILES_AT_ONCE)):
            paths = (folder / f"{table}.parquet" for folder in folders[first : first + _FILES_AT_ONCE])
            if not (files := [os.path.relpath(path) for path in paths if path.exists()]):
                continue  # an earlier release's jobs wrote fewer tables
            columns = (
                f'round("{name}"::DOUBLE, 3) AS "{name}"' if kind == "FLOAT" else f'"{name}"'
                for name, kind in database.execute(_DESCRIBE, [files]).fetchall()
            )
            database.execute(_APPEND.format(table=table, columns=", ".join(columns)), {"files": files})
        _summarise(database)
