"""Train the recogniser from the run's seed."""

import json

from workflow_lib.core.files import write_text
from workflow_lib.robust.training.recognition.train import MAX_LOOP_S, train_model
from workflow_lib.workflow.engine.for_steps.reading import open_segments
from workflow_lib.workflow.engine.task import Task


def run(task: Task) -> None:
    params = task.params
    segments = [segment.read(("abp",), MAX_LOOP_S) for segment in open_segments(task)]
    model = train_model(params["seed"], segments, effort=params["effort"], without=params["without"])
    model["training"]["records"] = sorted({segment["record"] for segment in params["segments"]})
    write_text(task.folder / "model.json", json.dumps(model, separators=(",", ":")) + "\n")
