"""The patients of an archive's cohort."""

from functools import partial

from workflow_lib.core.files import write_json
from workflow_lib.inputs.download.cohorts import COHORTS, list_cohort
from workflow_lib.inputs.download.fetch import first_qualifying, need_of
from workflow_lib.inputs.download.listing import list_patients
from workflow_lib.inputs.download.settings import ArchiveSettings
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.workflow.engine.for_steps.downloading import downloading
from workflow_lib.workflow.engine.task import Task


def run(task: Task) -> None:
    archive, params, choose = task.settings(ArchiveSettings, "archive"), task.params, None
    if archive.database in COHORTS:
        with downloading(task) as (transfer, watch):
            return write_json(task.folder / "patients.json", list_cohort(archive, transfer, watch))
    if count := archive.qualifying_patients:
        need = need_of(
            archive, params["min_duration_s"], task.settings(ReadSettings, "read"), params["need_abp"]
        )
        choose = partial(first_qualifying, count=count, need=need)
    with downloading(task) as (transfer, watch):
        write_json(task.folder / "patients.json", list_patients(archive, transfer, choose, watch))
