# pulsefuse: from records to a report. `snakemake --cores 2` runs the demo; see docs/running.md.

import sys

sys.path.insert(0, str(workflow.current_basedir))  # a checkout runs its own code, installed or not

from workflow_lib.workflow.engine.bridge import Bridge
from workflow_lib.workflow.engine.stopping import stop_when_told

PLAN = Bridge(config, workflow, checkpoints)


workdir: PLAN.workdir


onstart:
    stop_when_told()


rule all:
    """Every study, the database and the report."""
    input:
        PLAN.target("all"),


include: "rules/common.smk"
include: "rules/targets.smk"
include: "rules/records.smk"
include: "rules/select.smk"
include: "rules/stress.smk"
include: "rules/real_artifacts.smk"
include: "rules/plugins.smk"
include: "rules/studies.smk"
include: "rules/recognition.smk"
include: "rules/heartbeats.smk"
include: "rules/track.smk"
include: "rules/report.smk"
