"""Download one shard's patients, the noise records or the donors into the shared cache."""

from pathlib import Path

from workflow_lib.config import donors
from workflow_lib.core.files import write_json
from workflow_lib.inputs.download.cohorts import COHORTS, fetch_cohort
from workflow_lib.inputs.download.fetch import (
    fetch_named_records,
    fetch_noise_records,
    fetch_patients,
    need_of,
)
from workflow_lib.inputs.download.settings import ArchiveSettings
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.workflow.engine.for_steps.downloading import downloading
from workflow_lib.workflow.engine.task import Task


def run(task: Task) -> None:
    archive = task.settings(ArchiveSettings, "archive")
    with downloading(task) as (transfer, watch):
        if names := task.params.get("donors"):
            paths = [donors.FOLDER + name for name in names]
            records = fetch_named_records(donors.DATABASE, paths, archive, transfer, watch)
        elif (patients := task.params.get("patients")) is None:
            records = fetch_noise_records(archive, transfer, watch)
        else:
            needs = (
                task.params["min_duration_s"],
                task.settings(ReadSettings, "read"),
                task.params["need_abp"],
            )
            if archive.database in COHORTS:
                records = fetch_cohort(patients, archive, transfer, need_of(archive, *needs), watch)
            else:
                records = fetch_patients(patients, archive, transfer, *needs, watch)
    files = (file for record in records for file in (*record["files"], *record.get("annotations", ())))
    task.elsewhere.extend(dict.fromkeys(Path(file["path"]) for file in files))
    write_json(task.folder / "records.json", records)
