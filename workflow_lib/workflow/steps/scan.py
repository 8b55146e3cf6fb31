"""Rate every epoch of one shard's records, and note what tells whose each is.

An unusable record is listed with its reason.
"""

import os
from collections.abc import Iterator

from workflow_lib.core.errors import InputError
from workflow_lib.core.rows import Row
from workflow_lib.core.signals import Kind
from workflow_lib.outputs.store.series import Series, write_series
from workflow_lib.outputs.store.tables import write_rows
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.studies.scan import scan_quality
from workflow_lib.workflow.engine.for_steps import identifying
from workflow_lib.workflow.engine.for_steps.reading import open_source
from workflow_lib.workflow.engine.task import Task

SIMULATED = "Simulated by pulsefuse"  # in the header, so that it holds under --records too
_NEEDED: tuple[Kind, ...] = ("abp", "ecg")
COLUMNS = {
    "record": "str",
    "patient": "str",
    "status": "str",
    "reason": "str",
    "duration_s": "int",
    "channels": "str",
    "notes": "str",
    "simulated": "bool",
}
_SCANNED_COLUMNS = COLUMNS | identifying.COLUMNS


def _scan(task: Task, row: Row) -> Series:
    recording = open_source(task, row["record"])
    row.update(duration_s=recording.duration_s, channels=", ".join(each.name for each in recording.channels))
    row["simulated"] = any(SIMULATED in comment for comment in recording.comments)
    row.update(identifying.identifying_columns(recording, task.source(row["record"])))
    series: Series = {}
    if absent := [kind.upper() for kind in _NEEDED if not recording.spans(kind)]:
        row.update(status="skipped", reason=f"no {' and no '.join(absent)} signal")
    else:
        series["psi",], series["ecg_sqi",] = scan_quality(
            recording, task.settings(MeasureSettings, "measure")
        )
    row["notes"] = " ".join(recording.notes) or None
    return series


def run(task: Task) -> None:
    rows: list[Row] = [
        dict.fromkeys(_SCANNED_COLUMNS)
        | {"record": record["name"], "patient": record["patient"], "status": "scanned"}
        for record in task.params["records"]
    ]

    def scanned() -> Iterator[tuple[str, Series]]:
        for row in rows:
            try:
                series = _scan(task, row)
            except InputError as error:
                row.update(status="set aside", reason=task.reason_to_leave_out(error))
                series = {}
            home = f"{task.source(row['record']).parent}{os.sep}"
            for key in ("reason", "notes"):  # results do not depend on where the records lie
                row[key] = row[key] and row[key].replace(home, "")
            if series:
                yield row["record"], series

    write_series(task.folder / "epochs.parquet", scanned())
    write_rows(task.folder / "scanned.parquet", _SCANNED_COLUMNS, rows)
