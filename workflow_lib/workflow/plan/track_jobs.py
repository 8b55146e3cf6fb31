"""The jobs of `track FOLDER`: one for each record, so that a new file runs alone."""

from dataclasses import asdict

from workflow_lib.config.model import Config
from workflow_lib.core.files import safe_file_name
from workflow_lib.inputs.user_tables.exclusions import in_order
from workflow_lib.methods.registry import method_modules
from workflow_lib.workflow.plan.cohort import Record, reading
from workflow_lib.workflow.plan.job import Job

_SECTIONS = ("measure", "gate", "kalman", "fusion", "robust")


def track_job(config: Config, record: Record, hours: float, models: dict[str, list[Job]]) -> Job:
    opened, context = reading(config, [record])
    params = (
        opened | {name: asdict(getattr(config, name)) for name in _SECTIONS} | {"methods": config.methods}
    )
    if rows := record.labels.get("exclusions"):
        params["exclusions"] = in_order([row | {"record": record.name} for row in rows])
    return Job(
        "track", safe_file_name(record.name), params, models, method_modules(*config.methods), context, hours
    )
