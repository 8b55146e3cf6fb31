"""What differs between two runs: settings, code, libraries, inputs, cohorts and tables."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import Any

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection as Database

from workflow_lib.config.load import PATH_KEYS, flatten
from workflow_lib.core.files import digest
from workflow_lib.core.rows import Row
from workflow_lib.outputs.provenance.plugin_files import files_of_plugin
from workflow_lib.outputs.provenance.trace import column_types, quoted_name, table_names
from workflow_lib.outputs.store.database import rows_of

EQUAL, CLOSE, DIFFERENT = "equal", "equal to the stored precision", "different"
# These say when, where and how a run took place.
_PROVENANCE = {"run", "packages", "source_files", "jobs", "job_files", "job_records"}
# Another kind of processor can move the last of the 13 bits that are stored of a value.
_ABSOLUTE_TOLERANCE, _RELATIVE_TOLERANCE = 0.02, 1e-4
_BATCH_ROWS = 100_000


def _facts(database: Database) -> dict[str, Row]:
    (run,) = rows_of(database, "FROM run")
    # Where files lie is no setting. What they hold is among the inputs.
    settings = {key: value for key, value in flatten(json.loads(run["config"])).items() if key != "out"}
    settings |= {
        key: settings[key] and "given"
        for key in settings.keys() & PATH_KEYS
        if "://" not in str(settings[key])
    }
    code, libraries = (
        {"commit": run["git_commit"], "version": run["pulsefuse_version"]},
        {"Python": run["python"]},
    )
    for modules, versions in database.execute(
        "SELECT DISTINCT code, libraries FROM jobs ORDER BY ALL"
    ).fetchall():
        code |= {f"{name.replace('.', '/')}.py": sha256[:12] for name, sha256 in json.loads(modules).items()}
        libraries |= json.loads(versions)
    files: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for record, path, sha256 in database.execute("SELECT record, path, sha256 FROM source_files").fetchall():
        files[f"record {record}"] += [(PurePath(path).suffix, sha256)] if sha256 else []
    inputs = {name: digest(sorted(own))[:12] for name, own in files.items()}
    labels: dict[str, list[tuple[str, Any]]] = defaultdict(list)
    plugins: dict[str, dict[str, str]] = defaultdict(dict)
    for rule, text in database.execute("SELECT rule, params FROM jobs").fetchall():
        params = json.loads(text)
        code |= {f"reports/{name}": sha256[:12] for name, sha256 in params.get("files", {}).items()}
        for name, plugin in params.get("plugins", {}).items():
            plugins[name] |= files_of_plugin(plugin)
        inputs |= {rule.replace("_", " "): params["sha256"][:12]} if "sha256" in params else {}
        labels[f"labels for {rule}"] += [each for each in params.get("labels", {}).items() if each[1]]
    inputs |= {name: digest(dict(own))[:12] for name, own in labels.items() if own}
    return {"settings": settings, "code": code, "libraries": libraries, "inputs": inputs, "plugins": plugins}


def _changed(before: Mapping[str, Any], after: Mapping[str, Any], is_whole: bool) -> list[Row]:
    """A run lists only the code and libraries of its own jobs, so there an absence means nothing."""
    names = before.keys() | after.keys() if is_whole else before.keys() & after.keys()
    return [
        {"name": name, "before": before.get(name), "after": after.get(name)}
        for name in sorted(names, key=lambda name: (name != "commit", name))
        if before.get(name) != after.get(name)
    ]


def _changed_plugins(before: Row, after: Row) -> Iterator[Row]:
    """Of a plugin that both runs have, a file that only one has counts too."""
    for plugin in sorted(before.keys() & after.keys()):
        old, new = (
            {f"{file} of the plugin {plugin}": sha256[:12] for file, sha256 in run[plugin].items()}
            for run in (before, after)
        )
        yield from _changed(old, new, is_whole=True)


def causes(before: Database, after: Database) -> dict[str, list[Row]]:
    old, new = _facts(before), _facts(after)
    plugins = list(_changed_plugins(old.pop("plugins"), new.pop("plugins")))
    changes = {kind: _changed(old[kind], new[kind], kind in ("settings", "inputs")) for kind in old}
    return changes | {"code": plugins + changes["code"]}


def cohort_differences(before: Database, after: Database, inputs: list[Row]) -> list[str]:
    """In sentences; none if the cohorts are the same."""
    said = []
    for noun, table, columns in (
        ("patients", "records", "patient"),
        ("records that are used", "records", "record"),
        ("clean segments", "segments", "segment_id, duration_s"),
    ):
        if table in table_names(before) and table in table_names(after):
            query = f"SELECT {columns} FROM {table}" + (
                " WHERE status = 'used'" if columns == "record" else ""
            )
            old, new = (set(each.execute(query).fetchall()) for each in (before, after))
            if old != new:
                said.append(f"{noun}: {len(old):,} before and {len(new):,} after, {len(old & new):,} in both")
    if edited := sum(each["name"].startswith("record ") and all(each.values()) for each in inputs):
        said.append(f"records with the same name and other content: {edited:,}")
    return said


def _batch_state(old: pa.RecordBatch, new: pa.RecordBatch) -> str:
    state = EQUAL
    for one, other in zip(old.columns, new.columns, strict=True):
        if one.equals(other):
            continue
        if not (pa.types.is_floating(one.type) and pa.types.is_floating(other.type)):
            return DIFFERENT
        first, second = (each.to_numpy(zero_copy_only=False) for each in (one, other))
        if not np.allclose(first, second, _RELATIVE_TOLERANCE, _ABSOLUTE_TOLERANCE, equal_nan=True):
            return DIFFERENT
        state = state if np.array_equal(first, second, equal_nan=True) else CLOSE
    return state


def _table_state(before: Database, after: Database, table: str) -> str:
    """In batches, since a table may outgrow the memory. Rows are stored in an order that their values fix."""
    columns, source = column_types(before, table), f"FROM {quoted_name(table)}"
    counts = {each.execute(f"SELECT count(*) {source}").fetchone() for each in (before, after)}
    if len(counts) > 1 or not columns.keys() <= column_types(after, table).keys():
        return DIFFERENT
    query = f"SELECT {', '.join(map(quoted_name, columns))} {source}"
    readers = (each.cursor().sql(query).to_arrow_reader(_BATCH_ROWS) for each in (before, after))
    states = {_batch_state(*pair) for pair in zip(*readers, strict=True)}
    return next((state for state in (DIFFERENT, CLOSE) if state in states), EQUAL)


def compared_tables(before: Database, after: Database) -> dict[str, str]:
    """For each table of results in `before`, how `after` has it. A later release may have further columns."""
    present = table_names(after)
    return {
        name: _table_state(before, after, name) if name in present else DIFFERENT
        for name, sql in table_names(before).items()
        if sql is None and name not in _PROVENANCE and not name.startswith(("published_", "_"))
    }
