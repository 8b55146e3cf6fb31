"""From a cell of a report table to the rows, segments, episodes, jobs and files behind it."""

import difflib
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import duckdb
import pyarrow.parquet as pq
from pyarrow import ArrowException

from workflow_lib.core.errors import InputError
from workflow_lib.core.rows import Row
from workflow_lib.core.signals import FS_HZ
from workflow_lib.outputs.store.database import rows_of
from workflow_lib.outputs.store.layout import split_work_path

Database = duckdb.DuckDBPyConnection
MAX_ROWS = 200_000
_NUMBERS = ("INTEGER", "BIGINT", "HUGEINT", "DOUBLE", "FLOAT")
# Tables that a view joins only to learn a segment's record, or a record's patient.
_LOOKUPS = ("segments", "records", "run", "_shown_method", "_thresholds")
# Tables that are filled from another one.
_MADE_FROM = {
    "kf_differences": ["errors", "yardstick_errors"],
    "leaderboard_figures": ["errors", "yardstick_errors", "moved_errors"],
    "cell_results": ["errors", "quality", "abnormality_sensitivity"],
    "selection_alternatives": ["records"],
    "_minutes": ["vitals"],
    "_burden": ["vitals"],
    "_episodes": ["vitals"],
}
# Columns that mean the same in a view and in the tables under it.
_KEYS = {
    *(
        "segment_id",
        "record",
        "patient",
        "noise",
        "level",
        "method",
        "source",
        "variable",
        "reference",
        "variant",
    ),
    *("sqi_from", "type", "criterion", "threshold", "scale", "estimator", "detector", "family", "probe"),
    *("without", "scenario", "truth", "named", "status", "outcome", "time_s", "claim"),
    *("event", "artifact"),
    *("sqi_reading", "kalman_update"),
}
# What a view calls the sum over all values of a key.
_TOTALS = (("noise", "all"), ("type", "both"))


def table_names(database: Database) -> dict[str, str | None]:
    """Each table and view, a view with its SQL."""
    query = """SELECT table_name, NULL FROM duckdb_tables()
        UNION ALL SELECT view_name, sql FROM duckdb_views() WHERE NOT internal ORDER BY 1"""
    return dict(database.execute(query).fetchall())


def quoted_name(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def column_types(database: Database, table: str) -> dict[str, str]:
    return {name: kind for name, kind, *_ in database.execute(f"DESCRIBE {quoted_name(table)}").fetchall()}


def _select(database: Database, table: str, cell: Mapping[str, str]) -> tuple[str, list[Any]]:
    """A query for the rows that match. Names come from the database and values are bound."""
    columns, tests = column_types(database, table), ["true"]
    values: list[Any] = []
    for name, value in cell.items():
        if name not in columns:
            raise InputError(f"{table} has no column {name}; it has {', '.join(columns)}")
        try:
            values.append(float(value.replace("−", "-")) if columns[name] in _NUMBERS else value)
        except ValueError:
            raise InputError(f"{name} is a number, and cannot be {value!r}") from None
        tests.append(f"{quoted_name(name)}::{'DOUBLE' if columns[name] in _NUMBERS else 'TEXT'} = ?")
    return f"FROM {quoted_name(table)} WHERE {' AND '.join(tests)}", values


def _named_tables(node: Any) -> Iterator[str]:
    """The tables and views that a parsed query names."""
    if isinstance(node, dict):
        if node.get("type") == "BASE_TABLE":
            yield node["table_name"]
        yield from _named_tables(list(node.values()))
    elif isinstance(node, list):
        for child in node:
            yield from _named_tables(child)


def _tables_under(database: Database, name: str, tables: Mapping[str, str | None]) -> list[str]:
    if (sql := tables[name]) is None:
        return _MADE_FROM.get(name, [name])
    query = sql.partition(" AS ")[2]  # after CREATE VIEW and its name
    ((parsed,),) = database.execute("SELECT json_serialize_sql(?)", [query]).fetchall()
    named = (other for other in dict.fromkeys(_named_tables(json.loads(parsed))) if other in tables)
    return list(dict.fromkeys(each for other in named for each in _tables_under(database, other, tables)))


def _data_tables(database: Database, table: str, cell: Mapping[str, str]) -> list[str]:
    under = _tables_under(database, table, table_names(database))
    if "claim_results" in under:
        query, values = _select(database, table, cell)
        found = rows_of(
            database, f"SELECT tables FROM claim_results WHERE claim IN (SELECT claim {query})", values
        )
        under += [name for row in found if row["tables"] for name in row["tables"].split(",")]
    return [name for name in dict.fromkeys(under) if name not in _LOOKUPS] or under


def _base_rows(
    database: Database, table: str, cell: Mapping[str, str], shared: Mapping[str, str]
) -> list[Row]:
    """The rows of a table under the view. `shared` are the keys that all the view's chosen rows have."""
    columns = column_types(database, table)
    keys = {name: value for name, value in shared.items() if name in columns and (name, value) not in _TOTALS}
    query, values = _select(database, table, keys)
    if "held out" in (cell.get("patients"), cell.get("subset")) and {"segment_id", "record"} & columns.keys():
        key, subsets = (
            ("segment_id", "_segment_subsets") if "segment_id" in columns else ("record", "_subsets")
        )
        query += f" AND {key} IN (SELECT {key} FROM {subsets} WHERE patients = 'held out')"
    if "artifacts" in cell and "noise" in columns:
        query += " AND noise IN (SELECT noise FROM artifact_groups WHERE artifacts = ?)"
        values.append(cell["artifacts"])
    if cell.get("part", "all") != "all" and "segment_id" in columns:
        in_part = "SELECT segment_id FROM segments JOIN record_parts USING (record) WHERE part = ?"
        query += f" AND segment_id IN ({in_part})"
        values.append(cell["part"])
    if "patient" in shared and table == "vitals":
        query += " AND record IN (SELECT record FROM records WHERE patient = ?)"
        values.append(shared["patient"])
    if "minute" in cell and table == "vitals":
        query, values = f"{query} AND time_s // 60 = ?", [*values, float(cell["minute"])]
    if cell.get("subset") == "with ABP" and "has_abp" in columns:
        query += " AND has_abp"
    return rows_of(database, f"{query} ORDER BY ALL LIMIT {MAX_ROWS}", values)


def _concerns(params: Row, keys: Mapping[str, str]) -> bool:
    """Whether a job may have worked on the cell, as far as its parameters tell."""
    noise = keys.get("noise")
    if noise not in (None, "all") and params.get("noise") not in (
        None,
        "clean",
        noise,
        *str(noise).split("+"),
    ):
        return False
    return all(params.get(key) in (None, keys[key]) for key in ("method", "variant") if key in keys)


def jobs_for_sweeps(database: Database) -> set[str]:
    """The jobs that only the variants of a sweep draw on."""
    query = "SELECT unnest(params->>'$.for_sweeps[*]') FROM jobs WHERE rule = 'aggregate'"
    return {job for (job,) in database.execute(query).fetchall()}


def _jobs(database: Database, tables: list[str], records: set[str], keys: Mapping[str, str]) -> list[Row]:
    """The jobs that wrote the rows, and all that those drew on."""
    jobs = {row["job"]: row for row in rows_of(database, "FROM jobs")}
    for job in jobs.values():
        job |= {
            name: json.loads(job[name]) for name in {"params", "code", "libraries", "attempts"} & job.keys()
        }
        job |= {"inputs": [], "outputs": []}
    for file in rows_of(database, "FROM job_files ORDER BY path"):
        jobs[file["job"]][f"{file['direction']}s"].append({"path": file["path"], "sha256": file["sha256"]})
    query = "SELECT job FROM job_records GROUP BY job HAVING NOT bool_or(list_contains(?::TEXT[], record))"
    foreign = {
        job
        for (job,) in database.execute(query, [sorted(records)]).fetchall()
        if jobs[job]["rule"] != "donors"
    }
    paths = {row["path"] for row in _source_files(database, records)}
    wanted = {f"{table}.parquet" for table in tables} | ({"segments.parquet"} if records else set())
    fill_no_table = jobs_for_sweeps(database)
    waiting = [
        name
        for name, job in jobs.items()
        if name not in fill_no_table
        and any(Path(file["path"]).name in wanted or file["path"] in paths for file in job["outputs"])
    ]
    found = set()
    while waiting:
        name = waiting.pop()
        if (
            name in jobs
            and name not in found
            and name not in foreign
            and _concerns(jobs[name]["params"], keys)
        ):
            found.add(name)
            waiting += [split_work_path(file["path"])[0] for file in jobs[name]["inputs"]]
    return [job for name, job in sorted(jobs.items(), key=lambda item: item[1]["started"]) if name in found]


def _source_files(database: Database, records: set[str]) -> list[Row]:
    return rows_of(
        database, "FROM source_files WHERE list_contains(?::TEXT[], record) ORDER BY ALL", [sorted(records)]
    )


def _episodes(out: Path, jobs: list[Row], segments: list[str], level: str | None) -> list[Row] | None:
    """None if the work files are gone or damaged."""
    episodes = []
    for job in (job for job in jobs if job["rule"] == "inject" and segments):
        if not (path := out / job["job"] / "episodes.parquet").is_file():
            return None
        filters: list[Any] = [("segment_id", "in", segments)]
        if level is not None and "+" not in job["name"]:  # with both signals corrupted, the level is the SNR
            filters.append(("level", "=", float(level)))
        try:
            table = pq.read_table(path, filters=filters)
        except (OSError, ArrowException):
            return None
        for row in table.to_pylist():
            times = {
                "start_s": row.pop("start_sample") / FS_HZ,
                "duration_s": row.pop("length_samples") / FS_HZ,
            }
            episodes.append(
                {"segment_id": row.pop("segment_id"), "noise": job["params"]["noise"], **times, **row}
            )
    return episodes


def trace(database: Database, out: Path, table: str, cell: Mapping[str, str]) -> Row:
    tables = table_names(database)
    if table not in tables:
        close = difflib.get_close_matches(table, tables, 1)
        raise InputError(f"{out}: no table {table}" + (f"; did you mean {close[0]}?" if close else ""))
    query, values = _select(database, table, cell)
    if not (rows := rows_of(database, f"{query} LIMIT {MAX_ROWS}", values)):
        raise InputError(
            f"{out}: no row of {table} has " + (" ".join(f"{k}={v}" for k, v in cell.items()) or "data")
        )
    shared = {
        name: str(value)
        for name, value in rows[0].items()
        if name in _KEYS and value is not None and all(row[name] == value for row in rows)
    }
    if table == "hypotension_episodes":  # one may go on in the patient's next file
        shared.pop("record", None)
    names = _data_tables(database, table, cell)
    behind = {name: rows if name == table else _base_rows(database, name, cell, shared) for name in names}
    flat = [row for own in behind.values() for row in own]
    ids = sorted({row["segment_id"] for row in flat if "segment_id" in row})
    query = "FROM segments WHERE list_contains(?::TEXT[], segment_id) ORDER BY ALL"
    segments = rows_of(database, query, [ids]) if ids else []
    if ids and "variant" in shared and "sweep_segments" in tables:
        query = "FROM sweep_segments WHERE variant = ? AND list_contains(?::TEXT[], segment_id) ORDER BY ALL"
        segments = rows_of(database, query, [shared["variant"], ids]) or segments
    records = {row["record"] for row in (*flat, *segments) if "record" in row}
    jobs = _jobs(database, names, records, shared)
    # Files that continue one another are tracked as one, so each bears on the values of all.
    tracks = [job["job"] for job in jobs if job["rule"] == "track"]
    query = "SELECT record FROM job_records WHERE list_contains(?::TEXT[], job)"
    records |= {record for (record,) in database.execute(query, [tracks]).fetchall()}
    noise_records = {job["params"]["noise"] for job in jobs if job["rule"] == "noise"}
    donors = {row["record"] for row in rows_of(database, "FROM job_records WHERE job LIKE 'work/donors/%'")}
    noise_records |= donors if any(job["rule"] == "donors" for job in jobs) else set()
    (run,) = rows_of(database, "SELECT pulsefuse_version, git_commit, python, source FROM run")
    return {
        "table": table,
        "cell": dict(cell),
        "sql": tables[table],
        "rows": rows,
        "rows_behind": {name: own for name, own in behind.items() if name != table},
        "complete": all(len(own) < MAX_ROWS for own in (rows, *behind.values())),
        "segments": segments,
        # Without one noise there would be millions.
        "episodes": _episodes(out, jobs, ids, shared.get("level")) if "noise" in shared else [],
        "jobs": jobs,
        "source_files": _source_files(database, records | noise_records),
        "run": run,
    }
