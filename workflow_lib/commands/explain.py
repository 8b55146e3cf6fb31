"""pulsefuse explain: a trace as text or JSON."""

import json
import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click

from workflow_lib.commands.labels import as_stored
from workflow_lib.core.errors import InputError
from workflow_lib.core.rows import Row
from workflow_lib.outputs.provenance.alterations import alterations
from workflow_lib.outputs.provenance.crate_check import unpacked
from workflow_lib.outputs.provenance.plugin_files import plugin_files
from workflow_lib.outputs.provenance.trace import table_names, trace
from workflow_lib.outputs.store.database import open_database, rows_of
from workflow_lib.outputs.store.earlier import home_of
from workflow_lib.outputs.store.layout import DATABASE

SHOWN_ROWS = 12
DEFAULT_TABLE = "errors"
EXAMPLE = "table_s1 noise=square level=60 method=KF variable=sbp reference=paper"
TRACKED_EXAMPLE = "vitals record=NAME time_s=60 method=ROBUST"


def parse_cell(words: Sequence[str]) -> tuple[str | None, dict[str, str]]:
    """A table, and values of its columns as `noise=square` or `--noise square`."""
    table, cell, rest = None, {}, iter(words)
    for word in rest:
        name, equals, value = word.removeprefix("--").partition("=")
        if equals or word.startswith("--"):
            if not equals and (value := next(rest, "")) == "":
                raise InputError(f"{word} needs a value")
            cell["segment_id" if name == "segment" else name.replace("-", "_")] = value
        elif table is None:
            table = word
        else:
            raise InputError(f"{word}: expected COLUMN=VALUE, as in {EXAMPLE}")
    table = cell.pop("table", table)
    return table and Path(table).name.removesuffix(".csv"), cell


def as_text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) <= 2**53:
        value = int(value)  # such as a seed
    if value is None:
        return ""
    text = f"{value:.6g}" if isinstance(value, float) else str(value)
    return text if text.isprintable() else repr(text)


def _table(title: str, rows: list[Row], shown: int = SHOWN_ROWS) -> Iterator[str]:
    if not rows:
        return
    yield f"\n{title} ({len(rows)})"
    names = list(dict.fromkeys(name for row in rows[:shown] for name in row))
    lines = [names, *([as_text(row.get(name)) for name in names] for row in rows[:shown])]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    yield from ("  " + "  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
    if len(rows) > shown:
        yield f"  and {len(rows) - shown} more; --json gives all"


def _describe(found: Row) -> Iterator[str]:
    run = found["run"]
    yield f"Made by pulsefuse {run['pulsefuse_version']}, commit {run['git_commit'] or 'unknown'}"
    if not found["complete"]:
        yield "There are too many rows to follow them all. Name more columns to narrow the cell."
    yield from _table(f"Rows of {found['table']}", found["rows"])
    for name, rows in found["rows_behind"].items():
        yield from _table(f"Computed from {name}", rows)
    yield from _table("Segments", found["segments"])
    if found["episodes"] is None:
        yield "\nThe episodes cannot be listed: work/inject is incomplete."
    yield from _table("Episodes", found["episodes"] or [])
    columns = ("job", "seed", "code_hash")
    yield from _table(
        "Jobs", [{name: job[name] for name in columns} for job in found["jobs"]], 3 * SHOWN_ROWS
    )
    yield "\nParameters"
    said = set()
    for job in found["jobs"]:
        for name, value in job["params"].items():
            if (line := f"{name}: {json.dumps(value)}") not in said and name not in (
                "unread",
                "labels",
                "conditions",
                "for_sweeps",
            ):
                said.add(line)
                yield f"  {job['rule']}  {line}"
    yield from _table("Files of plugins", found["plugin_files"], len(found["plugin_files"]))
    yield from _table("Source files", found["source_files"])


def without_nan(value: Any) -> Any:
    """JSON has no NaN."""
    if isinstance(value, dict):
        return {name: without_nan(each) for name, each in value.items()}
    if isinstance(value, list):
        return [without_nan(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _quoted_files(found: Row) -> list[str]:
    files = [
        *found.get("source_files", ()),
        *(file for job in found.get("jobs", ()) for file in job["outputs"]),
    ]
    return [f"tables/{found.get('table')}.csv", *(file["path"] for file in files)]


def explain(out: str, words: Sequence[str], as_json: bool) -> None:
    table, cell = parse_cell(words)
    with unpacked(Path(out)) as folder, open_database(folder / DATABASE) as database:
        is_tracked = "vitals" in table_names(database)
        if table or cell:
            table, cell = as_stored(database, table or ("vitals" if is_tracked else DEFAULT_TABLE), cell)
            found = trace(database, home_of(folder), table, cell)
            found["plugin_files"] = plugin_files(job["params"] for job in found["jobs"])
            lines = _describe(found)
        else:
            (run,) = rows_of(database, "SELECT * FROM run_summary, run")
            run |= {name: json.loads(run[name]) for name in ("config", "conditions", "notes")}
            found = {"run": run, "tables": [name for name in table_names(database) if name[0] != "_"]}
            facts = (f"{name}: {as_text(value)}" for name, value in run.items() if name != "config")
            usage = f"\nTo trace a cell: pulsefuse explain OUT {TRACKED_EXAMPLE if is_tracked else EXAMPLE}"
            lines = iter([*facts, f"\nTables: {', '.join(found['tables'])}", usage])
        found["warnings"] = alterations(folder, _quoted_files(found))
    warnings = [f"Warning: {each}." for each in found["warnings"]]
    click.echo(
        json.dumps(without_nan(found), indent=1, default=str) if as_json else "\n".join([*warnings, *lines])
    )
    for warning in warnings:  # again, since the first may have scrolled away
        click.echo(warning, err=True)
