"""Gather the tracked records in one DuckDB file."""

import os
from itertools import product

from workflow_lib.steps.building import new_database
from workflow_lib.steps.task import Task
from workflow_lib.store.database import fill_tables
from workflow_lib.store.layout import rule_of

# In the order of the files, since sorting days of seconds would take much and add nothing. A value is stored
# with the three decimals at most that `track` prints, and not as the nearest float32.
_APPEND = """INSERT INTO {table} BY NAME
    SELECT {columns} FROM read_parquet($files, union_by_name = true, hive_partitioning = false)"""
_DESCRIBE = "SELECT column_name, column_type FROM (DESCRIBE FROM read_parquet(?, union_by_name = true))"
_FILES_AT_ONCE = 500  # DuckDB keeps each one's metadata in memory
_UNREAD = "INSERT INTO records (record, patient, status, reason) VALUES (?, ?, ?, ?)"


def run(task: Task) -> None:
    folders = [folder for folder in task.inputs("jobs") if rule_of(folder) == "track"]
    with new_database(task, "cohort.sql") as database:
        fill_tables(database, folders, only=["records"])
        methods = task.params["config"]["methods"]
        database.execute(
            "INSERT INTO _shown_method VALUES (?)", ["ROBUST" if "ROBUST" in methods else methods[-1]]
        )
        for row in task.params["facts"]["unread"]:
            texts = (row[name] for name in ("record", "patient", "status", "reason"))
            database.execute(_UNREAD, [text.encode(errors="backslashreplace").decode() for text in texts])
        for table, first in product(("vitals", "heartbeats"), range(0, len(folders), _FILES_AT_ONCE)):
            own = folders[first : first + _FILES_AT_ONCE]
            files = [os.path.relpath(folder / f"{table}.parquet") for folder in own]
            columns = (
                f'round("{name}"::DOUBLE, 3) AS "{name}"' if kind == "FLOAT" else f'"{name}"'
                for name, kind in database.execute(_DESCRIBE, [files]).fetchall()
            )
            database.execute(_APPEND.format(table=table, columns=", ".join(columns)), {"files": files})
