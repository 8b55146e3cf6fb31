"""The jobs that end a run: the database, the report, and putting both in their places."""

from collections.abc import Sequence
from dataclasses import asdict

from workflow_lib.config.model import Config
from workflow_lib.core.files import sha256_of
from workflow_lib.core.paths import REPORTS
from workflow_lib.core.rows import Row
from workflow_lib.workflow.plan.cohort import Record, reading
from workflow_lib.workflow.plan.job import Job

_IN_DATABASE = (".sql", "published.yaml")
_OTHER_PAGES = ("crate", "comparison", "manuscript")
_SHARED = ("provenance.sql", "report.css", "table.html", "methods.yaml", "captions.yaml", "sentences.txt")


def _report_files(config: Config, in_database: bool) -> dict[str, str]:
    """The files of reports/ that a job reads. Those of `track FOLDER` begin with `cohort` or `track`."""

    def is_used(name: str) -> bool:
        is_own = name.startswith(("cohort", "track")) == (
            config.workflow == "tracking"
        ) and not name.startswith(_OTHER_PAGES)
        return (is_own or name in _SHARED) and name.endswith(_IN_DATABASE) == in_database

    paths = (path for path in sorted(REPORTS.rglob("*")) if path.is_file() and is_used(path.name))
    return {path.relative_to(REPORTS).as_posix(): sha256_of(path) for path in paths}


def final_jobs(
    config: Config,
    jobs: list[Job],
    records: list[Record],
    facts: Row,
    for_sweeps: Sequence[Job] = (),
    hours: float = 0.0,
) -> list[Job]:
    """`facts` say what was run, for the table `run`. Those jobs that are `for_sweeps` fill no table.

    `hours` are those of the signal that the tables cover.
    """
    resolved = asdict(config)
    for key in ("out", "download", "report"):  # no number depends on these
        del resolved[key]
    params = {
        "config": resolved,
        "facts": facts,
        "resamples": config.report.resamples,
        "source_files": [
            {"record": record.name, **file}
            for record in records
            for file in (*record.files, *record.annotations)
        ],
        "files": _report_files(config, in_database=True),
    }
    if for_sweeps:
        params["for_sweeps"] = [job.folder for job in for_sweeps]
    prefix = "track_" if config.workflow == "tracking" else ""
    aggregate = Job(
        f"{prefix}aggregate",
        "database",
        params,
        {"jobs": jobs},
        context={"config": asdict(config)},
        hours=hours,
    )
    params = {"report": asdict(config.report), "files": _report_files(config, in_database=False)}
    context: Row = {}
    if config.workflow == "tracking":  # its pages show the waveforms
        context = reading(config, [record for record in records if record.path])[1]
        params["read"] = asdict(config.read)
    report = Job(f"{prefix}report", "page", params, {"database": [aggregate]}, context=context, hours=hours)
    paths = {"paths": {record.name: record.path for record in records}}
    return [
        aggregate,
        report,
        Job("publish", "results", {}, {"database": [aggregate], "report": [report]}, context=paths),
    ]
