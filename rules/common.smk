# Every job is a folder work/<rule>/<name>-<key>/ with the planner's recipe.json, which holds its parameters
# and inputs. The step of the rule's name (workflow_lib/steps/) writes its files there, and its receipt last.

PYTHON = PLAN.environment
STEP = "{PYTHON:q} -m workflow_lib.steps {output.receipt:q} {log:q}"


wildcard_constraints:
    job=r"[^/]+-[0-9a-f]{12}",
