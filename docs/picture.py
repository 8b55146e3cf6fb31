"""Draws docs/picture.png from the real record 3975656_0013 of MIMIC-III: `picture.py RECORD`."""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from pulsefuse import open_record, track

from workflow_lib.outputs.report.drawing import GREY, RED, style

SHOWN_S = (114, 144)


def main(record: str) -> None:
    recording = open_record(record)
    vitals = track(recording).vitals
    vitals = vitals[vitals["time_s"].between(*SHOWN_S)]
    measured, ours = (vitals[vitals["method"] == method] for method in ("FE", "ROBUST"))
    (line,) = recording.read(*SHOWN_S, ["abp"])
    figure = Figure(figsize=(10, 2.8), layout="constrained")
    axes = figure.subplots()
    axes.plot(np.linspace(*SHOWN_S, len(line.samples)), line.samples, color="#b0b0b0", linewidth=0.7)
    axes.plot(measured["time_s"], measured["mbp"], "--", color=GREY, label="Mean pressure, as measured")
    axes.plot(ours["time_s"], ours["mbp"], color=RED, label="By ROBUST, with its 95 % interval")
    axes.fill_between(ours["time_s"], ours["mbp_lo"], ours["mbp_hi"], color=RED, alpha=0.25, linewidth=0)
    height = axes.get_xaxis_transform()
    untrusted = 1 - ours["bp_trusted"]
    axes.fill_between(
        ours["time_s"], untrusted, step="post", transform=height, color="#fbeccb", zorder=0, label="Untrusted"
    )
    axes.set(xlabel=f"Time, s (real record: MIMIC-III, {recording.name})", ylabel="Arterial pressure, mmHg")
    axes.margins(x=0)
    axes.legend(loc="lower left")
    figure.savefig(Path(__file__).with_name("picture.png"), dpi=110)


if __name__ == "__main__":
    with style():
        main(sys.argv[1])
