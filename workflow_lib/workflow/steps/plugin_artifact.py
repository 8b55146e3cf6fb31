"""The episodes of an artifact that is a function. They are stored, so that no later step runs its code."""

from collections.abc import Iterator

from workflow_lib.outputs.store.episodes import PlanFile
from workflow_lib.outputs.store.series import Series, rounded, write_series
from workflow_lib.workflow.engine.for_steps.plugins import Function, episode_samples
from workflow_lib.workflow.engine.for_steps.reading import open_segments
from workflow_lib.workflow.engine.task import Task


def run(task: Task) -> None:
    name, plans = task.params["noise"], PlanFile(task.input("episodes") / "episodes.parquet")
    artifact = Function(task, name)

    def corrupted() -> Iterator[tuple[str, Series]]:
        for segment in open_segments(task):
            key, lines = segment.segment_id, segment.read(("abp",))
            series: Series = {}
            for duty, plan in plans.plans(key, task.params["levels"]).items():
                for line in lines:
                    when = f"on the segment {key} at a duty of {duty} %"
                    series[duty, line.name] = rounded(episode_samples(artifact, when, line.samples, plan))
            yield key, series

    write_series(task.folder / "samples.parquet", corrupted())
