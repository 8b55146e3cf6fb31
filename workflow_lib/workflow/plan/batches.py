"""Which records of `track FOLDER` share a job of Snakemake, since starting one costs more than most take."""

from pathlib import Path
from typing import NamedTuple

from workflow_lib.config.model import Config
from workflow_lib.core.files import digest, write_json
from workflow_lib.core.rows import Row
from workflow_lib.outputs.store.layout import BATCHES, FORMAT_VERSION, label_of
from workflow_lib.workflow.plan.declarations import step_of
from workflow_lib.workflow.plan.grouping import group_patients
from workflow_lib.workflow.plan.job import Job

# A batch takes this share of `job_minutes` at most, so that a cohort of some hours keeps many cores busy.
_SHARE_OF_A_JOB = 0.25


class Batch(NamedTuple):
    label: str
    jobs: list[Job]

    @property
    def mark(self) -> str:
        """The file that exists once all its jobs are done."""
        return f"{BATCHES}/{self.label}.done"

    @property
    def recipe(self) -> Row:
        return {
            "format": FORMAT_VERSION,
            "rule": "track",
            "jobs": [job.folder for job in self.jobs],
            "inputs": self.jobs[0].recipe["inputs"],
            "hours": sum(map(_as_hours, self.jobs)),
        }


def _as_hours(job: Job) -> float:
    """Its work, with what any record costs, in hours of signal."""
    return job.hours + step_of("track").cost.start_s / step_of("track").cost.per_hour_s


def batches_of(jobs: list[Job], config: Config) -> list[Batch]:
    """A new record changes only the batch that it joins, whose other jobs are done."""
    by_name = {job.name: job for job in jobs}
    hours = {name: _as_hours(job) / _SHARE_OF_A_JOB for name, job in by_name.items()}
    return [
        Batch(label_of(name, digest([by_name[each].key for each in own])), [by_name[each] for each in own])
        for name, own in group_patients(hours, "track", config).items()
    ]


def prepare_batches(out: Path, batches: list[Batch]) -> None:
    """Once their jobs are prepared, so that a receipt means that its job is done."""
    marks = {out / batch.mark for batch in batches}
    for stale in (out / BATCHES).glob("*"):
        if stale.with_suffix(".done") not in marks:
            stale.unlink()
    for batch in batches:
        write_json((mark := out / batch.mark).with_suffix(".json"), batch.recipe)
        if not all((out / job.receipt).exists() for job in batch.jobs):
            mark.unlink(missing_ok=True)
        elif not mark.exists():
            mark.touch()
