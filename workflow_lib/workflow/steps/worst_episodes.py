"""The waveform around each method's worst epoch on one shard, clean and corrupted, for the report."""

from collections.abc import Iterator

import numpy as np

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import EPOCH_S, FS_HZ
from workflow_lib.outputs.store.tables import read_rows, write_groups
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.studies.stress import with_artifact, with_one_line
from workflow_lib.workflow.engine.for_steps.corruptions import StoredPlans
from workflow_lib.workflow.engine.for_steps.reading import open_segments
from workflow_lib.workflow.engine.task import Task

COLUMNS = {
    "method": "str",
    "segment_id": "str",
    "time_s": "float",
    "clean_mmhg": "float32",
    "corrupted_mmhg": "float32",
}
MARGIN_S = 25


def _waves(task: Task, worst: list[Row]) -> Iterator[Row]:
    episodes = dict(zip(task.params["noises"], task.inputs("episodes"), strict=True))
    samples = dict(zip(task.params["noises_with_samples"], task.inputs("samples"), strict=True))
    for segment in open_segments(task, {row["segment_id"] for row in worst}):
        key = segment.segment_id
        line = with_one_line(segment.read(("ecg", "abp")), task.settings(MeasureSettings, "measure"))[0]
        for row in (each for each in worst if each["segment_id"] == key):
            noise, duty = row["noise"], row["level"]
            plan = StoredPlans(episodes[noise], samples.get(noise)).of(key, [duty])[duty]
            start_s, stop_s = max(row["time_s"] - MARGIN_S, 0), row["time_s"] + EPOCH_S + MARGIN_S
            shown = np.arange(start_s * FS_HZ, min(stop_s * FS_HZ, len(line.samples)))
            names = ([row["method"]] * len(shown), [key] * len(shown))
            waves = (line.samples[shown], with_artifact(line, noise, plan).samples[shown])
            yield dict(zip(COLUMNS, (*names, shown / FS_HZ, *waves), strict=True))


def run(task: Task) -> None:
    rows = (row for folder in task.inputs("scores") for row in read_rows(folder / "worst_epochs.parquet"))
    write_groups(
        task.folder / "worst_waves.parquet", COLUMNS, _waves(task, [r for r in rows if r["is_worst"]])
    )
