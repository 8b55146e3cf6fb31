"""What steps of earlier releases shared."""

from collections.abc import Callable

from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import Floats
from workflow_lib.core.sources import Source
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.papers.measure.analysis import Analysis
from workflow_lib.workflow.engine.for_steps.annotated import labels_of
from workflow_lib.workflow.engine.for_steps.evidence import examiner_of
from workflow_lib.workflow.engine.task import Task


def source_maker(task: Task) -> Callable[[Analysis], list[Source]]:
    return lambda analysis: examiner_of(task)(analysis).sources


def reference_of(task: Task, recording: Recording) -> Floats:
    """Those within the record. Raises `InputError` if they, or the record, leave nothing to compare."""
    if not len(times_s := labels_of(task, recording)[0]):
        raise InputError(f"{task.source(recording.name)}: its annotations mark no beat within the record")
    return times_s
