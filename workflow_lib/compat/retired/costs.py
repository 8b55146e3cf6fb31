"""The released tables that the steps' declarations have replaced."""

from workflow_lib.workflow.plan.declarations import STEPS

COSTS = {rule: step.cost for rule, step in STEPS.items()}
FOLLOW_INPUTS = tuple(rule for rule, step in STEPS.items() if step.follows_inputs)
