"""A comparison of two runs in words, and as a page with plots."""

import base64
from typing import Any

from matplotlib.figure import Figure

from workflow_lib.core.amounts import counted
from workflow_lib.core.rows import Row
from workflow_lib.outputs.report import drawing
from workflow_lib.outputs.report.tables import MAX_ROWS
from workflow_lib.outputs.report.templating import render

_PLOTTED = 12


def amount(value: float, sign: str = "") -> str:
    return f"{value:{sign},.0f}" if abs(value) >= 1000 else f"{value:{sign}.4g}"


def change_in_words(row: Row) -> str:
    interval = "no interval" if row["low"] is None else f"{row['low']:+.3g} to {row['high']:+.3g}"
    return f"{amount(row['change'], '+')} ({interval}; {counted(row['patients'], 'patient')})"


def value_in_words(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(map(str, value))
    return "none" if value is None else str(value)


def _plot(rows: list[Row], origin: str) -> str:
    height_in = 0.24 * len(rows) + 0.9
    figure = Figure(figsize=(drawing.WIDTH_IN, height_in))
    margins = {"left": 0.5, "right": 0.98, "top": 1 - 0.1 / height_in, "bottom": 0.7 / height_in}
    axes = figure.subplots(gridspec_kw=margins)
    axes.axvline(0, color="black", linewidth=0.8)
    for place, row in enumerate(rows):
        is_clear = row["low"] is not None and row["low"] * row["high"] > 0
        colour = drawing.BLUE if is_clear else drawing.GREY
        axes.plot([row["low"], row["high"]], [place, place], color=colour)
        axes.plot(row["change"], place, "o", color=colour, markerfacecolor=colour if is_clear else "white")
    axes.set_yticks(range(len(rows)), [row["figure"][:90] for row in rows], parse_math=False)
    axes.set(ylim=(len(rows) - 0.4, -0.6), xlabel="After less before, with its 95 % interval")
    return base64.b64encode(drawing.svg_of(figure, origin).encode()).decode()


def comparison_page(found: Row) -> str:
    with drawing.style():
        plots = {title: _plot(rows[:_PLOTTED], found["data"]) for title, rows in found["figures"].items()}
    words = {"amount": amount, "change_in_words": change_in_words, "value_in_words": value_in_words}
    page = render("comparison.html", **found, **words, plots=plots, most=MAX_ROWS)
    return page.encode(errors="replace").decode()
