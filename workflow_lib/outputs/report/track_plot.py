"""One record's vitals as a matplotlib figure."""

import pandas as pd
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from workflow_lib.core.errors import InputError
from workflow_lib.outputs.report.drawing import BLUE, GREEN, GREY, ORANGE, RED, UNITS
from workflow_lib.outputs.report.track_events import event_episodes

_COLOURS = {"hr": GREEN, "sbp": RED, "mbp": ORANGE, "dbp": BLUE}
_EVENT_COLOURS = {
    "asystole": "black",
    "ventricular fibrillation": "#b2182b",
    "ventricular tachycardia": "#cc79a7",
    "no pulse": "#5e3c99",
}


def _draw(axes: Axes, rows: pd.DataFrame, variables: tuple[str, ...], trusted: str) -> None:
    time_s = rows["time_s"]
    for name in variables:
        axes.plot(time_s, rows[name], color=_COLOURS[name], linewidth=1.2, label=name.upper())
        axes.fill_between(
            time_s, rows[f"{name}_lo"], rows[f"{name}_hi"], color=_COLOURS[name], alpha=0.2, lw=0
        )
    if (untrusted := rows[trusted] == 0).any():
        height = axes.get_xaxis_transform()
        axes.fill_between(
            time_s,
            untrusted.astype(int),
            step="mid",
            transform=height,
            color=GREY,
            alpha=0.2,
            lw=0,
            label="untrusted",
        )
    episodes = event_episodes(rows)
    for name in dict.fromkeys(each.name for each in episodes):
        spans = [(each.start_s - 0.5, each.stop_s - each.start_s) for each in episodes if each.name == name]
        colour = _EVENT_COLOURS.get(name, "black")
        axes.broken_barh(spans, (0.94, 0.06), transform=axes.get_xaxis_transform(), color=colour, label=name)
    axes.set_ylabel(UNITS[variables[0]])
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def plot_vitals(vitals: pd.DataFrame, method: str | None = None) -> Figure:
    """Made through pyplot, so that a notebook and `pyplot.show` display it."""
    methods = list(vitals["method"].unique())
    usual = "ROBUST" if "ROBUST" in methods else methods[0]
    method = usual if method in (None, "") else str(method).upper()
    if method not in methods:
        raise InputError(f"the method {method} was not run; choose from {', '.join(methods)}")
    rows = vitals[vitals["method"] == method]
    panels = [
        (("hr",), "hr_trusted"),
        (("sbp", "mbp", "dbp"), "bp_trusted" if "bp_trusted" in rows else "trusted"),
    ][: 2 if rows["mbp"].notna().any() else 1]
    figure = pyplot.figure(figsize=(10, 1 + 2.2 * len(panels)), layout="constrained")
    for axes, panel in zip(
        figure.subplots(len(panels), sharex=True, squeeze=False).flat, panels, strict=True
    ):
        _draw(axes, rows, *panel)
    figure.axes[0].set_title(method + (", with its 95 % intervals" if rows["hr_lo"].notna().any() else ""))
    figure.axes[-1].set_xlabel("Time, s")
    return figure
