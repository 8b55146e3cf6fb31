"""The part of `measure` that only ROBUST and SMOOTH need."""

from collections.abc import Callable
from functools import cache, partial

from workflow_lib.core.sources import Source
from workflow_lib.heart.model import HeartModel, load_heart_model
from workflow_lib.measure._measure import Examine
from workflow_lib.measure.analysis import Analysis
from workflow_lib.recognition.evidence import examine
from workflow_lib.recognition.model import load_model
from workflow_lib.steps.task import Task
from workflow_lib.studies.protocol import parts_of

_load_once, _load_heart_once = cache(load_model), cache(load_heart_model)


def heart_model_of(task: Task) -> HeartModel:
    """A recipe that names none, as an earlier release's, gets the one that we ship."""
    return _load_heart_once(task.input("heart") / "model.json" if task.inputs("heart") else None)


def _examiner(task: Task) -> Examine:
    return partial(
        examine,
        model=_load_once(task.input("model") / "model.json"),
        heart_model=heart_model_of(task),
        also_without_pleth=task.params.get("without_pleth", False),
        rate_alone=bool(parts_of(task.params["noise"])[0]),  # under ECG noise no pressure is scored
    )


def source_maker(task: Task) -> Callable[[Analysis], list[Source]]:
    return lambda analysis: _examiner(task)(analysis).sources
