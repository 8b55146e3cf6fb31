"""One method's errors on one shard: by condition and reference, by signal quality, and at their worst."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import Floats
from workflow_lib.outputs.store.scored import Scored
from workflow_lib.outputs.store.series import SeriesFile
from workflow_lib.outputs.store.tables import write_rows
from workflow_lib.studies.protocol import corrupted_signal
from workflow_lib.studies.scoring import QUALITY_BINS, errors_by_quality
from workflow_lib.workflow.engine.for_steps import error_tables as tables
from workflow_lib.workflow.engine.for_steps.scoring import write_scores
from workflow_lib.workflow.engine.task import Task

QUALITY_COLUMNS = {
    **{name: kind for name, kind in tables.CELL_COLUMNS.items() if name != "level"},
    "sqi_from": "float",
    "epochs": "int",
    "squared_error": "float",
    "absolute_error": "float",
}


def _by_quality(scored: Scored, files: dict[str, SeriesFile]) -> Iterator[Row]:
    """Errors of the corrupted signal's estimates against its own quality, pooled over the levels."""
    quality = {noise: file[scored.segment_id] for noise, file in files.items()}
    pooled: dict[tuple[str, str, str], list[tuple[Floats, Floats]]] = defaultdict(list)
    for (noise, level, source, variable, part), epochs in scored.estimates.items():
        corrupted = corrupted_signal(noise)
        if source in (corrupted, "all") and part == "values":
            errors = epochs - scored.references["paper", variable]
            pooled[noise, corrupted, variable].append((errors, quality[noise][level, corrupted]))
    for (noise, source, variable), pairs in pooled.items():
        counts, squares, sizes = errors_by_quality(*map(np.concatenate, zip(*pairs, strict=True)))
        cell = (scored.segment_id, noise, scored.method, source, variable)
        for tenth in np.flatnonzero(counts):
            sums = (tenth / QUALITY_BINS, counts[tenth], squares[tenth], sizes[tenth])
            yield dict(zip(QUALITY_COLUMNS, (*cell, *sums), strict=True))


def run(task: Task) -> None:
    qualities = {
        noise: SeriesFile(folder / "epochs.parquet")
        for noise, folder in zip(task.params.get("by_quality", []), task.inputs("measurements"), strict=True)
    }
    rows: list[Row] = []
    write_scores(
        task, "errors.parquet", lambda each: rows.extend(_by_quality(each, qualities) if qualities else ())
    )
    write_rows(task.folder / "errors_by_quality.parquet", QUALITY_COLUMNS, rows)
