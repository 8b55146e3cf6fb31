"""The report page, with its tables as CSV and its figures as SVG."""

import base64
import shutil
from collections.abc import Container
from operator import itemgetter
from pathlib import Path
from typing import Any

import duckdb

from workflow_lib.config.report import ReportSettings
from workflow_lib.core.files import write_text
from workflow_lib.core.rows import Row
from workflow_lib.outputs.report import drawing
from workflow_lib.outputs.report.captions import page_layout, words
from workflow_lib.outputs.report.figures import FIGURES
from workflow_lib.outputs.report.findings import findings, write_findings
from workflow_lib.outputs.report.methods import about
from workflow_lib.outputs.report.published import published
from workflow_lib.outputs.report.sources import credits
from workflow_lib.outputs.report.summary import counted_in, has_real_artifacts, opening, origin_of
from workflow_lib.outputs.report.tables import Spec, folds_of
from workflow_lib.outputs.report.templating import render, sentence
from workflow_lib.outputs.report.view_files import export_views
from workflow_lib.outputs.store.database import open_database, rows_of
from workflow_lib.outputs.store.layout import REPORT


def _figure(
    database: duckdb.DuckDBPyConnection, name: str, origin: str, folder: Path, views: Container[str]
) -> Row | None:
    query, draw = FIGURES[name]
    # An earlier release's database lacks these views.
    if name == "error_against_duty" and name in views:
        query = f"FROM {name}"
    elif name in ("bland_altman", "worst_episodes") and "leaderboard" not in views:
        return None
    if (rows := database.execute(query).df()).empty:
        return None
    with drawing.style():
        svg = drawing.svg_of(draw(rows), origin)
    write_text(folder / f"{name}.svg", svg)
    return {
        "figure": name,
        "caption": words()["figures"][name],
        "image": base64.b64encode(svg.encode()).decode(),
    }


def _table(spec: Spec, views: dict[str, list[Row]], counted: str) -> Row | None:
    """`counted` is what the column `patients` counts here."""
    view = spec.get("view") or spec["table"]
    if not (folds := folds_of(views.get(view, []), spec | {"names": {"patients": f"{counted}s"}})):
        return None
    return spec | {"view": view, "caption": words()["tables"][spec["table"]], "folds": folds}


def _fuse_equals_kf(errors: list[Row]) -> bool | None:
    """For the pressures; None if the run lacks either method."""
    cell = itemgetter("noise", "level", "variable", "reference")
    kf, fused = (
        {cell(row): row["rmse"] for row in errors if row["method"] == method and row["variable"] != "hr"}
        for method in ("KF", "FUSE")
    )
    both = kf.keys() & fused.keys()
    return all(abs(fused[each] - kf[each]) < 0.01 for each in both) if both else None


def write_report(database_file: Path, folder: Path, settings: ReportSettings) -> None:
    for name in ("tables", "figures"):
        shutil.rmtree(folder / name, ignore_errors=True)
        (folder / name).mkdir(parents=True)
    sections: list[dict[str, Any]] = []
    with open_database(database_file) as database:
        (run,), views = rows_of(database, "FROM run"), export_views(database, folder / "tables")
        summary = opening(run, views, _fuse_equals_kf(views["table_s1"]))
        summary["credits"] = credits(database, run)
        for name, specs in page_layout().items():
            parts = []
            for spec in specs:
                key = spec.get("figure") or spec["table"]
                origin = origin_of(name, key, run, summary["totals"]["data"], has_real_artifacts(views))
                is_figure = "figure" in spec
                if (
                    part := _figure(database, key, origin, folder / "figures", views)
                    if is_figure
                    else _table(spec, views, counted_in(name, summary["totals"]))
                ):
                    parts.append(part | {"origin": origin})
            if parts or "absent" in words()["sections"][name]:
                sections.append({"name": name, "parts": parts, **words()["sections"][name]})
    context = {
        "run": run,
        "sections": sections,
        "glossary": {name: about(name)["text"] for name in summary["config"]["methods"]}
        | {row["name"]: sentence("plugin_in_glossary", row) for row in views.get("plugin_functions", [])}
        | words()["glossary"],
        "papers": published()["papers"],
    }
    shown = {
        f"table-{part['table']}" if "table" in part else f"figure-{part['figure']}"
        for each in sections
        for part in each["parts"]
    }
    found = findings(run, views)
    write_findings(folder, [each.text for each in found])
    page = render("report.html", title=settings.title, findings=found, shown=shown, **summary, **context)
    write_text(folder / REPORT, page.encode(errors="replace").decode())
