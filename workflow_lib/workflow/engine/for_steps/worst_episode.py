"""Each method's worst epoch on one shard, and the waveform around it, for the report."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import EPOCH_S, FS_HZ
from workflow_lib.outputs.store.scored import Scored
from workflow_lib.outputs.store.tables import write_groups, write_rows
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.studies.stress import with_artifact, with_one_line
from workflow_lib.workflow.engine.for_steps.corruptions import StoredPlans
from workflow_lib.workflow.engine.for_steps.error_tables import CELL_COLUMNS, PressureCells
from workflow_lib.workflow.engine.for_steps.reading import open_segments
from workflow_lib.workflow.engine.task import Task

_EPOCH_COLUMNS = CELL_COLUMNS | {"time_s": "int", "value": "float", "raw": "float", "is_worst": "bool"}
_WAVE_COLUMNS = {
    "method": "str",
    "segment_id": "str",
    "time_s": "float",
    "clean_mmhg": "float32",
    "corrupted_mmhg": "float32",
}
MARGIN_S = 25
_AROUND_WORST_S = 30


class WorstEpochs:
    """Each method's largest error of a pressure, with the scored epochs around it.

    Of equal errors the first by segment, noise, level and variable counts, here as in `aggregate`.
    """

    def __init__(self) -> None:
        self._worst: dict[str, tuple[tuple[Any, ...], list[Row]]] = {}

    def add(self, scored: Scored, pressures: PressureCells) -> None:
        cells, values, raw = pressures
        sizes = np.nan_to_num(np.abs(values.astype(float) - raw), nan=-1)
        for row, (noise, level, source, variable) in enumerate(cells):
            at = sizes[row].argmax()
            rank = (-sizes[row, at], scored.segment_id, noise, level, variable)
            is_worse = scored.method not in self._worst or rank < self._worst[scored.method][0]
            if is_worse and sizes[row, at] >= 0 and variable in scored.answered:
                cell = (scored.segment_id, noise, level, scored.method, source, variable)
                around = np.flatnonzero(np.abs(scored.start_s - scored.start_s[at]) <= _AROUND_WORST_S)
                epochs = ((*cell, scored.start_s[k], values[row, k], raw[row, k], k == at) for k in around)
                self._worst[scored.method] = (
                    rank,
                    [dict(zip(_EPOCH_COLUMNS, each, strict=True)) for each in epochs],
                )

    def write(self, task: Task) -> None:
        epochs = [row for _, own in self._worst.values() for row in own]
        write_rows(task.folder / "worst_epochs.parquet", _EPOCH_COLUMNS, epochs)
        # An earlier release's recipe names no records.
        worst = [row for row in epochs if row["is_worst"] and "records" in task.params]
        write_groups(task.folder / "worst_waves.parquet", _WAVE_COLUMNS, _waves(task, worst) if worst else ())


def _waves(task: Task, worst: list[Row]) -> Iterator[Row]:
    episodes = dict(zip(task.params["artifacts"], task.inputs("episodes"), strict=True))
    samples = dict(zip(task.params["artifacts_with_samples"], task.inputs("samples"), strict=True))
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
            yield dict(zip(_WAVE_COLUMNS, (*names, shown / FS_HZ, *waves), strict=True))
