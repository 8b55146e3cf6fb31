"""Plan one artifact's episodes on one shard's segments, at every duty."""

from workflow_lib.outputs.store.episodes import write_plans
from workflow_lib.workflow.engine.for_steps.planning import Episodes
from workflow_lib.workflow.engine.task import Task


def run(task: Task) -> None:
    episodes, artifact, duties = Episodes(task), task.params["noise"], task.params["levels"]
    plans = (
        (segment_id, {duty: episodes.plan(segment_id, duration_s, artifact, duty) for duty in duties})
        for segment_id, duration_s in task.segments()
    )
    write_plans(task.folder / "episodes.parquet", plans)
