"""Gather the shards' places, from which the jobs of `track` are planned."""

from workflow_lib.core.files import read_json, write_json
from workflow_lib.workflow.engine.task import Task


def run(task: Task) -> None:
    shards = (read_json(folder / "places.json") for folder in task.inputs("clocks"))
    write_json(task.folder / "places.json", {name: own for each in shards for name, own in each.items()})
