# What every rule with jobs shares.
#
# A job is a folder work/RULE/{job}/, where {job} is its name and then its key. The name tells it from the rule's
# other jobs: a shard of patients, and perhaps a noise or a method. The key is a hash of its settings, code, inputs
# and records, so any change gives a new folder (docs/running.md). The planner writes recipe.json there. The step
# workflow_lib/workflow/steps/RULE.py reads that, and writes the outputs, with its receipt last.
#
# Until a checkpoint has run, Snakemake asks only for its first output. So that is its receipt, and it needs its
# inputs' receipts too.

from workflow_lib.outputs.store.layout import LABEL

# The files of the jobs that the recipe lists under the role in braces; none if the job needs none.
upstream = PLAN.upstream
# The checkpoint's file that says which records or segments there are.
planned_from = PLAN.planned_from
# The settings that the step gets; most are sections of config/default.yaml. A job that has any other is refused.
settings = PLAN.settings

STEP = "{params.python:q} -m workflow_lib.workflow.engine {output.receipt:q} {log:q}"
RESOURCES = PLAN.resources()
python = PLAN.python


wildcard_constraints:
    job=LABEL.pattern,


# A checkpoint cannot inherit from this, so each repeats it.
rule step:
    """What the other rules inherit. It has no jobs of its own."""
    output:
        receipt="work/step/{job}/receipt.json",
    log:
        "logs/step/{job}.log",
    conda:
        "../envs/conda.yaml"
    resources:
        **RESOURCES,
    params:
        settings=settings(),
        python=python,
    shell:
        STEP
