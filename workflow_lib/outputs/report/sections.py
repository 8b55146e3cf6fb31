"""The sections of reports/layout.yaml, filled from a run's views, for the report and the manuscript."""

from collections.abc import Iterator

from duckdb import DuckDBPyConnection

from workflow_lib.core.rows import Row
from workflow_lib.outputs.report.captions import page_layout, words
from workflow_lib.outputs.report.findings import OURS, Views, papers_of
from workflow_lib.outputs.report.summary import counted_in, has_real_artifacts, origin_of
from workflow_lib.outputs.report.tables import Spec, folds_of


def _figure(database: DuckDBPyConnection, name: str, views: Views) -> Row | None:
    from workflow_lib.outputs.report.figures import figure_rows  # matplotlib is slow to import

    if name in ("bland_altman", "worst_episodes") and not views["leaderboard"]:
        return None
    rows = figure_rows(database, name)
    return None if rows.empty else {"figure": name, "caption": words()["figures"][name], "rows": rows}


def _table(spec: Spec, section: str, views: Views) -> Row | None:
    view = spec.get("view") or spec["table"]
    rows = views[view]
    if "paper" in words()["sections"][section]:
        rows = [row for row in rows if row.get("method") not in OURS]
    counted = counted_in(section, views["run_summary"][0])
    if not (folds := folds_of(rows, spec | {"names": {"patients": f"{counted}s", **spec.get("names", {})}})):
        return None
    return spec | {"view": view, "caption": words()["tables"][spec["table"]], "folds": folds}


def _parts(
    database: DuckDBPyConnection, section: str, run: Row, views: Views, with_figures: bool
) -> Iterator[Row]:
    data = views["run_summary"][0]["data"]
    for spec in (each for each in page_layout()[section] if with_figures or "figure" not in each):
        part = _figure(database, spec["figure"], views) if "figure" in spec else _table(spec, section, views)
        if part:
            name = spec.get("figure") or spec["table"]
            yield part | {"origin": origin_of(section, name, run, data, has_real_artifacts(views))}


def sections_of(database: DuckDBPyConnection, run: Row, views: Views, with_figures: bool = True) -> list[Row]:
    """Those that have something to show or to say. The papers come first, as in the table of conclusions."""
    sections = []
    for name in page_layout():
        parts, own = list(_parts(database, name, run, views, with_figures)), words()["sections"][name]
        if parts or "absent" in own:
            sections.append({"name": name, "parts": parts, "page": "papers", **own})
    papers = [paper["key"] for paper in papers_of(views)]
    return sorted(sections, key=lambda each: papers.index(each["paper"]) if "paper" in each else len(papers))
