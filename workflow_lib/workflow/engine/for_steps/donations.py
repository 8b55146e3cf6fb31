"""The real artifacts that a segment may get."""

from workflow_lib.core.errors import InputError
from workflow_lib.outputs.store.series import SeriesFile
from workflow_lib.studies.real_artifacts import Stretch
from workflow_lib.workflow.engine.task import Task


def stretches_for(task: Task, kind: str, segment_id: str) -> list[Stretch]:
    """Those of the donors that the plan has chosen for it."""
    stored = SeriesFile(task.input("donors") / "stretches.parquet")[kind]
    chosen = task.params["donors"][segment_id][kind]
    stretches = [
        Stretch(donor, start_s, samples) for (donor, start_s), samples in stored.items() if donor in chosen
    ]
    if not stretches:
        raise InputError(
            f"inject.donors: holds no donor of {kind} but the person of the segment {segment_id}"
        )
    return stretches
