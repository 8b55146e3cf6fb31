"""The jobs that obtain records: simulating them, or listing and downloading an archive."""

from dataclasses import asdict
from typing import Any

from workflow_lib.config.model import Config
from workflow_lib.core.text import read_list
from workflow_lib.inputs.simulate.settings import record_name
from workflow_lib.workflow.plan.cohort_sizes import size_of
from workflow_lib.workflow.plan.grouping import group_patients
from workflow_lib.workflow.plan.job import Job


def hours_per_patient(config: Config) -> float:
    """A guess for the time before the records exist."""
    if config.source == "simulate":
        return config.simulate.hours
    hours = size_of(config.archive.database).hours_per_patient
    return min(hours, config.archive.hours_per_record or hours)


def simulate_jobs(config: Config) -> list[Job]:
    settings = {name: value for name, value in asdict(config.simulate).items() if name != "patients"}
    return [
        Job(
            "simulate",
            record_name(index),
            {"simulate": settings, "index": index, "seed": config.seed},
            hours=config.simulate.hours,
        )
        for index in range(config.simulate.patients)
    ]


def _context(config: Config) -> dict[str, Any]:
    return {"download": asdict(config.download)}


def _need(config: Config) -> dict[str, Any]:
    """What makes a record worth fetching. Only MIMIC's are so long that parts of them are chosen."""
    shortest_s = config.select.min_duration_s if config.archive.database.startswith("mimic") else 0
    if config.archive.database == "cardiac-output":
        shortest_s = config.cardiac_output.window_s
    return {"read": asdict(config.read), "need_abp": shortest_s > 0, "min_duration_s": shortest_s}


def listing_job(config: Config) -> Job:
    archive = config.archive
    listed = read_list(archive.patient_file) if archive.patient_file else None
    params = {"archive": asdict(archive), "listed": listed} | (
        _need(config) if archive.qualifying_patients else {}
    )
    return Job("listing", "patients", params, context=_context(config))


def fetch_jobs(config: Config, patients: list[str]) -> list[Job]:
    hours = hours_per_patient(config)
    names = ("database", "base_url", "adults_only", "hours_per_record")
    params = {"archive": {name: getattr(config.archive, name) for name in names}} | _need(config)
    return [
        Job("fetch", name, params | {"patients": own}, context=_context(config), hours=len(own) * hours)
        for name, own in group_patients(dict.fromkeys(patients, hours), "scan", config).items()
    ]


def fetch_noise_job(config: Config) -> Job:
    return Job("fetch", "nstdb", {"archive": {"base_url": config.archive.base_url}}, context=_context(config))


def fetch_donors_job(config: Config, donors: list[str]) -> Job:
    params = {"archive": {"base_url": config.archive.base_url}, "donors": donors}
    return Job("fetch", "donors", params, context=_context(config))
