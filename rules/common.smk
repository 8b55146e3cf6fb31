# Every job is a folder work/RULE/NAME-KEY/. Its key is a hash of its settings, code, inputs and records, so any
# change gives a new folder (docs/reruns.md). The planner writes recipe.json there, which also lists the job's
# records, segments and labels. The step workflow_lib/workflow/steps/RULE.py writes the outputs, and its receipt last.
# Until a checkpoint has run, Snakemake asks only for its first output. So that is its receipt, and it needs its
# inputs' receipts too.

from workflow_lib.outputs.store.layout import LABEL

# The files of the jobs that the recipe lists under the role in braces; none if the job needs none.
upstream = PLAN.upstream
# The checkpoint's file that says which records or segments there are.
planned_from = PLAN.planned_from
# A setting on which the job's key depends. Most are sections of config/default.yaml.
setting = PLAN.setting

STEP = "{params.python:q} -m workflow_lib.workflow.engine {output.receipt:q} {log:q}"


def python(wildcards, output):
    """Asking for `output` keeps Snakemake from taking a moved installation for a changed setting."""
    return PLAN.environment


wildcard_constraints:
    job=LABEL.pattern,
