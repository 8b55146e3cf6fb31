"""Both readings of Li et al. 2008 on the start of one shard's segments, in the heaviest ECG noise."""

from workflow_lib.outputs.store.tables import Row, write_rows
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.robust.settings import EstimateSettings
from workflow_lib.studies.readings import COLUMNS, reading_rows
from workflow_lib.studies.stress import Corruption
from workflow_lib.workflow.engine.for_steps.corruptions import LeadNoises
from workflow_lib.workflow.engine.for_steps.reading import open_segments
from workflow_lib.workflow.engine.task import Task


def run(task: Task) -> None:
    params = task.params
    level, block_s = params["level"], params["block_s"]
    settings = task.settings(MeasureSettings, "measure"), task.settings(EstimateSettings, "estimate")
    noises = {
        noise: LeadNoises(folder, task.input("amplitudes"), noise, params["seed"])
        for noise, folder in zip(params["noises"], task.inputs("noise"), strict=True)
    }
    rows: list[Row] = []
    for segment in open_segments(task):
        key = segment.segment_id
        conditions = {
            (noise, level): Corruption(block_s, lead_noise=own.of(key, level))
            for noise, own in noises.items()
        }
        traces = segment.read(("ecg", "abp"), params["first_s"])
        rows += reading_rows(key, traces, conditions, block_s, *settings)
    write_rows(task.folder / "readings.parquet", COLUMNS, rows)
