"""What each rule costs, for the forecast and for a cluster's scheduler.

The figures come from the receipts of local runs, whose jobs are forked with their code loaded.
"""

import math
from typing import NamedTuple

from workflow_lib.core.compiling import Use, must_compile


class Cost(NamedTuple):
    start_s: float
    per_hour_s: float
    peak_mb: int


COSTS = {
    "listing": Cost(0.3, 0, 100),
    "fetch": Cost(0.3, 0.01, 200),
    "simulate": Cost(0.1, 0.15, 500),
    "catalog": Cost(0.1, 0, 200),
    "scan": Cost(0.2, 0.04, 350),
    "select": Cost(0.1, 0.0001, 200),
    "noise": Cost(0.5, 0, 300),
    "model": Cost(0.05, 0, 100),
    "train": Cost(700, 0, 2000),
    "heart_model": Cost(0.05, 0, 150),
    "train_heart": Cost(300, 0, 2500),
    "inject": Cost(0.03, 0.003, 200),
    "amplitude": Cost(0.05, 0.015, 300),
    "measure": Cost(0.1, 0.19, 600),
    "references": Cost(0.05, 0.005, 250),
    "estimate": Cost(0.05, 0.045, 350),
    "plugin_artifact": Cost(0.1, 0.05, 600),
    "plugin_method": Cost(0.3, 1, 1000),  # a guess: the code is the user's
    "score": Cost(0.03, 0.01, 150),
    "yardsticks": Cost(0.03, 0.01, 150),
    "readings": Cost(0.1, 0.1, 300),
    "sweep": Cost(0.03, 0.01, 150),
    "alarms": Cost(0.1, 0.3, 350),
    "abnormality": Cost(0.1, 0.03, 350),
    "morphogram": Cost(0.1, 0.03, 350),
    "pressure_alarms": Cost(0.1, 0.1, 300),
    "gallery": Cost(0.2, 0, 300),
    "recognition": Cost(0.05, 0.03, 250),
    "probes": Cost(0.1, 2.0, 350),
    "true_changes": Cost(1.5, 0, 350),
    "reference_beats": Cost(0.2, 0.5, 400),
    "aggregate": Cost(1, 0.01, 900),
    "report": Cost(4, 0.002, 850),
    "track": Cost(0.07, 0.1, 700),
    "track_aggregate": Cost(1, 0.05, 900),
    "track_report": Cost(1.5, 0.01, 850),
    "publish": Cost(0.4, 0.0003, 250),
}
_UNMEASURED = Cost(0.5, 0.5, 1000)  # so that a new rule runs before it has a line above
_SNAKEMAKE_MB = 400  # on a cluster, two more Snakemake processes run around each job
_COMPILE_MB, _COMPILE_MIN = 300, 5  # the first jobs on a node compile the kernels, or wait for them
_SLOWER = 4  # a busy node, a shared file system
_DOWNLOAD_S_PER_HOUR = 5
_RUN_S: dict[Use, float] = {"tracking": 3, "studies": 5}
_SCHEDULING_S = 0.1
SEGMENT_HOURS = 0.15  # what any segment costs, however short, in hours of signal
_COMPILE_S: dict[Use, float] = {"tracking": 35, "studies": 12}


def cpu_s(rule: str, hours: float) -> float:
    cost = COSTS.get(rule, _UNMEASURED)
    return cost.start_s + cost.per_hour_s * hours


def around_jobs_s(use: Use, rules: list[str]) -> float:
    """The CPU time of a run that its jobs do not take. Those of `track` are scheduled in batches."""
    compiling_s = sum(_COMPILE_S[each] for each in {"tracking", use} if must_compile(each))
    return _RUN_S[use] + _SCHEDULING_S * sum(rule != "track" for rule in rules) + compiling_s


def memory_mb(rule: str, attempt: int) -> int:
    return (math.ceil(1.25 * COSTS.get(rule, _UNMEASURED).peak_mb) + _COMPILE_MB + _SNAKEMAKE_MB) * attempt


def runtime_min(rule: str, hours: float, attempt: int) -> int:
    waiting_s = _DOWNLOAD_S_PER_HOUR * hours if rule == "fetch" else 0
    return math.ceil(_COMPILE_MIN + (_SLOWER * cpu_s(rule, hours) + waiting_s) / 60) * 2 ** (attempt - 1)
