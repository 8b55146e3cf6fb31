"""Runs a recipe, and writes the receipt whose existence means that the job is done."""

from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from workflow_lib.core.code_hash import file_hash
from workflow_lib.core.errors import RunError
from workflow_lib.core.files import PARTIAL_PREFIX, digest, sha256_of, write_json
from workflow_lib.core.libraries import version_of
from workflow_lib.core.locks import locked
from workflow_lib.outputs.store.attempts import attempts_until_done, forget_attempts, note_attempt
from workflow_lib.outputs.store.fingerprints import describe, signature, state_of
from workflow_lib.outputs.store.layout import RECEIPT, RECIPE, read_versioned
from workflow_lib.workflow.engine.task import Task
from workflow_lib.workflow.engine.usage import usage, when_and_where

ON_RECORD = "on the record "


def own_files(folder: Path) -> list[Path]:
    """A job's outputs."""
    return sorted(
        path
        for path in folder.rglob("*")
        if path.is_file() and path.name not in (RECIPE, RECEIPT) and not path.name.startswith(".")
    )


def execute(task: Task) -> None:
    import_module(f"workflow_lib.workflow.steps.{task.recipe['rule']}").run(task)


def _check_unchanged(out: Path, recipe: dict[str, Any]) -> None:
    """A result filed under the key of other code, libraries or data would be stale for good."""
    changed = [module for module, sha256 in recipe["code"].items() if file_hash(module) != sha256]
    changed += [name for name, planned in recipe["libraries"].items() if version_of(name) != planned]
    for path, (size, modified_ns) in recipe["context"].get("watch", {}).items():
        if not (out / path).exists() or signature(out / path)[:2] != [size, modified_ns]:
            changed.append(path)
    if changed:
        raise RunError(f"{', '.join(changed)} changed during the run; run the same command again")


def _unreadable(out: Path, recipe: dict[str, Any]) -> Iterator[str]:
    """A reader's library may have taken such a file for a damaged one."""
    for path in recipe["context"].get("watch", {}):
        try:
            with (out / path).open("rb") as stream:
                stream.read(1)
        except OSError as error:
            yield f"{path}: {error.strerror}"


def run_job(out: Path, folder: Path) -> None:
    # A killed run's job may still be at work here.
    with locked(folder / ".lock"):
        _run_alone(out, folder)


def _run_alone(out: Path, folder: Path) -> None:
    recipe = read_versioned(folder / RECIPE)
    for leftover in folder.rglob(f"{PARTIAL_PREFIX}*"):
        if leftover.is_file():
            leftover.unlink()
    task = Task(out, folder, recipe)
    begun = when_and_where(task.started)
    attempt = note_attempt(folder, begun | {"outcome": "ended from outside"})
    try:
        execute(task)
        _check_unchanged(out, recipe)
    except Exception as error:
        with suppress(OSError):
            write_json(attempt, begun | {"outcome": f"{type(error).__name__}: {error}"})
        if task.reached:
            error.add_note(f"{ON_RECORD}{task.reached[-1]}")
        raise
    upstream = [read_versioned(each / RECEIPT) for each in task.upstream()]
    receipt = {
        "format": recipe["format"],
        "recipe_sha256": sha256_of(folder / RECIPE),
        "inputs": [
            {"path": file["path"], "sha256": file["sha256"]} for each in upstream for file in each["outputs"]
        ],
        "input_receipts": digest(upstream),
        "outputs": [describe(path, out) for path in (*own_files(folder), *task.elsewhere)],
        "attempts": attempts_until_done(folder),
        **usage(task.started),
    }
    if any(task.plugin_files.values()):
        receipt["plugin_files"] = task.plugin_files
    if task.wanting:
        receipt["wanting"] = {str(path): state_of(path) for path in task.wanting}
    if faults := [*task.passing_faults, *_unreadable(out, recipe)]:
        receipt["passing_faults"] = faults
    write_json(folder / RECEIPT, receipt)
    forget_attempts(folder)
