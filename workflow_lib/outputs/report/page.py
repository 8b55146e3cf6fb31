"""The report's two pages, with its tables as CSV and its figures as SVG."""

import base64
import gc
import shutil
from operator import itemgetter
from pathlib import Path
from typing import Any

from workflow_lib.config.report import ReportSettings
from workflow_lib.core.files import write_text
from workflow_lib.core.rows import Row
from workflow_lib.outputs.report.captions import words
from workflow_lib.outputs.report.findings import Finding, findings, papers_of, write_findings
from workflow_lib.outputs.report.methods import about
from workflow_lib.outputs.report.present_views import with_present_views
from workflow_lib.outputs.report.published import published
from workflow_lib.outputs.report.sections import sections_of
from workflow_lib.outputs.report.sources import credits
from workflow_lib.outputs.report.summary import opening
from workflow_lib.outputs.report.templating import render, sentence
from workflow_lib.outputs.report.view_files import export_views
from workflow_lib.outputs.store.database import rows_of
from workflow_lib.outputs.store.layout import METHODS_PAGE, REPORT


def _drawn(part: Row, folder: Path) -> Row:
    from workflow_lib.outputs.report import drawing  # matplotlib is slow to import
    from workflow_lib.outputs.report.figures import FIGURES

    with drawing.style():
        figure = FIGURES[part["figure"]][1](part["rows"])
        svg = drawing.svg_of(figure, part["origin"])
    write_text(folder / f"{part['figure']}.svg", svg)
    width_percent = round(100 * figure.get_figwidth() / drawing.WIDTH_IN)
    del figure
    gc.collect()  # a figure's parts refer to each other, and would pile up
    return part | {"image": base64.b64encode(svg.encode()).decode(), "width_percent": width_percent}


def _place_of(finding: Finding, sections: list[Row]) -> tuple[str, str | None]:
    """The page with a finding's table, and the fold with its number, which a link to it opens."""
    for section in sections:
        for part in section["parts"]:
            if finding.anchor == f"table-{part.get('table')}":
                holds = [fold.key.items() <= finding.cell.items() for fold in part["folds"]]
                return section["page"], f"{finding.anchor}-{holds.index(True) + 1 if any(holds) else 1}"
    return "papers", None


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
    with with_present_views(database_file, settings.resamples) as database:
        (run,), views = rows_of(database, "FROM run"), export_views(database, folder / "tables")
        context: dict[str, Any] = opening(run, views, _fuse_equals_kf(views["table_s1"])) | {
            "credits": credits(database, run)
        }
        sections = sections_of(database, run, views, settings.figures)
    for section in sections:
        section["parts"] = [
            _drawn(part, folder / "figures") if "figure" in part else part for part in section["parts"]
        ]
    context |= {
        "run": run,
        "title": settings.title,
        "glossary": {name: about(name)["text"] for name in context["config"]["methods"]}
        | {row["name"]: sentence("plugin_in_glossary", row) for row in views["plugin_functions"]}
        | words()["glossary"],
        "papers": published()["papers"],
        "replication": papers_of(views),
        "conclusions_caption": words()["tables"]["conclusions"],
    }
    found = [(finding, *_place_of(finding, sections)) for finding in findings(run, views)]
    write_findings(folder, [finding.text for finding, _, _ in found])
    for page, file in (("papers", REPORT), ("methods", METHODS_PAGE)):
        text = render(
            "report.html",
            page=page,
            sections=[section for section in sections if section["page"] == page],
            findings=[(finding, anchor) for finding, own, anchor in found if own == page and finding.topic],
            **context,
        )
        write_text(folder / file, text.encode(errors="replace").decode())
