"""The jobs of `track FOLDER`: one for each record, so that a new file runs alone."""

import re
from dataclasses import asdict

from workflow_lib.config.model import Config
from workflow_lib.core.files import digest
from workflow_lib.estimate.registry import _modules
from workflow_lib.pipeline.cohort import Record, reading
from workflow_lib.pipeline.job import Job

_SECTIONS = ("measure", "gate", "kalman", "fusion", "robust")
_NAME_CHARACTERS = 40


def track_job(config: Config, record: Record, hours: float, models: dict[str, list[Job]]) -> Job:
    opened, context = reading(config, [record])
    params = (
        opened | {name: asdict(getattr(config, name)) for name in _SECTIONS} | {"methods": config.methods}
    )
    # A job's name goes into paths and commands, where a record's own may not.
    name = f"{re.sub(r'[^A-Za-z0-9]', '_', record.name)[-_NAME_CHARACTERS:]}_{digest(record.name)[:8]}"
    return Job("track", name, params, models, _modules(*config.methods), context, hours)
