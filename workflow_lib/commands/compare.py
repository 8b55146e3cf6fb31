"""pulsefuse compare: what differs between two runs, and what moved with it."""

import json
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

import click

from workflow_lib.commands.explain import as_text, without_nan
from workflow_lib.core.errors import InputError
from workflow_lib.core.files import write_text
from workflow_lib.core.rows import Row
from workflow_lib.outputs.provenance.alterations import alterations
from workflow_lib.outputs.provenance.crate_check import unpacked
from workflow_lib.outputs.provenance.differences import EQUAL, causes, cohort_differences, compared_tables
from workflow_lib.outputs.provenance.trace import table_names
from workflow_lib.outputs.report.comparison_page import (
    amount,
    change_in_words,
    comparison_page,
    value_in_words,
)
from workflow_lib.outputs.report.moved import CLAIMS, moved_figures, moved_verdicts
from workflow_lib.outputs.store.database import open_database
from workflow_lib.outputs.store.earlier import earlier_runs
from workflow_lib.outputs.store.layout import DATABASE

_SHOWN = 5


def _compared(before: Path, after: Path) -> Row:
    with ExitStack() as stack:
        folders = {path: stack.enter_context(unpacked(path)) for path in (before, after)}
        old, new = (stack.enter_context(open_database(folders[path] / DATABASE)) for path in (before, after))
        if ("vitals" in table_names(old)) != ("vitals" in table_names(new)):
            raise InputError(f"{after} and {before}: one is a study and the other a tracked folder")
        warnings = [f"{path}: {each}." for path, folder in folders.items() for each in alterations(folder)]
        found = causes(old, new)
        if cohorts := cohort_differences(old, new, found["inputs"]):
            warnings.append(f"The cohorts differ, and every change includes that ({'; '.join(cohorts)}).")
        data = dict.fromkeys(
            each.execute("SELECT data FROM run_summary").fetchall()[0][0] for each in (old, new)
        )
        figures = moved_figures(old, new)
        return {
            "before": str(before),
            "after": str(after),
            "data": f"{', then '.join(data)} records",
            "warnings": warnings,
            "causes": found,
            "tables": [name for name, state in compared_tables(old, new).items() if state != EQUAL],
            "verdicts": moved_verdicts(old, new, figures.get(CLAIMS, [])),
            "figures": figures,
        }


def _listed(title: str, lines: list[str]) -> Iterator[str]:
    yield f"{title}:"
    yield from (f"  {as_text(line)}" for line in lines[:_SHOWN])
    if len(lines) > _SHOWN:
        yield f"  and {len(lines) - _SHOWN:,} more"


def _step(row: Row) -> str:
    moved = f", by {change_in_words(row['figure'])}" if row.get("figure") else ""
    return f"{row['name']}: {value_in_words(row['before'])} → {value_in_words(row['after'])}{moved}"


def _in_words(found: Row) -> Iterator[str]:
    yield f"From {found['before']} to {found['after']}; {found['data']}."
    yield from (f"Warning: {each}" for each in found["warnings"])
    for kind, rows in found["causes"].items():
        yield from (
            _listed(kind.capitalize(), list(map(_step, rows)))
            if rows
            else [f"{kind.capitalize()}: the same."]
        )
    yield (
        f"Tables that differ: {', '.join(found['tables'])}."
        if found["tables"]
        else "All tables of results are equal."
    )
    yield from (
        _listed("\nVerdicts", list(map(_step, found["verdicts"])))
        if found["verdicts"]
        else ["No verdict moved."]
    )
    if found["figures"]:
        yield "\nThe largest changes, each with a 95 % interval that is paired by patient."
    for title, rows in found["figures"].items():
        steps = [
            f"{row['figure']}: {amount(row['before'])} → {amount(row['after'])}, {change_in_words(row)}"
            for row in rows
        ]
        yield from _listed(title, steps)


def compare(out: Path, other: Path | None, page: Path | None, as_json: bool) -> None:
    if other is None:
        if not (kept := earlier_runs(out)):
            raise InputError(
                f"{out}: keeps no earlier run; name the results folder or crate to compare it with"
            )
        other = kept[-1]
    page = page or Path(f"{out.resolve()}.comparison.html")
    if page.is_dir() or (page.exists() and b'content="pulsefuse compare"' not in page.read_bytes()[:1000]):
        raise InputError(f"{page}: already exists, and is no comparison; choose another name with --to")
    found = _compared(other, out)
    click.echo(json.dumps(without_nan(found), indent=1) if as_json else "\n".join(_in_words(found)))
    write_text(page, comparison_page(found))
    click.echo(f"\nPage: {page}", err=as_json)
