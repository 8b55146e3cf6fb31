"""A job's time and memory, for the forecast and for a cluster's scheduler."""

import math

from workflow_lib.core.compiling import Use, must_compile
from workflow_lib.workflow.plan.declarations import step_of

_SNAKEMAKE_MB = 400  # on a cluster, two more Snakemake processes run around each job
_COMPILE_MB, _COMPILE_MIN = 300, 5  # the first jobs on a node compile the kernels
_SLOWER = 4  # a busy node, a shared file system
_RUN_S: dict[Use, float] = {"tracking": 3, "studies": 5}
_SCHEDULING_S = 0.1
SEGMENT_HOURS = 0.15  # what any segment costs, however short, in hours of signal
_COMPILE_S: dict[Use, float] = {"tracking": 60, "studies": 18}


def cpu_s(rule: str, hours: float) -> float:
    cost = step_of(rule).cost
    return cost.start_s + cost.per_hour_s * hours


def around_jobs_s(use: Use, rules: list[str]) -> float:
    """The CPU time of a run that its jobs do not take. Those of `track` are scheduled in batches."""
    compiling_s = sum(_COMPILE_S[each] for each in {"tracking", use} if must_compile(each))
    return _RUN_S[use] + _SCHEDULING_S * sum(rule != "track" for rule in rules) + compiling_s


def memory_mb(rule: str, attempt: int) -> int:
    return (math.ceil(1.25 * step_of(rule).cost.peak_mb) + _COMPILE_MB + _SNAKEMAKE_MB) * attempt


def runtime_min(rule: str, hours: float, attempt: int) -> int:
    waiting_s = step_of(rule).waits_s_per_hour * hours
    return math.ceil(_COMPILE_MIN + (_SLOWER * cpu_s(rule, hours) + waiting_s) / 60) * 2 ** (attempt - 1)
