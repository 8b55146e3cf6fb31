"""The facts about each step. A step is also a module in `steps` and a rule in rules/, and a planner adds its
jobs to a run.

The costs come from the receipts of local runs, whose jobs are forked with their code loaded.
"""

from typing import NamedTuple


class Cost(NamedTuple):
    start_s: float
    per_hour_s: float
    """CPU seconds for each hour of signal."""
    peak_mb: int


class Step(NamedTuple):
    cost: Cost
    follows_inputs: bool = False
    """It records its inputs' receipts, and so runs again after an input that is merely made again."""
    is_repeatable: bool = True
    """Not if it reaches the network, copies a file, or records where and when the run took place."""
    ends_the_run: bool = False
    """It builds, reads or publishes the database. It runs once, and on no record of its own."""
    waits_s_per_hour: float = 0.0
    """On the network, for each hour of signal."""


STEPS = {
    "listing": Step(Cost(0.3, 0, 100), is_repeatable=False),
    "fetch": Step(Cost(0.3, 0.01, 200), is_repeatable=False, waits_s_per_hour=5),
    "simulate": Step(Cost(0.1, 0.15, 500)),
    "catalog": Step(Cost(0.1, 0, 200), follows_inputs=True, is_repeatable=False),
    "scan": Step(Cost(0.2, 0.04, 350)),
    "select": Step(Cost(0.1, 0.0001, 200), follows_inputs=True),
    "noise": Step(Cost(0.5, 0, 300)),
    "model": Step(Cost(0.05, 0, 100), is_repeatable=False),
    "train": Step(Cost(700, 0, 2000)),
    "heart_model": Step(Cost(0.05, 0, 150), is_repeatable=False),
    "train_heart": Step(Cost(300, 0, 2500)),
    "donors": Step(Cost(0.5, 0, 250)),
    "inject": Step(Cost(0.03, 0.003, 200)),
    "amplitude": Step(Cost(0.05, 0.015, 300)),
    "measure": Step(Cost(0.1, 0.19, 600)),
    "references": Step(Cost(0.05, 0.005, 250)),
    "estimate": Step(Cost(0.05, 0.045, 350)),
    "real_artifact": Step(Cost(0.1, 0.03, 600)),
    "plugin_artifact": Step(Cost(0.1, 0.05, 600)),
    "plugin_method": Step(Cost(0.3, 1, 1000)),  # a guess: the code is the user's
    "score": Step(Cost(0.1, 0.02, 300)),
    "yardsticks": Step(Cost(0.1, 0.03, 300)),
    "readings": Step(Cost(0.1, 0.1, 300)),
    "sweep": Step(Cost(0.03, 0.01, 150)),
    "alarms": Step(Cost(0.1, 0.3, 350)),
    "abnormality": Step(Cost(0.1, 0.03, 350)),
    "morphogram": Step(Cost(0.1, 0.03, 350)),
    "pressure_alarms": Step(Cost(0.1, 0.1, 300)),
    "gallery": Step(Cost(0.2, 0, 300)),
    "recognition": Step(Cost(0.05, 0.03, 250)),
    "probes": Step(Cost(0.1, 2.0, 350)),
    "true_changes": Step(Cost(1.5, 0, 350)),
    "reference_beats": Step(Cost(0.2, 0.5, 400)),
    "aggregate": Step(Cost(1, 0.01, 900), follows_inputs=True, is_repeatable=False, ends_the_run=True),
    "report": Step(Cost(4, 0.002, 850), follows_inputs=True, ends_the_run=True),
    "clocks": Step(Cost(0.1, 0.02, 350)),
    "timelines": Step(Cost(0.05, 0, 100), follows_inputs=True),
    "track": Step(Cost(0.07, 0.1, 700)),
    "track_aggregate": Step(Cost(1, 0.05, 900), follows_inputs=True, is_repeatable=False, ends_the_run=True),
    "track_report": Step(Cost(1.5, 0.01, 850), follows_inputs=True, ends_the_run=True),
    "publish": Step(Cost(0.4, 0.0003, 250), follows_inputs=True, is_repeatable=False, ends_the_run=True),
}
_UNDECLARED = Step(Cost(0.5, 0.5, 1000))


def step_of(rule: str) -> Step:
    """A rule without a line above is taken for a plain step of middling cost."""
    return STEPS.get(rule, _UNDECLARED)
