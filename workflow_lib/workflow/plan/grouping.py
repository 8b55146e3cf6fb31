"""Grouping patients so that the number of jobs follows the work."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from workflow_lib.config.model import Config
from workflow_lib.workflow.plan.cohort import shard_of
from workflow_lib.workflow.plan.declarations import step_of


def group_patients(hours: Mapping[str, float], rule: str, config: Config) -> dict[str, list[str]]:
    """The patients by shard, given each one's hours of signal and the costliest rule that they go through.

    A shard with too much work is halved by a further bit of its patients' hashes. So a new patient changes
    only the shard that it joins.
    """
    most_hours = 60 * config.job_minutes / step_of(rule).cost.per_hour_s

    def split(patients: Iterable[str], count: int) -> Iterator[tuple[str, list[str]]]:
        shards = defaultdict(list)
        for patient in patients:
            shards[shard_of(patient, count)].append(patient)
        for name, own in shards.items():
            if len(own) > 1 and sum(hours[patient] for patient in own) > most_hours:
                yield from split(own, 2 * count)
            else:
                yield name if count == config.shards else f"{name}of{count}", own

    return dict(sorted(split(hours, config.shards)))
