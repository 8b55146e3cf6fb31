"""Count one shard's seconds by the artifact that was injected and the one that was named."""

from collections.abc import Iterator

import numpy as np

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import Ints
from workflow_lib.core.sources import Source
from workflow_lib.outputs.store.episodes import PlanFile
from workflow_lib.outputs.store.measurements import to_sources
from workflow_lib.outputs.store.series import SeriesFile
from workflow_lib.outputs.store.tables import write_rows
from workflow_lib.robust.recognition.classes import CLASSES, CLEAN
from workflow_lib.robust.recognition.labels import artifact_seconds
from workflow_lib.workflow.engine.task import Task

COLUMNS = {
    "segment_id": "str",
    "noise": "str",
    "level": "int",
    "truth": "str",
    "named": "str",
    "seconds": "int",
}


def _counts(cell: tuple[str, str, int], sources: tuple[Source, ...], truth: Ints) -> Iterator[Row]:
    named = next(source for source in sources if source.kind == "abp").series["artifact"]
    known = ~np.isnan(named)
    counts = np.bincount(truth[known] * len(CLASSES) + named[known].astype(int))
    for pair in np.flatnonzero(counts):
        classes = (CLASSES[index] for index in divmod(pair, len(CLASSES)))
        yield dict(zip(COLUMNS, (*cell, *classes, int(counts[pair])), strict=True))


def run(task: Task) -> None:
    clean_file = SeriesFile(task.input("clean") / "seconds.parquet")
    files = [SeriesFile(folder / "seconds.parquet") for folder in task.inputs("measurements")]
    plan_files = [PlanFile(folder / "episodes.parquet") for folder in task.inputs("episodes")]
    rows: list[Row] = []
    for key, seconds in task.segments():
        clean = clean_file[key]
        rows += _counts((key, "clean", 0), to_sources(0, {}, clean), np.full(seconds, CLEAN))
        for (noise, levels), file, plans in zip(task.params["conditions"], files, plan_files, strict=True):
            changed = file[key]
            for level, plan in plans.plans(key, levels).items():
                truth = np.where(artifact_seconds(plan, noise, seconds), CLASSES.index(noise), CLEAN)
                rows += _counts((key, noise, int(level)), to_sources(level, changed, clean), truth)
    write_rows(task.folder / "recognition.parquet", COLUMNS, rows)
