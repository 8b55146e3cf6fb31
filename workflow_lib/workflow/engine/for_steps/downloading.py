"""What the steps that reach an archive share."""

from collections.abc import Iterator
from contextlib import contextmanager

from workflow_lib.core.files import write_json
from workflow_lib.inputs.download.settings import TransferSettings
from workflow_lib.inputs.download.watch import Watch
from workflow_lib.outputs.store.layout import DOWNLOADED
from workflow_lib.workflow.engine.task import Task, settings_from


@contextmanager
def downloading(task: Task) -> Iterator[tuple[TransferSettings, Watch]]:
    """Keeps the job's progress in a file for the terminal, and notes what a local copy lacked."""

    def report(patients: int, size_bytes: int) -> None:
        write_json(task.folder / DOWNLOADED, {"patients": patients, "bytes": size_bytes})

    watch = Watch(report)
    yield settings_from(TransferSettings, task.recipe["context"]["download"]), watch
    task.wanting.extend(watch.wanting)
