"""The morphogram, jSQI, wSQI and ψ as detectors of the artifacts injected into one shard's segments."""

from workflow_lib.outputs.store.tables import write_rows
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.studies.morphogram import INJECTED_COLUMNS, injected_rows
from workflow_lib.studies.settings import MorphogramSettings
from workflow_lib.workflow.engine.for_steps.planning import Episodes
from workflow_lib.workflow.engine.for_steps.reading import open_segments
from workflow_lib.workflow.engine.task import Task

_EPISODE_OVERHANG_S = 10


def run(task: Task) -> None:
    settings, measure = (
        task.settings(MorphogramSettings, "morphogram"),
        task.settings(MeasureSettings, "measure"),
    )
    episodes, rows = Episodes(task), []
    for segment in open_segments(task):
        plans = {
            (artifact, duty): episodes.plan(segment.segment_id, segment.duration_s, artifact, duty)
            for artifact in task.params["artifacts"]
            for duty in settings.duty_percent
        }
        # An episode ends within its block.
        traces = segment.read(
            ("ecg", "abp"), settings.max_duration_s + task.params["block_s"] + _EPISODE_OVERHANG_S
        )
        rows += [
            {"segment_id": segment.segment_id, **row}
            for row in injected_rows(traces, plans, settings, measure)
        ]
    write_rows(task.folder / "artifact_detection.parquet", {"segment_id": "str", **INJECTED_COLUMNS}, rows)
