"""Check a stored model and copy it into the run."""

import shutil
from pathlib import Path

from workflow_lib.core.errors import RunError
from workflow_lib.core.files import atomic, sha256_of
from workflow_lib.robust.recognition.model import load_model
from workflow_lib.workflow.engine.task import Task


def run(task: Task) -> None:
    load_model(task.recipe["context"]["file"])
    copy_model(task)


def copy_model(task: Task) -> None:
    model = Path(task.recipe["context"]["file"])
    for name in ("model.json", "without_fold_0.json", "without_fold_1.json"):
        own = task.params.get("folds", {}).get(name)  # without one, the model itself has not seen that fold
        file, sha256 = (model.with_name(name), own) if own else (model, task.params["sha256"])
        with atomic(task.folder / name) as partial:
            shutil.copyfile(file, partial)
            if sha256_of(partial) != sha256:
                raise RunError(f"{file} changed during the run; run the same command again")
