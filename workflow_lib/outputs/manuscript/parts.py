"""All the parts of a manuscript, from a study's database."""

import json
import re
from dataclasses import asdict
from pathlib import Path

import pandas as pd
from duckdb import DuckDBPyConnection

from workflow_lib.config.load import flatten
from workflow_lib.config.model import Config
from workflow_lib.core.csv_export import append_csv
from workflow_lib.core.files import write_text
from workflow_lib.core.paths import REPORTS
from workflow_lib.core.rows import Row
from workflow_lib.outputs.manuscript import latex
from workflow_lib.outputs.manuscript.figures import write_figure, write_flow
from workflow_lib.outputs.report.captions import words
from workflow_lib.outputs.report.findings import Views
from workflow_lib.outputs.report.sections import sections_of
from workflow_lib.outputs.report.sources import databases_used
from workflow_lib.outputs.report.summary import has_stress_test
from workflow_lib.outputs.report.tables import folds_of
from workflow_lib.outputs.report.templating import render
from workflow_lib.outputs.report.view_files import read_views
from workflow_lib.outputs.store.database import rows_of

_CONCLUSIONS = {
    "table": "conclusions",
    "columns": ["conclusion", "statement", "unit", "published", ["ours", "low", "high"], "verdict"],
}
_COMPARISONS = ("leaderboard", "against_kf", "plugin_functions")
_LIBRARIES = ("numpy", "scipy", "numba", "duckdb", "snakemake")
# In the template, each `cite` leaves its key between two characters that no text of a run holds.
_CITATION = re.compile("\0(.*?)\0")


def _write_table(part: Row, views: Views, folder: Path) -> list[str]:
    """The view's rows as CSV, and each fold as LaTeX. Returns the latter's names."""
    name, names = f"table_{part['table'].removeprefix('table_')}", []
    rows = [row for row in views[part["view"]] if part.get("only", {}).items() <= row.items()]
    append_csv(folder / f"{name}.csv", pd.DataFrame(rows, dtype=object))
    for number, fold in enumerate(part["folds"], 1):
        names.append(name if number == 1 else f"{name}_{number}")
        caption = f"{part['caption']} Data: {part['origin']}." + (f" For {fold.label}." if fold.label else "")
        caption += f" The CSV file has {fold.left_out} more rows." if fold.left_out else ""
        write_text(folder / f"{names[-1]}.tex", latex.table(names[-1], caption, fold))
    return names


def _methods(database: DuckDBPyConnection, run: Row, views: Views) -> str:
    """The paragraph, with the keys of its citations as `_CITATION` finds them."""
    config = json.loads(run["config"])
    versions = {row["name"].lower(): row["version"] for row in rows_of(database, "FROM packages")}
    text = render(
        "manuscript_methods.txt",
        run=run,
        config=config,
        totals=views["run_summary"][0],
        conditions=json.loads(run["conditions"]) if has_stress_test(config) else {},
        databases=databases_used(database, run),
        views=views,
        changed=_changed_settings(config),
        libraries=[f"{name} {versions[name]}" for name in _LIBRARIES if name in versions],
        cite=lambda key: f"\0{key}\0",
    )
    return " ".join(text.split())


def _changed_settings(config: Row) -> list[str]:
    """Those of the papers' methods that are not as published."""
    own, usual = flatten(config), flatten(asdict(Config()))
    keys = (key for key in usual if key.startswith(("measure.", "gate.", "kalman.", "fusion.", "artifacts.")))
    return [
        f"{key} = {json.dumps(own[key])}"
        for key in keys
        if key in own and json.dumps(own[key]) != json.dumps(usual[key])
    ]


def _write_methods(paragraph: str, folder: Path) -> None:
    entries = (REPORTS / "manuscript_references.bib").read_text(encoding="utf-8").strip().split("\n\n")
    by_key = {entry[entry.index("{") + 1 : entry.index(",")]: entry for entry in entries}
    pieces = _CITATION.split(paragraph)  # text and keys in turn
    plain = (f"[{each}]" if place % 2 else each for place, each in enumerate(pieces))
    cited = (
        rf"~\cite{{{each}}}" if place % 2 else " " * each.startswith(" ") + latex.escaped(each)
        for place, each in enumerate(pieces)
    )
    write_text(folder / "methods.txt", "".join(plain) + "\n")
    write_text(folder / "methods.tex", "".join(cited) + "\n")
    keys = dict.fromkeys(",".join(pieces[1::2]).split(","))
    write_text(folder / "references.bib", "\n\n".join(by_key[key] for key in keys) + "\n")


def write_parts(database: DuckDBPyConnection, folder: Path) -> None:
    """Those of the report's first page, and the comparisons of all methods. `parts.tex` shows them all."""
    (run,), views = rows_of(database, "FROM run"), read_views(database)
    origin = f"{views['run_summary'][0]['data']} records"
    conclusions = _CONCLUSIONS | {
        "view": "conclusions",
        "caption": words()["tables"]["conclusions"],
        "origin": origin,
    }
    parts = [conclusions | {"folds": folds_of(views["conclusions"], _CONCLUSIONS)}]
    for section in sections_of(database, run, views):
        parts += [
            part
            for part in section["parts"]
            if section["page"] == "papers" or part.get("table") in _COMPARISONS
        ]
    write_flow(views, folder / "figure_flow.pdf")
    figures, tables = [("figure_flow", latex.escaped(f"From records to clean segments. Data: {origin}."))], []
    for part in parts:
        if "figure" in part:
            write_figure(part, folder / f"figure_{part['figure']}.pdf")
            figures.append(
                (f"figure_{part['figure']}", latex.escaped(f"{part['caption']} Data: {part['origin']}."))
            )
        else:
            tables += _write_table(part, views, folder)
    _write_methods(_methods(database, run, views), folder)
    write_text(folder / "parts.tex", render("manuscript_parts.txt", figures=figures, tables=tables))
