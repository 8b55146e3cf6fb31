"""Fill the episodes of a real artifact with donors' stretches, and store the samples that result."""

from collections import Counter
from collections.abc import Iterator

from workflow_lib.core.signals import FS_HZ
from workflow_lib.outputs.store.episodes import PlanFile
from workflow_lib.outputs.store.series import Series, rounded, write_series
from workflow_lib.outputs.store.tables import write_rows
from workflow_lib.studies.function_artifacts import episode_sample_numbers
from workflow_lib.studies.real_artifacts import lay_out, with_stretches
from workflow_lib.workflow.engine.for_steps.donations import stretches_for
from workflow_lib.workflow.engine.for_steps.reading import open_segments
from workflow_lib.workflow.engine.task import Task

COLUMNS = {"segment_id": "str", "noise": "str", "level": "int", "donor": "str", "seconds": "float"}


def run(task: Task) -> None:
    kind, plans = task.params["noise"], PlanFile(task.input("episodes") / "episodes.parquet")
    given: Counter[tuple[str, str, float, str]] = Counter()

    def corrupted() -> Iterator[tuple[str, Series]]:
        for segment in open_segments(task):
            key, lines = segment.segment_id, segment.read(("abp",))
            stretches = stretches_for(task, kind, key)
            series: Series = {}
            for duty, plan in plans.plans(key, task.params["levels"]).items():
                laid = lay_out(plan, stretches)
                for line in lines:
                    samples = with_stretches(kind, line.samples, laid)
                    series[duty, line.name] = rounded(samples[episode_sample_numbers(plan)])
                for each in laid:
                    given[key, kind, duty, each.stretch.donor] += each.length
            yield key, series

    write_series(task.folder / "samples.parquet", corrupted())
    rows = [dict(zip(COLUMNS, (*cell, length / FS_HZ), strict=True)) for cell, length in given.items()]
    write_rows(task.folder / "donations.parquet", COLUMNS, rows)
