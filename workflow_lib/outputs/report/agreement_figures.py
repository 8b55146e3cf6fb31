"""The figures of single epochs: how each method agrees with the clean pressure, and where it fails worst."""

import math

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from workflow_lib.core.signals import EPOCH_S
from workflow_lib.outputs.report import drawing
from workflow_lib.outputs.report.captions import heading

BLAND_ALTMAN = """
    SELECT artifacts, method, mean_mmhg, error_mmhg, bins.epochs, bias, lower_limit, upper_limit
    FROM agreement_bins bins JOIN artifact_groups USING (noise) JOIN agreement USING (artifacts, method)
    WHERE variable = 'sbp' ORDER BY place(artifacts), place(method)"""
WORST_EPISODES = """
    FROM (
        SELECT method, time_s, clean_mmhg, corrupted_mmhg FROM worst_waves
        UNION ALL BY NAME
        SELECT method, time_s, value, raw, is_worst, noise, level, variable FROM worst_epochs
    ) SEMI JOIN worst_episodes USING (method)
    ORDER BY place(method), time_s, is_worst"""
_MOST_COLUMNS = 6
# The edges of the plot's cells. They fall between the stored bins, which lie on even numbers.
_MEANS_MMHG, _ERRORS_MMHG = np.arange(39, 224, 4), np.arange(-81, 82, 2)


def bland_altman(rows: pd.DataFrame) -> Figure:
    """Each group of artifacts begins a new row. An epoch beyond the axes is drawn at their edge."""
    groups = [list(own.groupby("method", sort=False)) for _, own in rows.groupby("artifacts", sort=False)]
    most = max(map(len, groups))
    columns = math.ceil(most / math.ceil(most / _MOST_COLUMNS))
    lines = [group[first : first + columns] for group in groups for first in range(0, len(group), columns)]
    figure, grid = drawing.panels(len(lines), columns, 1.5, sharex="all", sharey=True)
    for line, row in zip(lines, grid, strict=True):
        for (method, own), axes in zip(line, row, strict=False):
            means = own["mean_mmhg"].clip(_MEANS_MMHG[0] + 1, _MEANS_MMHG[-1] - 1)
            errors = own["error_mmhg"].clip(_ERRORS_MMHG[0] + 1, _ERRORS_MMHG[-1] - 1)
            counts = np.histogram2d(errors, means, (_ERRORS_MMHG, _MEANS_MMHG), weights=own["epochs"])[0]
            extent = (*_MEANS_MMHG[[0, -1]], *_ERRORS_MMHG[[0, -1]])
            shade = LogNorm(0.2, max(counts.max(), 1))
            axes.imshow(
                counts, "Blues", shade, aspect="auto", interpolation="none", origin="lower", extent=extent
            )
            bias, lower, upper = own[["bias", "lower_limit", "upper_limit"]].iloc[0]
            axes.hlines([lower, bias, upper], *extent[:2], drawing.RED, ["--", "-", "--"], linewidth=0.8)
            axes.set(xlim=extent[:2], ylim=extent[2:])
            axes.set_title(f"{method}, {own['artifacts'].iloc[0]}\n{bias:z.1f} ({lower:.0f} to {upper:.0f})")
        for axes in row[len(line) :]:
            axes.set_visible(False)
        row[0].set_ylabel("Error, mmHg")
    for axes in grid[-1]:
        axes.set_xlabel("Mean SBP, mmHg")
    return figure


def worst_episodes(rows: pd.DataFrame) -> Figure:
    methods = list(rows.groupby("method", sort=False))
    figure, grid = drawing.panels(math.ceil(len(methods) / 2), 2, 1.2)
    for (method, own), axes in zip(methods, grid.flat, strict=False):
        wave, epochs = own[own["is_worst"].isna()], own[own["is_worst"].notna()]
        cell = epochs.iloc[0]
        axes.plot(wave["time_s"], wave["clean_mmhg"], color="#cccccc", linewidth=0.5, label="Clean wave")
        axes.plot(
            wave["time_s"], wave["corrupted_mmhg"], color=drawing.SKY, linewidth=0.5, label="Corrupted wave"
        )
        middles_s = epochs["time_s"] + EPOCH_S / 2
        axes.plot(middles_s, epochs["raw"], "o-", color="black", label="Clean value")
        axes.plot(middles_s, epochs["value"], "^-", color=drawing.RED, label="The method's value")
        condition = f"{heading(cell['variable'])} under {cell['noise']} at {cell['level']} %"
        axes.set_title(f"{method}: {condition}", loc="left")
        axes.set(
            xlim=(wave["time_s"].min(), wave["time_s"].max()), xlabel="Time in the segment, s", ylabel="mmHg"
        )
    for axes in grid.flat[len(methods) :]:
        axes.remove()
    drawing.legend(figure)
    return figure
