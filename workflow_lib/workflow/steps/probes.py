"""The probes on the first segment of each of one shard's patients."""

from functools import partial

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import EVERY_KIND
from workflow_lib.outputs.store.tables import write_rows
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.robust.evidence import examine
from workflow_lib.robust.recognition.blind import blind_model_path
from workflow_lib.robust.recognition.model import load_model
from workflow_lib.robust.settings import EstimateSettings
from workflow_lib.studies.probe_catalog import PROBES
from workflow_lib.studies.probes import DETECTION_COLUMNS, ERROR_COLUMNS, probe_rows
from workflow_lib.studies.situations import COLUMNS, situation_rows
from workflow_lib.studies.stress import live_lines_first
from workflow_lib.workflow.engine.for_steps.evidence import heart_model_of, recogniser_of
from workflow_lib.workflow.engine.for_steps.reading import open_segments
from workflow_lib.workflow.engine.task import Task


def run(task: Task) -> None:
    blind = {name: load_model(blind_model_path(name)) for name in task.params.get("blind_models", ())}
    settings = task.settings(MeasureSettings, "measure"), task.settings(EstimateSettings, "estimate")
    found, situations = [], list[Row]()
    for each in open_segments(task):
        model, heart_model = (
            recogniser_of(task, each.recording.name),
            heart_model_of(task, each.recording.name),
        )
        traces, seed = each.read(EVERY_KIND), task.params["seed"]
        found.append(probe_rows(each.segment_id, traces, model, seed, *settings, PROBES, heart_model, blind))
        examiner = partial(examine, model=model, heart_model=heart_model)
        situations += situation_rows(
            each.segment_id, live_lines_first(traces, settings[0]), settings[0], examiner, settings[1]
        )
    write_rows(task.folder / "situations.parquet", COLUMNS, situations)
    errors, detections = ([row for pair in found for row in pair[part]] for part in range(2))
    write_rows(task.folder / "probe_errors.parquet", ERROR_COLUMNS, errors)
    write_rows(task.folder / "probe_detection.parquet", DETECTION_COLUMNS, detections)
