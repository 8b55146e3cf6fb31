"""One method on one shard's measurements, in every condition; stored as medians of the noisy 10 s epochs."""

from collections.abc import Iterator
from dataclasses import fields

from workflow_lib.core.sources import VARIABLES, Measurements
from workflow_lib.methods.estimate import estimate
from workflow_lib.outputs.store.measurements import to_sources
from workflow_lib.outputs.store.series import Series, SeriesFile, rounded, write_series
from workflow_lib.robust.settings import EstimateSettings
from workflow_lib.studies.epochs import scored_epochs
from workflow_lib.studies.protocol import parts_of
from workflow_lib.studies.scoring import noisy_epochs
from workflow_lib.workflow.engine.task import Task, settings_from


def run(task: Task) -> None:
    declared = {each.name for each in fields(EstimateSettings)} & task.params.keys()
    settings = settings_from(EstimateSettings, {name: task.params[name] for name in declared})
    conditions = task.params["conditions"]
    files = [SeriesFile(folder / "seconds.parquet") for folder in task.inputs("measurements")]
    clean_file = SeriesFile(task.input("clean") / "seconds.parquet")

    def estimated(segment_id: str, seconds: int) -> Series:
        clean, scored = clean_file[segment_id], noisy_epochs(seconds, task.params["block_s"])
        epochs: Series = {}
        for (noise, levels), file in zip(conditions, files, strict=True):
            ecg_noise, artifact = parts_of(noise)
            wanted, changed = ("hr",) if ecg_noise else VARIABLES, file[segment_id]
            for level in levels:
                measurements = Measurements(seconds, to_sources(level, changed, clean), wanted)
                for found in estimate(measurements, task.params["method"], settings):
                    untouched = found.source == "ecg" and artifact and not ecg_noise
                    if untouched or found.variable not in wanted:
                        continue
                    for part in ("values", "low", "high"):
                        if (values := getattr(found, part)) is not None:
                            name = (noise, level, found.source, found.variable, part)
                            epochs[name] = rounded(scored_epochs(values, scored))
        return epochs

    def segments() -> Iterator[tuple[str, Series]]:
        return ((segment_id, estimated(segment_id, seconds)) for segment_id, seconds in task.segments())

    write_series(task.folder / "epochs.parquet", segments())
