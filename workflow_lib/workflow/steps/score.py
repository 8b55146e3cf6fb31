"""One method's errors on one shard: by condition and reference, and by signal quality."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import Floats
from workflow_lib.outputs.store.series import Series, SeriesFile
from workflow_lib.outputs.store.tables import write_groups, write_rows
from workflow_lib.studies.protocol import parts_of
from workflow_lib.studies.scoring import (
    QUALITY_BINS,
    error_statistics,
    errors_by_quality,
    interval_statistics,
    noisy_epochs,
)
from workflow_lib.workflow.engine.task import Task

_CELL = {
    "segment_id": "str",
    "noise": "str",
    "level": "int",
    "method": "str",
    "source": "str",
    "variable": "str",
}
ERROR_COLUMNS = {
    **_CELL,
    "reference": "str",
    **dict.fromkeys(("rmse", "mae", "bias"), "float"),
    "epochs": "int",
    **dict.fromkeys(("coverage", "width"), "float"),
}
QUALITY_COLUMNS = {
    **{name: kind for name, kind in _CELL.items() if name != "level"},
    "sqi_from": "float",
    "epochs": "int",
    "squared_error": "float",
    "absolute_error": "float",
}


def segment_errors(segment_id: str, method: str, estimates: Series, references: Series) -> dict[str, Any]:
    """The columns of one segment's rows."""
    cells, values, lows, highs, targets = [], [], [], [], []
    unknown = np.full_like(references["raw", "hr"], np.nan)
    for (*cell, part), epochs in estimates.items():
        noise, level, source, variable = cell
        for reference in ("paper", "raw", "truth") if part == "values" else ():
            is_pulse = (reference, source, variable) == ("raw", "abp", "hr")
            if (target := references.get((reference, "pulse" if is_pulse else variable))) is not None:
                cells.append((segment_id, noise, level, method, source, variable, reference))
                values.append(epochs)
                lows.append(estimates.get((*cell, "low"), unknown))
                highs.append(estimates.get((*cell, "high"), unknown))
                targets.append(target)
    stacked = np.array(targets)
    columns: dict[str, Any] = dict(zip(ERROR_COLUMNS, zip(*cells, strict=True), strict=False))
    return (
        columns
        | error_statistics(np.array(values), stacked)
        | interval_statistics(np.array(lows), np.array(highs), stacked)
    )


def _corrupted_signal(noise: str) -> str:
    return "ecg" if parts_of(noise)[0] else "abp"


def _or_as_measured(estimates: Series, measured: Series) -> Series:
    """Until a plugin's first answer FE's value counts, or it could drop a hard segment by its silence."""
    filled = {}
    for (noise, level, source, variable, part), epochs in estimates.items():
        unfiltered = measured.get((noise, level, _corrupted_signal(noise), variable, "values"), epochs)
        filled[noise, level, source, variable, part] = np.where(np.isnan(epochs), unfiltered, epochs)
    return filled


def _by_quality(
    segment_id: str, method: str, estimates: Series, references: Series, quality: dict[str, Series]
) -> Iterator[Row]:
    """Errors of the corrupted signal's estimates against its own quality, pooled over the levels."""
    pooled: dict[tuple[str, str, str], list[tuple[Floats, Floats]]] = defaultdict(list)
    for (noise, level, source, variable, part), epochs in estimates.items():
        corrupted = _corrupted_signal(noise)
        if source in (corrupted, "all") and part == "values":
            errors = epochs - references["paper", variable]
            pooled[noise, corrupted, variable].append((errors, quality[noise][level, corrupted]))
    for (noise, source, variable), pairs in pooled.items():
        counts, squares, sizes = errors_by_quality(*map(np.concatenate, zip(*pairs, strict=True)))
        for tenth in np.flatnonzero(counts):
            sums = (tenth / QUALITY_BINS, counts[tenth], squares[tenth], sizes[tenth])
            yield dict(
                zip(QUALITY_COLUMNS, (segment_id, noise, method, source, variable, *sums), strict=True)
            )


def run(task: Task) -> None:
    method, variant = task.params["method"], task.params.get("variant")
    estimate_files, measured_files = (
        [SeriesFile(folder / "epochs.parquet") for folder in task.inputs(role)]
        for role in ("estimates", "measured")
    )
    reference_file = SeriesFile(task.input("references") / "epochs.parquet")
    quality_files = {
        noise: SeriesFile(folder / "epochs.parquet")
        for noise, folder in zip(task.params.get("by_quality", []), task.inputs("measurements"), strict=True)
    }
    quality_rows: list[Row] = []

    def scored() -> Iterator[dict[str, Any]]:
        for key, seconds in task.segments():
            noisy = noisy_epochs(seconds, task.params["block_s"])
            estimates = {name: epochs for file in estimate_files for name, epochs in file[key].items()}
            if not (noisy.any() and estimates):
                continue
            for file in measured_files:
                estimates = _or_as_measured(estimates, file[key])
            references = {name: epochs[noisy] for name, epochs in reference_file[key].items()}
            if quality_files:
                quality = {noise: file[key] for noise, file in quality_files.items()}
                quality_rows.extend(_by_quality(key, method, estimates, references, quality))
            columns = segment_errors(key, method, estimates, references)
            yield columns | {"variant": [variant] * len(columns["segment_id"])}

    if variant:
        write_groups(task.folder / "sweep_errors.parquet", {"variant": "str", **ERROR_COLUMNS}, scored())
    else:
        write_groups(task.folder / "errors.parquet", ERROR_COLUMNS, scored())
        write_rows(task.folder / "errors_by_quality.parquet", QUALITY_COLUMNS, quality_rows)
