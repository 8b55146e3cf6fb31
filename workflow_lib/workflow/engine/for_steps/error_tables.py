"""The tables of errors, which methods and yardsticks fill alike."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import Floats
from workflow_lib.core.sources import PRESSURES
from workflow_lib.outputs.store.scored import Scored, reference_for, scored_by
from workflow_lib.outputs.store.series import Series
from workflow_lib.outputs.store.tables import write_rows
from workflow_lib.studies.scoring import error_statistics, interval_statistics
from workflow_lib.workflow.engine.task import Task

CELL_COLUMNS = {
    "segment_id": "str",
    "noise": "str",
    "level": "int",
    "method": "str",
    "source": "str",
    "variable": "str",
}
ERROR_COLUMNS = {
    **CELL_COLUMNS,
    "reference": "str",
    **dict.fromkeys(("rmse", "mae", "bias"), "float"),
    "epochs": "int",
    **dict.fromkeys(("coverage", "width"), "float"),
}
VARIANT_COLUMNS = {"variant": "str", **ERROR_COLUMNS}
BIN_MMHG = 2
_BIN_COLUMNS = {"method": "str", "noise": "str", "mean_mmhg": "int", "error_mmhg": "int", "epochs": "int"}


def scored_in(task: Task) -> Iterator[Scored]:
    """The task notes each segment, so that a failure can name it."""
    for each in scored_by(task.out, task.recipe):
        task.reached.append(each.segment_id)
        yield each


def segment_errors(segment_id: str, method: str, estimates: Series, references: Series) -> dict[str, Any]:
    """The columns of one segment's rows."""
    cells, values, lows, highs, targets = [], [], [], [], []
    for (*cell, part), epochs in estimates.items():
        noise, level, source, variable = cell
        unknown = np.full_like(epochs, np.nan)
        for reference in ("paper", "raw", "truth") if part == "values" else ():
            if (target := reference_for(references, reference, source, variable)) is not None:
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


def _with_variant(columns: dict[str, Any], variant: str | None) -> dict[str, Any]:
    return columns | {"variant": [variant] * len(columns["segment_id"])}


def all_errors(scored: Iterable[Scored], variant: str | None = None) -> Iterator[dict[str, Any]]:
    for each in scored:
        yield _with_variant(
            segment_errors(each.segment_id, each.method, each.estimates, each.references), variant
        )


def moved_errors(scored: Iterable[Scored], variant: str | None = None) -> Iterator[dict[str, Any]]:
    """Against `raw`, in the epochs in which that pressure has moved."""
    for each in scored:
        references = {
            ("raw", variable): np.where(moved, each.references["raw", variable], np.nan)
            for variable, moved in each.moved.items()
            if moved.any()
        }
        if any(("raw", variable) in references for _, _, _, variable, _ in each.estimates):
            yield _with_variant(
                segment_errors(each.segment_id, each.method, each.estimates, references), variant
            )


def pressure_cells(scored: Scored) -> Iterator[tuple[Row, Floats, Floats]]:
    """Each cell of a pressure, with its values and its raw reference."""
    for (noise, level, source, variable, part), values in scored.estimates.items():
        if variable in PRESSURES and part == "values":
            cell = (scored.segment_id, noise, level, scored.method, source, variable)
            yield dict(zip(CELL_COLUMNS, cell, strict=True)), values, scored.references["raw", variable]


def write_agreement_bins(folder: Path, scored: Iterable[Scored]) -> None:
    """For a Bland-Altman plot: the systolic epochs, by the mean and the difference of value and raw."""
    counts: Counter[tuple[Any, ...]] = Counter()
    for each in scored:
        for cell, values, raw in pressure_cells(each):
            if cell["variable"] == "sbp":
                pairs = np.column_stack([(values + raw) / 2, values - raw])[~np.isnan(values + raw)]
                bins = BIN_MMHG * np.rint(pairs.clip(-1000, 1000) / BIN_MMHG).astype(int)
                counts.update((each.method, cell["noise"], *pair) for pair in bins.tolist())
    rows = [dict(zip(_BIN_COLUMNS, (*key, count), strict=True)) for key, count in sorted(counts.items())]
    write_rows(folder / "agreement_bins.parquet", _BIN_COLUMNS, rows)
