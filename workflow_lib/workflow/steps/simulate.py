"""Write one simulated patient's record."""

from pathlib import Path

from workflow_lib.core.files import write_json
from workflow_lib.inputs.simulate.settings import SimulateSettings
from workflow_lib.inputs.simulate.write import write_patient
from workflow_lib.workflow.engine.task import Task


def run(task: Task) -> None:
    home = task.out / "records" / task.folder.name
    settings = task.settings(SimulateSettings, "simulate")
    record = write_patient(home, task.params["index"], settings, task.params["seed"])
    task.elsewhere.extend(map(Path, record["files"]))
    record["path"] = str(Path(record["path"]).relative_to(task.out))
    record["files"] = [{"path": str(path.relative_to(task.out))} for path in task.elsewhere]
    write_json(task.folder / "records.json", [record | {"origin": "simulated"}])
