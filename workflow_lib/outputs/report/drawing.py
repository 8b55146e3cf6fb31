"""The figures' common look, and their SVG."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from workflow_lib.outputs.report.captions import words
from workflow_lib.outputs.report.methods import about, described

# Okabe and Ito's colours, which colour-blind readers tell apart; the markers tell them apart in grey.
BLUE, ORANGE, GREEN, RED, SKY, PINK, GREY = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#d55e00",
    "#56b4e9",
    "#cc79a7",
    "#777777",
)
UNITS = {"sbp": "mmHg", "mbp": "mmHg", "dbp": "mmHg", "hr": "bpm"}
WIDTH_IN = 11.0
_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "pulsefuse",
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.titley": 1.0,  # finding a place for each title would take a tenth of the time
    "axes.spines.top": False,
    "axes.spines.right": False,
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "legend.frameon": False,
}


def line_of(method: str) -> dict[str, Any]:
    look = about(method)
    line = {"color": look["colour"], "marker": look["marker"]}
    return line | ({"linestyle": (0, look["dash"])} if "dash" in look else {})


METHOD_STYLES = {name: line_of(name) for name in described()}


@contextmanager
def style() -> Iterator[None]:
    """Ours alone: a user's matplotlibrc changes no result."""
    with mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update(_STYLE)
        yield


def title_of(noise: str) -> str:
    return words()["artifacts"].get(noise, noise)


def panels(rows: int, columns: int, row_height_in: float = 2.2, **sharing: Any) -> tuple[Figure, Any]:
    """Margins are fixed, since matplotlib's own layout would double the report's time."""
    gap_in = 0.2 if sharing.get("sharex") is True else 0.75
    height_in = rows * row_height_in + (rows - 1) * gap_in + 1.3
    figure = Figure(figsize=(WIDTH_IN, height_in))
    margins = {"left": 0.07, "right": 0.99, "top": 1 - 0.6 / height_in, "bottom": 0.7 / height_in}
    margins |= {"hspace": gap_in / row_height_in, "wspace": 0.1 if sharing.get("sharey") else 0.28}
    return figure, figure.subplots(rows, columns, squeeze=False, gridspec_kw=margins, **sharing)


def log_errors(axes: Any) -> None:
    """Ticks for an axis that is logarithmic."""
    low, high = axes.get_ylim()
    if high < 30 * low:
        ticks = LogLocator(subs=(1, 2, 5)).tick_values(low / 10, high * 10)
        axes.set_ylim(ticks[ticks <= low].max(), ticks[ticks >= high].min())  # so that there are two at least
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_locator(NullLocator())
    axes.grid(axis="y", color="#e5e5e5")


def legend(figure: Figure, place: Any = "upper center") -> None:
    lines = {line.get_label(): line for axes in figure.axes for line in axes.lines}
    shown: Sequence[Any] = [line for label, line in lines.items() if not str(label).startswith("_")]
    if shown:
        figure.legend(handles=shown, loc=place, ncols=min(len(shown), 9), borderaxespad=0.1)


def svg_of(figure: Figure, origin: str) -> str:
    """A figure that leaves the page still says whether its data are real."""
    figure.text(0.99, 0.08 / figure.get_figheight(), f"Data: {origin}", ha="right", color="#555555", size=8)
    text = io.StringIO()
    figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None})
    return text.getvalue()
