"""The jobs of `track FOLDER`: one for each record, or for files that continue one another."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import NamedTuple

from workflow_lib.config.model import Config
from workflow_lib.core.files import safe_file_name
from workflow_lib.core.rows import Row
from workflow_lib.inputs.user_tables.exclusions import in_order
from workflow_lib.methods.registry import method_modules
from workflow_lib.workflow.plan.cohort import Record, reading
from workflow_lib.workflow.plan.grouping import group_patients
from workflow_lib.workflow.plan.job import Job

_SECTIONS = ("measure", "gate", "kalman", "fusion", "robust")


class Placed(NamedTuple):
    record: Record
    start_s: float
    """After the start of the first file that it is tracked with."""


def timelines_job(
    config: Config, records: list[Record], hours: Callable[[Iterable[Record]], float]
) -> Job | None:
    """None if no patient has two files."""
    by_patient = defaultdict(list)
    for record in sorted(records, key=lambda each: each.name):
        by_patient[record.patient].append(record)
    hours_by_patient = {patient: hours(own) for patient, own in by_patient.items() if len(own) > 1}
    clocks = []
    for shard, patients in group_patients(hours_by_patient, "clocks", config).items():
        own = [record for patient in sorted(patients) for record in by_patient[patient]]
        params, context = reading(config, own)
        clocks.append(Job("clocks", shard, params, context=context, hours=hours(own)))
    return Job("timelines", "patients", {}, {"clocks": clocks}) if clocks else None


def tracked_together(records: list[Record], places: Mapping[str, Row]) -> list[list[Placed]]:
    """Each job's records, in the order of time."""
    groups = defaultdict(list)
    for record in records:
        place = places.get(record.name, {})
        groups[place.get("joined_to", record.name)].append(Placed(record, place.get("joined_s", 0.0)))
    return [sorted(own, key=lambda each: (each.start_s, each.record.name)) for own in groups.values()]


def track_job(
    config: Config, record: Record, hours: float, models: dict[str, list[Job]], later: Sequence[Placed] = ()
) -> Job:
    """`later` are the files that continue the record."""
    records = [record, *(each.record for each in later)]
    params, context = reading(config, records)
    params |= {name: asdict(getattr(config, name)) for name in _SECTIONS} | {"methods": config.methods}
    if later:
        params["starts_s"] = [0.0, *(each.start_s for each in later)]
    if rows := [row | {"record": each.name} for each in records for row in each.labels.get("exclusions", [])]:
        params["exclusions"] = in_order(rows)
    return Job(
        "track", safe_file_name(record.name), params, models, method_modules(*config.methods), context, hours
    )
