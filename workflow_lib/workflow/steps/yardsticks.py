"""The errors of the plain running median and of the oracle on one shard, apart from the methods'."""

from collections.abc import Iterator
from typing import Any

from workflow_lib.outputs.store.series import Series, SeriesFile
from workflow_lib.outputs.store.tables import write_groups
from workflow_lib.studies.scoring import noisy_epochs
from workflow_lib.studies.yardsticks import YARDSTICKS
from workflow_lib.workflow.engine.task import Task
from workflow_lib.workflow.steps.score import ERROR_COLUMNS, segment_errors


def run(task: Task) -> None:
    reference_file = SeriesFile(task.input("references") / "epochs.parquet")
    files = [SeriesFile(folder / "epochs.parquet") for folder in task.inputs("measurements")]

    def scored() -> Iterator[dict[str, Any]]:
        for key, seconds in task.segments():
            if not (noisy := noisy_epochs(seconds, task.params["block_s"])).any():
                continue
            references = {name: epochs[noisy] for name, epochs in reference_file[key].items()}
            estimates: dict[str, Series] = {name: {} for name in YARDSTICKS}
            for noise, file in zip(task.params["noises"], files, strict=True):
                for (level, name, *variable), epochs in file[key].items():
                    if name in YARDSTICKS:
                        estimates[name][noise, level, "abp", *variable, "values"] = epochs
            yield from (segment_errors(key, name, own, references) for name, own in estimates.items())

    write_groups(task.folder / "yardstick_errors.parquet", ERROR_COLUMNS, scored())
