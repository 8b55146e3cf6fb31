"""The tables of errors, which methods and yardsticks fill alike."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from workflow_lib.core.signals import Floats
from workflow_lib.core.sources import PRESSURES
from workflow_lib.outputs.store.scored import Scored, reference_for, scored_by
from workflow_lib.outputs.store.series import Series
from workflow_lib.outputs.store.tables import Columns, group_writer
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
BIN_MMHG, _FARTHEST_BIN = 2, 500
_GRID = (2 * _FARTHEST_BIN + 1,) * 2
_BIN_COLUMNS = {"method": "str", "noise": "str", "mean_mmhg": "int", "error_mmhg": "int", "epochs": "int"}


def scored_in(task: Task) -> Iterator[Scored]:
    """The task notes each segment, so that a failure can name it."""
    for each in scored_by(task.out, task.recipe):
        task.reached.append(each.segment_id)
        yield each


def segment_errors(segment_id: str, method: str, estimates: Series, references: Series) -> dict[str, Any]:
    """The columns of one segment's rows."""
    cells, values, lows, highs, targets = [], [], [], [], []
    unknown = np.full_like(next(iter(estimates.values())), np.nan)
    for (*cell, part), epochs in estimates.items():
        noise, level, source, variable = cell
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


def all_errors(scored: Scored, variant: str | None = None) -> dict[str, Any]:
    columns = segment_errors(scored.segment_id, scored.method, scored.estimates, scored.references)
    return columns | {"variant": [variant] * len(columns["segment_id"])}


def moved_errors(scored: Scored, variant: str | None = None) -> dict[str, Any] | None:
    """Against `raw`, in the epochs in which that pressure has moved; None if none has."""
    references = {
        ("raw", variable): np.where(moved, scored.references["raw", variable], np.nan)
        for variable, moved in scored.moved.items()
        if moved.any()
    }
    if not any(("raw", variable) in references for _, _, _, variable, _ in scored.estimates):
        return None
    return all_errors(scored._replace(references=references), variant)


def error_writer(path: Path, columns: Columns) -> AbstractContextManager[Callable[[Mapping[str, Any]], None]]:
    """A segment has few rows, and small row groups are slow to write and to read."""
    return group_writer(path, columns, least_rows=20_000)


class PressureCells(NamedTuple):
    """One method's pressures on one segment. `values` and `raw` have a row of epochs for each name."""

    names: list[tuple[str, int, str, str]]
    """Noise, level, source and variable."""
    values: Floats
    raw: Floats


def pressure_cells(scored: Scored) -> PressureCells:
    names = [name for name in scored.estimates if name[3] in PRESSURES and name[4] == "values"]
    return PressureCells(
        [name[:4] for name in names],
        np.array([scored.estimates[name] for name in names]),
        np.array([scored.references["raw", name[3]] for name in names]),
    )


class AgreementBins:
    """For a Bland-Altman plot: the systolic epochs, by the mean and the difference of value and raw."""

    def __init__(self) -> None:
        # By method and noise: the epochs at each flat index of `_GRID`.
        self._counts: dict[tuple[str, str], Counter[int]] = defaultdict(Counter)

    def add(self, method: str, cells: PressureCells) -> None:
        for noise in {noise for noise, *_ in cells.names}:
            own = [(each, variable) == (noise, "sbp") for each, _, _, variable in cells.names]
            values, raw = cells.values[own].ravel(), cells.raw[own].ravel()
            pairs_mmhg = np.compress(~np.isnan(values + raw), [(values + raw) / 2, values - raw], axis=1)
            bins = np.rint(pairs_mmhg / BIN_MMHG).clip(-_FARTHEST_BIN, _FARTHEST_BIN).astype(int)
            places = np.ravel_multi_index(tuple(bins + _FARTHEST_BIN), _GRID)
            self._counts[method, noise].update(places.tolist())

    def write(self, folder: Path) -> None:
        with error_writer(folder / "agreement_bins.parquet", _BIN_COLUMNS) as write:
            for (method, noise), counts in sorted(self._counts.items()):
                places = np.array(sorted(counts), int)
                means, errors = BIN_MMHG * (np.array(np.unravel_index(places, _GRID)) - _FARTHEST_BIN)
                epochs = [counts[place] for place in places.tolist()]
                columns = ([method] * len(places), [noise] * len(places), means, errors, epochs)
                write(dict(zip(_BIN_COLUMNS, columns, strict=True)))
