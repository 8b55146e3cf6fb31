"""A run's records: the user's, or the jobs that obtain them; and what the checkpoints have found."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

from workflow_lib.config.donors import donors_of
from workflow_lib.config.model import Config
from workflow_lib.core.files import read_json
from workflow_lib.core.rows import Row
from workflow_lib.studies.protocol import parts_of
from workflow_lib.workflow.plan import donor_jobs, heart_jobs, source_jobs, study_jobs
from workflow_lib.workflow.plan.cohort import (
    Record,
    attach_labels,
    catalogued,
    local_noise,
    local_records,
    read_label_tables,
)
from workflow_lib.workflow.plan.job import Job
from workflow_lib.workflow.plan.plan import Plan
from workflow_lib.workflow.plan.plugins import Plugin, find_plugins
from workflow_lib.workflow.plan.workspace import Workspace

# A stored hour of ECG and pressure, to guess a record's length before it is opened.
_BYTES_PER_HOUR = 3 * 125 * 2 * 3600


class Waiting(Exception):
    """Planning has come to a checkpoint that has not run."""


class UsersFiles(NamedTuple):
    records: list[Record]
    noise: dict[str, Record]
    label_tables: dict[str, tuple[str, list[Row]]]


class Obtained(NamedTuple):
    cohort: list[Record]
    noise: dict[str, Record]
    """The real noise records, by name."""
    donors: list[Record]


def unread(records: list[Record]) -> list[Row]:
    """Those that were not obtained, each with the reason."""
    return [
        {"record": each.name, "patient": each.patient, "status": each.status, "reason": each.reason}
        for each in records
        if not each.path
    ]


class CohortPlanner:
    """It reads the user's files once, however often a run is planned."""

    def __init__(self, config: Config, workspace: Workspace) -> None:
        self.config, self.workspace = config, workspace
        self.source = "records" if config.records else config.source
        wanted = (*config.ecg_noise.noises, *config.ecg_noise.both) if "ecg_noise" in config.studies else ()
        self.noise_names = sorted({noise for name in wanted if (noise := parts_of(name)[0])})

    @cached_property
    def users_files(self) -> UsersFiles:
        config, fingerprints = self.config, self.workspace.fingerprints
        folder = config.ecg_noise.records
        noise = local_noise(folder, self.noise_names, fingerprints) if folder else {}
        tables = read_label_tables(config)
        records = local_records(config, self.workspace.out, fingerprints) if config.records else []
        attach_labels(records, tables if records else {})  # to refuse a table before any job starts
        return UsersFiles(records, noise, tables)

    @cached_property
    def local_donors(self) -> list[Record] | None:
        return donor_jobs.local_donors(self.config, self.workspace.fingerprints)

    @cached_property
    def plugins(self) -> tuple[dict[str, Plugin], dict[str, Plugin]]:
        return find_plugins(self.config)

    @cached_property
    def stored_model(self) -> Job:
        return study_jobs.model_job(self.config)

    @cached_property
    def stored_heart_model(self) -> Job:
        return heart_jobs.heart_model_job(self.config)

    def result(self, checkpoint: Job, name: str) -> Any:
        if not self.workspace.receipt(checkpoint):
            raise Waiting
        return read_json(self.workspace.out / checkpoint.folder / name)

    def catalog(self, job: Job) -> dict[str, list[Record]]:
        return {
            role: self.catalogued(entries, job.inputs[role])
            for role, entries in self.result(job, "catalog.json").items()
        }

    def catalogued(self, entries: list[Row], sources: list[Job]) -> list[Record]:
        out = self.workspace.out
        receipts = filter(None, map(self.workspace.receipt, sources))
        sha256 = {out / file["path"]: file["sha256"] for receipt in receipts for file in receipt["outputs"]}
        return [catalogued(entry, sha256, out) for entry in entries]

    def manifest(self, select: Job) -> Row:
        return self.result(select, "manifest.json")

    def places(self, timelines: Job) -> dict[str, Row]:
        return self.result(timelines, "places.json")

    def patients(self, listing: Job) -> list[str]:
        return self.result(listing, "patients.json")

    def hours(self, records: Iterable[Record]) -> float:
        """A guess from the size of the files."""
        if self.source == "simulate":
            return sum(self.config.simulate.hours for _ in records)
        total = 0.0
        for record in records:
            files = [self.workspace.out / file["path"] for file in record.files]
            size = sum(path.stat().st_size for path in files if path.exists())
            total += size / _BYTES_PER_HOUR if size else source_jobs.hours_per_patient(self.config)
        return total

    def obtain(self, plan: Plan) -> Obtained:
        config, (records, noise, _), donors = self.config, self.users_files, self.local_donors
        if self.source == "records":
            plan.targets["download"] = []
            return Obtained(records, noise, donors or [])
        inputs: dict[str, list[Job]] = {"noise": []}
        if self.source == "simulate":
            inputs["cohort"] = source_jobs.simulate_jobs(config)
        else:
            plan.add("listing", [listing := source_jobs.listing_job(config)])
            inputs["cohort"] = source_jobs.fetch_jobs(config, self.patients(listing))
            if self.noise_names and not noise:
                inputs["noise"] = [source_jobs.fetch_noise_job(config)]
        if donors is None:
            inputs["donors"] = [
                source_jobs.fetch_donors_job(config, donors_of(donor_jobs.real_artifacts(config)))
            ]
        plan.add("download", [catalog := Job("catalog", "records", {}, inputs)])
        found = self.catalog(catalog)
        downloaded_noise = {each.name: each for each in found["noise"]}
        cohort = sorted(found["cohort"], key=lambda record: record.name)
        return Obtained(cohort, noise or downloaded_noise, donors or found.get("donors", []))
