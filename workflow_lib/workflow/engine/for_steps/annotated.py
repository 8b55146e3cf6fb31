"""The reference beats of a record that a task names."""

from workflow_lib.core.errors import InputError, RunError
from workflow_lib.core.files import sha256_of
from workflow_lib.core.signals import Floats
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.inputs.records.wfdb.reference import read_reference_beats, read_rhythms
from workflow_lib.workflow.engine.task import Task


def labels_of(task: Task, recording: Recording) -> tuple[Floats, list[tuple[float, str]]]:
    """The beats within the record, and the changes of rhythm.

    Raises `InputError` if nothing can be compared.
    """
    annotation = task.params["annotations"][recording.name]
    path = task.source(recording.name).with_suffix(f".{annotation['annotator']}")
    if not path.is_file() or sha256_of(path) != annotation["sha256"]:
        raise RunError(f"{path} changed during the run; run the same command again")
    times_s, rhythms = read_reference_beats(path), read_rhythms(path)
    times_s = times_s[(times_s >= 0) & (times_s < recording.duration_s)]
    if not (len(times_s) or rhythms):
        raise InputError(f"{path}: marks no beat within the record")
    if not recording.channels:
        raise InputError(f"{path}: its record has no ECG, arterial pressure or plethysmogram")
    return times_s, rhythms
