"""pulsefuse page: the waveforms of one record of a cohort, with the values that the database holds."""

from pathlib import Path

from workflow_lib.core.errors import InputError, RunError
from workflow_lib.core.files import safe_file_name
from workflow_lib.core.text import some_of
from workflow_lib.outputs.provenance.results import Results
from workflow_lib.outputs.report.record_pages import write_record_page
from workflow_lib.outputs.store.database import open_database, rows_of
from workflow_lib.outputs.store.layout import DATABASE
from workflow_lib.workflow.engine.for_steps.reading import open_source
from workflow_lib.workflow.engine.task import Task

_OUR_TITLE = b"pulsefuse track</title>"


def write_page(results: Results, record: str, path: Path | None) -> Path:
    if not results.jobs("track_report"):
        raise InputError(
            f"{results.out}: holds a study. Pages are of the results of `pulsefuse track FOLDER`"
        )
    path = path or Path(f"{results.out.resolve()}.{safe_file_name(record)}.html")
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
        write_record_page(database, open_source(task, task.params["records"][0]["name"]), path)
    return path.resolve()
