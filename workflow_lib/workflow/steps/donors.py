"""Cut the catalogue's real artifacts out of their donors' records, and note what tells whose each is."""

from workflow_lib.inputs.records.open import open_record
from workflow_lib.outputs.store.series import Series, write_series
from workflow_lib.outputs.store.tables import write_rows
from workflow_lib.studies.real_artifacts import cut_stretches
from workflow_lib.workflow.engine.for_steps import identifying
from workflow_lib.workflow.engine.task import Task


def run(task: Task) -> None:
    series: dict[str, Series] = {kind: {} for kind in task.params["stretches"]}
    rows = []
    for record in task.params["records"]:
        path, donor = task.source(record["name"]), record["patient"]
        recording = open_record(path)
        rows.append({"donor": donor} | identifying.identifying_columns(recording, path))
        for kind, listed in task.params["stretches"].items():
            for stretch in cut_stretches(kind, donor, recording, listed):
                series[kind][donor, stretch.start_s] = stretch.samples
    write_series(task.folder / "stretches.parquet", series.items())
    write_rows(task.folder / "donors.parquet", {"donor": "str", **identifying.COLUMNS}, rows)
