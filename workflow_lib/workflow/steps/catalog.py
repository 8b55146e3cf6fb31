"""The list of all downloaded or simulated records, from which the rest of the run is planned."""

from workflow_lib.core.files import read_json, write_json
from workflow_lib.workflow.engine.task import Task


def run(task: Task) -> None:
    catalog = {
        role: [record for folder in task.inputs(role) for record in read_json(folder / "records.json")]
        for role in dict.fromkeys(("cohort", "noise", *task.recipe["inputs"]))
    }
    write_json(task.folder / "catalog.json", catalog)
