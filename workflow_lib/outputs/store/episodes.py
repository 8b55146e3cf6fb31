"""Injection plans as a table: a row per episode, and a row group per segment."""

from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow.parquet as pq

from workflow_lib.outputs.store.tables import numbers_from_arrow, write_groups
from workflow_lib.papers.corrupt.plan import Plan

_COLUMNS = {"segment_id": "str", "level": "float", "start_sample": "int", "length_samples": "int"}
Plans = dict[float, Plan]


def write_plans(path: Path, segments: Iterable[tuple[str, Plans]]) -> None:
    """Each drawn parameter gets a column. There must be at least one segment."""

    def groups() -> Iterator[dict[str, Any]]:
        for segment_id, by_level in segments:
            plans = list(by_level.values())
            counts = [len(plan.start) for plan in plans]
            yield {
                "segment_id": [segment_id] * sum(counts),
                "level": np.repeat(list(by_level), counts),
                "start_sample": np.concatenate([plan.start for plan in plans]),
                "length_samples": np.concatenate([plan.length for plan in plans]),
            } | {
                name: np.concatenate([plan.parameters[name] for plan in plans])
                for name in plans[0].parameters
            }

    rest = groups()
    first = next(rest)
    write_groups(path, {name: _COLUMNS.get(name, "float") for name in first}, chain([first], rest))


class PlanFile:
    def __init__(self, path: Path) -> None:
        self._file = pq.ParquetFile(path)
        self._groups = {
            self._file.read_row_group(group, ["segment_id"], use_threads=False).column(0)[0].as_py(): group
            for group in range(self._file.num_row_groups)
        }

    def plans(self, segment_id: str, levels: Iterable[float]) -> Plans:
        """A segment that is too short for a noisy block has plans without episodes."""
        groups = [self._groups[segment_id]] if segment_id in self._groups else []
        table = self._file.read_row_groups(groups, use_threads=False)
        columns = {
            name: numbers_from_arrow(
                table.column(name), np.int64 if _COLUMNS.get(name) == "int" else np.float64
            )
            for name in table.column_names[1:]
        }
        plans = {}
        for level in levels:
            own = {name: values[columns["level"] == level] for name, values in columns.items()}
            parameters = {name: values for name, values in own.items() if name not in _COLUMNS}
            plans[level] = Plan(own["start_sample"], own["length_samples"], parameters)
        return plans
