"""Train the recogniser from the run's seed."""

import json

from workflow_lib.core.files import write_text
from workflow_lib.core.rows import Row
from workflow_lib.core.signals import Floats
from workflow_lib.robust.training.recognition.train import MAX_LOOP_S, train_model
from workflow_lib.studies.real_artifacts import HANDLING, MOTION, cut_stretches
from workflow_lib.workflow.engine.for_steps.reading import open_segments, open_source
from workflow_lib.workflow.engine.task import Task


def _artifacts(task: Task, kind: str, listed: list[Row]) -> list[Floats]:
    return [
        stretch.samples
        for each in listed
        for stretch in cut_stretches(kind, each["record"], open_source(task, each["source"]), [each])
    ]


def run(task: Task) -> None:
    params, listed = task.params, task.params.get("stretches", {})
    segments = [segment.read(("abp",), MAX_LOOP_S) for segment in open_segments(task)]
    for each in listed.get("sound", []):
        recording = open_source(task, each["source"])
        segments.append(recording.read(each["start_s"], each["stop_s"], ["abp"]))
    model = train_model(
        params["seed"],
        segments,
        effort=params["effort"],
        without=params["without"],
        handling=_artifacts(task, HANDLING, listed.get(HANDLING, [])),
        motion=_artifacts(task, MOTION, listed.get(MOTION, [])),
    )
    model["training"]["records"] = sorted(each["name"] for each in params["records"])
    write_text(task.folder / "model.json", json.dumps(model, separators=(",", ":")) + "\n")
