"""Which of our jobs Snakemake's --forcerun, --force and --forceall ask for."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from workflow_lib.workflow.plan.job import Job


def _our_rule(rule: Any, prefix: str) -> str | None:
    """A host workflow may rename our rules, so each is known by the folder of its logs."""
    for log in rule.log:
        if found := re.match(rf"{re.escape(prefix)}logs/(\w+)/", log):
            return "track" if found[1] == "track_batch" else found[1]
    return None


def forced_jobs(workflow: Any, prefix: str) -> Callable[[Job], bool]:
    """`prefix` leads from Snakemake's working directory to the results folder."""
    settings = workflow.dag_settings
    if settings.forceall:
        return lambda job: True
    names = [*settings.forcerun, *(settings.targets if settings.forcetargets else ())]
    rules = {_our_rule(workflow.get_rule(name), prefix) for name in names if workflow.is_rule(name)}
    # A file of a job lies in a folder with the job's label.
    labels = {part for name in names if not workflow.is_rule(name) for part in Path(name).parts}
    return lambda job: job.rule in rules or job.label in labels
