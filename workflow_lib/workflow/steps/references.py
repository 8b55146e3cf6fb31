"""The values that estimates are scored against, for each 10 s epoch of one shard's segments.

They are named (reference, variable). The raw heart rate is the ECG's, and ("raw", "pulse") the ABP's.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import Floats
from workflow_lib.core.sources import PRESSURES, VARIABLES, Measurements
from workflow_lib.methods.estimate import estimate
from workflow_lib.outputs.store.measurements import to_sources
from workflow_lib.outputs.store.series import Series, SeriesFile, rounded, write_series
from workflow_lib.outputs.store.tables import write_rows
from workflow_lib.papers.beats.windows import epoch_medians
from workflow_lib.robust.settings import EstimateSettings
from workflow_lib.workflow.engine.task import Task

RANGE_COLUMNS = {"segment_id": "str", "variable": "str", "lowest": "float", "highest": "float"}
_RATE_COLUMNS = {"segment_id": "str", "ecg_bpm": "float", "pulse_bpm": "float", "disagreement_bpm": "float"}
_TRUTH_COLUMNS = ("hr", *PRESSURES)


def _per_second(task: Task, segment: dict[str, Any], clean: Series) -> Series:
    measurements = Measurements(segment["duration_s"], to_sources(0, {}, clean))
    settings = task.settings(EstimateSettings, "estimate")
    raw, filtered, fused = (
        {(each.source, each.variable): each.values for each in estimate(measurements, method, settings)}
        for method in ("FE", "KF", "FUSE")
    )
    series: Series = {("paper", variable): filtered["abp", variable] for variable in PRESSURES}
    series["paper", "hr"] = fused["all", "hr"]
    series |= {("raw", variable): raw["abp", variable] for variable in PRESSURES}
    series |= {("raw", "hr"): raw["ecg", "hr"], ("raw", "pulse"): raw["abp", "hr"]}
    if task.params["truth"]:
        truth = np.load(f"{task.source(segment['record'])}.truth.npy", mmap_mode="r")[segment["start_s"] :]
        for column, variable in enumerate(_TRUTH_COLUMNS):
            series["truth", variable] = truth[: segment["duration_s"], column]
    return series


def _both_rates(segment_id: str, ecg_bpm: Floats, pulse_bpm: Floats) -> Row:
    """Their means and RMS difference, over the epochs that have both."""
    both = ~np.isnan(ecg_bpm - pulse_bpm)
    if not both.any():
        return dict.fromkeys(_RATE_COLUMNS) | {"segment_id": segment_id}
    figures = (
        ecg_bpm[both].mean(),
        pulse_bpm[both].mean(),
        np.sqrt(np.mean((ecg_bpm - pulse_bpm)[both] ** 2)),
    )
    return dict(zip(_RATE_COLUMNS, (segment_id, *(round(float(each), 2) for each in figures)), strict=True))


def run(task: Task) -> None:
    clean = SeriesFile(task.input("clean") / "seconds.parquet")
    ranges: list[Row] = []
    rates: list[Row] = []

    def references() -> Iterator[tuple[str, Series]]:
        for segment in task.params["segments"]:
            key = segment["segment_id"]
            per_second = _per_second(task, segment, clean[key])
            epochs = {name: rounded(epoch_medians(np.array(values))) for name, values in per_second.items()}
            for variable in VARIABLES:
                extremes = (float(pick.reduce(epochs["paper", variable])) for pick in (np.fmin, np.fmax))
                ranges.append(dict(zip(RANGE_COLUMNS, (key, variable, *extremes), strict=True)))
            rates.append(_both_rates(key, epochs["raw", "hr"], epochs["raw", "pulse"]))
            yield key, epochs

    write_series(task.folder / "epochs.parquet", references())
    write_rows(task.folder / "ranges.parquet", RANGE_COLUMNS, ranges)
    write_rows(task.folder / "reference_rates.parquet", _RATE_COLUMNS, rates)
