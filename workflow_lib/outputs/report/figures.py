"""The report's figures. Each draws the rows of one view or table."""

import textwrap
from collections.abc import Callable
from typing import Any

import pandas as pd
from duckdb import DuckDBPyConnection
from matplotlib.figure import Figure

from workflow_lib.outputs.report import agreement_figures, drawing
from workflow_lib.outputs.report.captions import heading
from workflow_lib.outputs.report.drawing import (
    METHOD_STYLES,
    UNITS,
    legend,
    line_of,
    log_errors,
    panels,
    title_of,
)
from workflow_lib.outputs.report.findings import OURS
from workflow_lib.papers.corrupt.settings import ARTIFACTS

SMALLEST_ERROR = 0.05  # the foot of a logarithmic axis
_LOWEST_BAND_SHARE = 0.1  # of the error: an interval that reaches 0 would have no end there
_PUBLISHED_RANGES = (10, 20)  # in bpm and mmHg, by the text of Li et al. 2009


def gallery(rows: pd.DataFrame) -> Figure:
    shown = set(rows["noise"])
    noises = [*(noise for noise in ARTIFACTS if noise in shown), *sorted(shown.difference(ARTIFACTS))]
    figure, grid = panels(len(noises), 1, 0.95)
    for axes, noise in zip(grid[:, 0], noises, strict=True):
        own = rows[rows["noise"] == noise]
        changed = (own["corrupted_mmhg"] != own["clean_mmhg"]).rolling(3, center=True, min_periods=1).max()
        axes.plot(own["time_s"], own["clean_mmhg"], color="#999999", linewidth=0.6)
        axes.plot(own["time_s"], own["corrupted_mmhg"].where(changed > 0), color=drawing.RED, linewidth=0.8)
        axes.set_title(title_of(noise), loc="left")
        axes.set(ylabel="ABP, mmHg", xmargin=0)
    grid[-1, 0].set_xlabel("Time in the segment, s")
    return figure


def _error_grid(rows: pd.DataFrame, x: str, x_label: str, y: str = "rmse") -> tuple[Figure, dict[str, Any]]:
    """A row for each variable, a column for each noise, a line for each method; and the last row's axes."""
    variables, noises = list(rows["variable"].unique()), list(rows["noise"].unique())
    figure, grid = panels(
        len(variables), len(noises), 2.8 if len(variables) == 1 else 1.6, sharex=True, sharey="row"
    )
    drawn = rows.assign(error=rows[y].clip(lower=SMALLEST_ERROR))
    if has_bands := "low" in rows:
        lowest = (_LOWEST_BAND_SHARE * rows[y]).clip(lower=SMALLEST_ERROR).fillna(SMALLEST_ERROR)
        drawn = drawn.assign(**{end: rows[end].astype(float).clip(lower=lowest) for end in ("low", "high")})
    for (variable, noise, method), own in drawn.groupby(["variable", "noise", "method"], sort=False):
        axes, line = grid[variables.index(variable), noises.index(noise)], line_of(str(method))
        axes.plot(own[x], own["error"], label=method, **line)
        if has_bands:
            axes.fill_between(own[x], own["low"], own["high"], color=line["color"], alpha=0.13, linewidth=0)
    for row, variable in zip(grid, variables, strict=True):
        for axes in row:
            axes.set_yscale("log")
        for axes in row:
            log_errors(axes)
        row[0].set_ylabel(f"{heading(variable)} RMSE, {UNITS[variable]}")
    for top, bottom, noise in zip(grid[0], grid[-1], noises, strict=True):
        top.set_title(textwrap.fill(title_of(noise), max(140 // len(noises), 13)))
        bottom.set_xlabel(x_label)
    legend(figure)
    return figure, dict(zip(noises, grid[-1], strict=True))


def error_against_duty(rows: pd.DataFrame) -> Figure:
    return _error_grid(rows, "level", "Duty, %")[0]


def error_against_quality(rows: pd.DataFrame) -> Figure:
    return _error_grid(rows, "sqi", "ψ" if rows["source"].iloc[0] == "abp" else "ECG SQI")[0]


def error_against_snr(rows: pd.DataFrame) -> Figure:
    figure, by_noise = _error_grid(rows, "level", "SNR, dB", "rmse_mean")
    for (noise, method), own in rows.dropna(subset="published_rmse").groupby(["noise", "method"], sort=False):
        by_noise[str(noise)].plot(
            own["level"], own["published_rmse"], "x", color=METHOD_STYLES[str(method)]["color"]
        )
    if rows["published_rmse"].notna().any():
        figure.axes[0].plot([], [], "x", color="black", label="Published")
        figure.legends.clear()
        legend(figure)
    figure.axes[0].set_xticks(sorted(rows["level"].unique()))
    figure.axes[0].invert_xaxis()
    return figure


def ranges(rows: pd.DataFrame) -> Figure:
    variables, statistics = list(rows["variable"].unique()), ["lowest", "highest", "range"]
    figure, grid = panels(len(statistics), len(variables), 1.1)
    for (variable, statistic), own in rows.groupby(["variable", "statistic"], sort=False):
        axes = grid[statistics.index(str(statistic)), variables.index(variable)]
        axes.bar(own["bin_from"], own["segments"], 4.6, align="edge", color=drawing.BLUE)
        axes.set(xlabel=f"{heading(str(variable))} {statistic}, {UNITS[str(variable)]}", ylabel="Segments")
        axes.locator_params(nbins=4, integer=True)
    return figure


def joint_ranges(rows: pd.DataFrame) -> Figure:
    figure, grid = panels(1, 1, 2.6)
    figure.set_figwidth(drawing.WIDTH_IN / 2)
    grid[0, 0].get_gridspec().update(left=0.14)
    grid[0, 0].plot(
        rows["hr_range"], rows["mbp_range"], "o", color=drawing.BLUE, alpha=0.5, markeredgewidth=0
    )
    grid[0, 0].plot(*_PUBLISHED_RANGES, "x", color="black", label="Typical in the paper")
    grid[0, 0].set(xlabel="HR range, bpm", ylabel="MBP range, mmHg", xlim=(0, None), ylim=(0, None))
    legend(figure)
    return figure


def threshold_sensitivity(rows: pd.DataFrame) -> Figure:
    figure, grid = panels(2, 6, 1.4, sharey=True)
    curves = list(rows.groupby("threshold"))
    for axes, (threshold, own) in zip(grid.flat, curves, strict=False):
        axes.plot(own["scale"], own["csai"], color=drawing.BLUE, marker=".")
        axes.axvline(1, color="#cccccc", zorder=0)
        axes.set(title=str(threshold).replace("_", " "), xlabel="Scale")
    for axes in grid.flat[len(curves) :]:
        axes.remove()
    for axes in grid[:, 0]:
        axes.set_ylabel("Share flagged")
    return figure


def cardiac_output(rows: pd.DataFrame) -> Figure:
    titles = {"c1": "Calibrated on all points", "c2": "On the earlier points", "c3": "On the first point"}
    styles = {"liljestrand": "KF", "mean_pressure": "SH", "windkessel": "SMOOTH"}
    figure, grid = panels(1, len(titles), sharey=True)
    for axes, (calibration, title) in zip(grid[0], titles.items(), strict=True):
        for estimator, own in rows[rows["calibration"] == calibration].groupby("estimator"):
            name = str(estimator)
            axes.plot(own["max_csai"], own["sd_l_min"], label=heading(name), **METHOD_STYLES[styles[name]])
        axes.set(title=title, xlabel="Maximum cSAI")
    grid[0, 0].set(ylabel="Error SD, L/min", ylim=(0, None))
    legend(figure)
    return figure


def morphograms(rows: pd.DataFrame) -> Figure:
    labels = {"abp_mmhg": "ABP, mmHg", "ecg1_mv": "First lead, mV", "ecg2_mv": "Second lead, mV"}
    pairs = [("ecg1_mv", "abp_mmhg"), ("ecg2_mv", "abp_mmhg"), ("ecg1_mv", "ecg2_mv")]
    pairs = [pair for pair in pairs if rows[list(pair)].notna().any().all()] or pairs[:1]
    figure, grid = panels(2, len(pairs), 1.9)
    for column, (x, y) in enumerate(pairs):
        grid[0, column].sharey(grid[1, column])
        for axes, corrupted in zip(grid[:, column], (False, True), strict=True):
            own = rows[rows["corrupted"] == corrupted]
            axes.plot(own[x], own[y], color=drawing.RED if corrupted else drawing.BLUE, linewidth=0.5)
            axes.set(
                xlabel=labels[x],
                ylabel=labels[y],
                title=title_of(rows["noise"].iloc[0]) if corrupted else "Clean",
            )
    return figure


_PAPERS_ALONE = f"method NOT IN {OURS}"
_BY_QUALITY = "SELECT *, sqi_from + 0.05 AS sqi FROM error_against_quality WHERE epochs >= 5 AND "
# For each figure with intervals: their name in the table `figure_intervals`, and the column that is its x.
INTERVALS = {
    **dict.fromkeys(("error_against_duty", "our_error_against_duty"), ("duty", "level")),
    **dict.fromkeys(("error_against_quality", "hr_error_against_quality"), ("quality", "sqi_from")),
    "error_against_snr": ("snr", "level"),
}
FIGURES: dict[str, tuple[str, Callable[[pd.DataFrame], Figure]]] = {
    "bland_altman": (agreement_figures.BLAND_ALTMAN, agreement_figures.bland_altman),
    "worst_episodes": (agreement_figures.WORST_EPISODES, agreement_figures.worst_episodes),
    "gallery": ("FROM gallery ORDER BY time_s", gallery),
    "error_against_duty": (f"FROM error_against_duty WHERE {_PAPERS_ALONE}", error_against_duty),
    "our_error_against_duty": (
        f"FROM error_against_duty WHERE variable = 'sbp' AND (method = 'KF' OR NOT {_PAPERS_ALONE}) "
        f"AND EXISTS (FROM errors WHERE NOT {_PAPERS_ALONE})",
        error_against_duty,
    ),
    "error_against_quality": (f"{_BY_QUALITY} source = 'abp'", error_against_quality),
    "ranges": ("FROM range_distribution", ranges),
    "joint_ranges": ("FROM joint_ranges", joint_ranges),
    "error_against_snr": (
        f"SELECT *, 'hr' AS variable FROM ecg_noise_errors WHERE reference = 'paper' AND {_PAPERS_ALONE}",
        error_against_snr,
    ),
    "hr_error_against_quality": (f"{_BY_QUALITY} noise IN ('ma', 'bw', 'em')", error_against_quality),
    "threshold_sensitivity": ("FROM abnormality_curves WHERE csai IS NOT NULL", threshold_sensitivity),
    "cardiac_output": ("FROM cardiac_output_error WHERE sd_l_min IS NOT NULL", cardiac_output),
    "morphograms": ("FROM morphogram_example ORDER BY time_s", morphograms),
}


def figure_rows(database: DuckDBPyConnection, name: str) -> pd.DataFrame:
    """What a figure draws, with the ends `low` and `high` of each point's interval where it has any."""
    rows = database.execute(FIGURES[name][0]).df()
    if name not in INTERVALS or rows.empty:
        return rows
    figure, x = INTERVALS[name]
    ends = database.execute("FROM figure_intervals WHERE figure = ?", [figure]).df()
    return rows.assign(x=rows[x].astype(float)).merge(
        ends, "left", ["noise", "method", "source", "variable", "x"]
    )
