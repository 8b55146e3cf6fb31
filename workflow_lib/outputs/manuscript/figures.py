"""The report's figures as PDF at a journal's column widths, and the flow from records to segments."""

import textwrap
from pathlib import Path
from typing import Any, cast

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.gridspec import GridSpec

from workflow_lib.core.amounts import counted
from workflow_lib.core.rows import Row
from workflow_lib.outputs.report import drawing
from workflow_lib.outputs.report.figures import FIGURES
from workflow_lib.outputs.report.findings import Views
from workflow_lib.papers.corrupt.settings import ARTIFACTS

ONE_COLUMN_IN, TWO_COLUMNS_IN = 85 / 25.4, 174 / 25.4
_TALLEST_IN, _HEIGHT_SHARE = 8.5, 0.75  # of the figure's height in the report
# Journals want fonts embedded as TrueType, and no smaller than about 7 pt.
_STYLE: dict[Any, Any] = {
    "pdf.fonttype": 42,
    "font.size": 7,
    "axes.titlesize": 7,
    "axes.titley": None,
    "lines.linewidth": 0.8,
    "lines.markersize": 2.5,
}
_TITLE_CHARACTERS = 100  # across two columns


def _save(figure: Figure, path: Path) -> None:
    figure.savefig(path, metadata={"CreationDate": None, "Creator": None})


def write_figure(part: Row, path: Path) -> None:
    """`part` is one of `sections_of`. More artifacts than the paper's six would not fit side by side."""
    rows = part["rows"]
    if (
        "noise" in rows
        and part["figure"].endswith(("duty", "quality"))
        and rows["noise"].nunique() > len(ARTIFACTS)
    ):
        rows = rows[rows["noise"].isin(rows["noise"].unique()[: len(ARTIFACTS)])]
    with drawing.style(), mpl.rc_context(_STYLE):
        figure = FIGURES[part["figure"]][1](rows)
        width_in = TWO_COLUMNS_IN if figure.get_figwidth() == drawing.WIDTH_IN else ONE_COLUMN_IN
        figure.set_size_inches(width_in, min(_HEIGHT_SHARE * figure.get_figheight(), _TALLEST_IN))
        for axes in figure.axes:
            grid = cast(GridSpec, axes.get_gridspec())
            grid.update(hspace=None, wspace=None)  # the report's gaps would leave the panels no room
            columns = grid.ncols
            axes.title.set_text(textwrap.fill(axes.get_title(), max(_TITLE_CHARACTERS // columns, 14)))
        figure.set_layout_engine("constrained")
        if figure.legends:
            figure.legends.clear()
            drawing.legend(figure, "outside upper center")
        _save(figure, path)


def flow_steps(views: Views) -> list[tuple[str, list[str]]]:
    """Each step's box, and what is left out after it."""
    (totals,), by_status = (
        views["run_summary"],
        {row["status"]: row["records"] for row in views["record_outcomes"]},
    )
    hours = {row["outcome"]: row["hours"] for row in views["selection_summary"]}
    scanned = by_status.get("used", 0) + by_status.get("no clean segment", 0)
    unread = {"skipped": "lacking a signal", "set aside": "unreadable"}
    return [
        (
            f"{counted(totals['records'], totals['data'] + ' record')}, {totals['hours']:,.1f} h",
            [
                f"{count:,} {unread.get(status, status)}"
                for status, count in by_status.items()
                if status not in ("used", "no clean segment")
            ],
        ),
        (
            f"{counted(scanned, 'record')} with ECG and arterial pressure, {sum(hours.values()):,.1f} h",
            [f"{own:,.1f} h: {outcome}" for outcome, own in hours.items() if outcome != "selected" and own],
        ),
        (
            f"{counted(totals['segments'], 'clean segment')}, {totals['clean_hours']:,.1f} h, in "
            f"{counted(by_status.get('used', 0), 'record')}"
            + (
                f" of {counted(totals['clean_patients'], 'patient')}"
                if totals["clean_counted"] == "patient"
                else ""
            ),
            [],
        ),
    ]


def write_flow(views: Views, path: Path) -> None:
    box, arrow = (
        {"boxstyle": "square,pad=0.5", "facecolor": "white", "linewidth": 0.6},
        {"arrowstyle": "<-", "linewidth": 0.6},
    )
    with drawing.style(), mpl.rc_context(_STYLE):
        figure = Figure(figsize=(ONE_COLUMN_IN, 3.1))
        axes = figure.add_axes((0, 0, 1, 1), frameon=False, xticks=[], yticks=[])
        x, steps, heights = 0.27, flow_steps(views), (0.9, 0.58, 0.1)
        for (text, left_out), y, next_y in zip(steps, heights, (*heights[1:], None), strict=True):
            axes.text(x, y, textwrap.fill(text, 28), ha="center", va="center", bbox=box)
            if next_y is not None:
                axes.annotate("", (x, y), (x, next_y + 0.06), arrowprops=arrow, zorder=0)
            if next_y is not None and left_out:
                middle = (y + next_y) / 2
                text = "\n".join(["Left out:", *left_out])
                axes.annotate("", (x, middle), (0.5, middle), arrowprops=arrow | {"shrinkB": 0})
                axes.text(0.52, middle, text, va="center", bbox=box)
        _save(figure, path)
