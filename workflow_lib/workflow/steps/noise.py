"""One ECG noise record at 125 Hz with its σ: from nstdb, or synthetic."""

import numpy as np

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records.open import open_record
from workflow_lib.outputs.store.series import write_series
from workflow_lib.papers.corrupt.ecg_noise import NoiseRecord, prepare_noise
from workflow_lib.studies.synthetic_noise import synthetic_noise
from workflow_lib.workflow.engine.task import Task


def _real_noise(task: Task, name: str) -> NoiseRecord:
    recording = open_record(task.source(name))
    names = [*(channel.name for channel in recording.channels), *recording.other_channels]
    channels = [recording.read_native(each) for each in names[:2]]
    try:
        return prepare_noise([samples for samples, _ in channels], channels[0][1] if channels else 0)
    except InputError as error:
        raise InputError(f"{task.source(name)}: {error}") from error


def run(task: Task) -> None:
    name = task.params["noise"]
    noise = (
        _real_noise(task, name) if "records" in task.params else synthetic_noise(name, task.params["seed"])
    )
    series = {
        ("samples", 0): noise.channels[0],
        ("samples", 1): noise.channels[1],
        ("sd_mv",): np.array(noise.sd_mv),
    }
    write_series(task.folder / "noise.parquet", [("noise", series)])
