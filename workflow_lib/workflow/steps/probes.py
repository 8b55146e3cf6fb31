"""The scenarios, on the first segment of each of one shard's patients."""

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import EVERY_KIND
from workflow_lib.outputs.store.tables import write_rows
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.robust.recognition.blind import blind_model_path
from workflow_lib.robust.recognition.model import load_model
from workflow_lib.robust.settings import EstimateSettings
from workflow_lib.studies.scenarios.catalogue import SCENARIOS, SIMULATED
from workflow_lib.studies.scenarios.scores import TABLES
from workflow_lib.studies.scenarios.trials import Bench, Subject
from workflow_lib.studies.stress import with_one_line
from workflow_lib.workflow.engine.for_steps.evidence import heart_model_of, recogniser_of
from workflow_lib.workflow.engine.for_steps.reading import open_segments
from workflow_lib.workflow.engine.task import Task


def run(task: Task) -> None:
    blind_models = {name: load_model(blind_model_path(name)) for name in task.params.get("blind_models", ())}
    measure_settings = task.settings(MeasureSettings, "measure")
    tables: dict[str, list[Row]] = {"probe_errors": [], "probe_detection": [], "situations": []}
    for segment in open_segments(task):
        traces = with_one_line(segment.read(EVERY_KIND), measure_settings)
        bench = Bench(
            Subject(segment.segment_id, traces, task.params["seed"]),
            recogniser_of(task, segment.recording.name),
            heart_model_of(task, segment.recording.name),
            measure_settings,
            task.settings(EstimateSettings, "estimate"),
            blind_models,
        )
        for table, row in bench.rows(each for each in SCENARIOS if each.family != SIMULATED):
            tables[table].append(row)
    for name, rows in tables.items():
        write_rows(task.folder / f"{name}.parquet", TABLES[name], rows)
