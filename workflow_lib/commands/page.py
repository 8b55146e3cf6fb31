"""pulsefuse page: the waveforms of one record of a cohort, with the values that the database holds."""

import math
import re
from pathlib import Path

from workflow_lib.core.errors import InputError, RunError
from workflow_lib.core.files import safe_file_name
from workflow_lib.core.text import as_text, some_of
from workflow_lib.inputs.records.clock import seconds_at
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.outputs.provenance.results import Results
from workflow_lib.outputs.report.record_pages import write_record_page
from workflow_lib.outputs.store.database import open_database, rows_of
from workflow_lib.outputs.store.layout import DATABASE
from workflow_lib.workflow.engine.for_steps.reading import open_source
from workflow_lib.workflow.engine.task import Task

_OUR_TITLE = b"pulsefuse track</title>"


def _span_s(recording: Recording, start: str | None, stop: str | None) -> range:
    end_s = max(1, recording.duration_s)
    try:
        start_s = seconds_at(start, recording.start, end_s) if start else 0
        stop_s = seconds_at(stop, recording.start, end_s) if stop else end_s
    except InputError as error:
        raise InputError(f"{recording.name}: {error}") from error
    if not 0 <= start_s < min(stop_s, end_s) or math.isnan(stop_s):
        raise InputError(
            f"{recording.name}: lasts {end_s} s, and has nothing from {start_s:g} to {stop_s:g} s"
        )
    return range(math.floor(start_s), math.ceil(min(stop_s, end_s)))


def write_page(
    results: Results, record: str, path: Path | None, start: str | None = None, stop: str | None = None
) -> Path:
    """`start` and `stop` are in seconds, or by the record's clock."""
    if not results.jobs("track_report"):
        raise InputError(
            f"{results.out}: holds a study. Pages are of the results of `pulsefuse track FOLDER`"
        )
    part = re.sub(r"[^\w.-]+", "_", f".{start or 0}-{stop or 'end'}") if start or stop else ""
    path = path or Path(f"{results.out.resolve()}.{safe_file_name(record)}{part}.html")
    if path.exists() and not (path.is_file() and _OUR_TITLE in path.read_bytes()):
        raise InputError(f"{path}: already exists; choose another with --to")
    with open_database(results.out / DATABASE) as database:
        query = "SELECT record, job FROM jobs JOIN job_records USING (job) JOIN records USING (record)"
        jobs = dict(
            database.execute(f"{query} WHERE rule = 'track' AND status = 'used' ORDER BY ALL").fetchall()
        )
        if record not in jobs:
            raise InputError(f"{results.out}: no tracked record {record}; it has {some_of(jobs) or 'none'}")
        for file in rows_of(database, "FROM source_files WHERE record = ? AND sha256 IS NOT NULL", [record]):
            if fault := results.fault(file["path"], file["sha256"]):
                raise RunError(f"{file['path']} is {fault} since it was tracked (moved? see --records)")
        task = Task(results.home, path.parent, results.relocated(results.recipe(jobs[record])))
        names = {as_text(each["name"]): each["name"] for each in task.params["records"]}
        recording = open_source(task, names[record])
        write_record_page(database, recording, path, _span_s(recording, start, stop))
    return path.resolve()
