"""The scenarios that need simulated patients."""

from workflow_lib.outputs.store.tables import write_rows
from workflow_lib.robust.settings import EstimateSettings
from workflow_lib.studies.scenarios.catalogue import SCENARIOS, SIMULATED, SIMULATED_PATIENTS
from workflow_lib.studies.scenarios.scores import TABLES
from workflow_lib.studies.scenarios.trials import Bench, Subject
from workflow_lib.workflow.engine.for_steps.evidence import heart_model_of, recogniser_of
from workflow_lib.workflow.engine.task import Task


def run(task: Task) -> None:
    settings, rows = task.settings(EstimateSettings, "estimate"), []
    for patient in range(SIMULATED_PATIENTS):
        subject = Subject(patient, [], task.params["seed"])
        bench = Bench(subject, recogniser_of(task), heart_model_of(task), settings=settings)
        rows += [row for _, row in bench.rows(each for each in SCENARIOS if each.family == SIMULATED)]
    write_rows(task.folder / "true_changes.parquet", TABLES["true_changes"], rows)
