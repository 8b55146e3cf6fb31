"""Put the finished database and report in their places, keep what they replace, and list every file."""

import logging
import shutil
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from workflow_lib.core.errors import InputError
from workflow_lib.core.files import PARTIAL_PREFIX, atomic, sha256_of, write_json
from workflow_lib.core.rows import Row
from workflow_lib.outputs.store.attempts import attempts_until_done
from workflow_lib.outputs.store.database import changing, fill_tables
from workflow_lib.outputs.store.earlier import keep_published
from workflow_lib.outputs.store.layout import (
    DATABASE,
    FORMAT_VERSION,
    PROVENANCE,
    RECEIPT,
    RECIPE,
    WROTE,
    read_provenance,
    read_versioned,
    split_work_path,
)
from workflow_lib.workflow.engine.for_steps.run_tables import write_job_tables
from workflow_lib.workflow.engine.task import Task
from workflow_lib.workflow.engine.usage import usage
from workflow_lib.workflow.plan.declarations import STEPS

log = logging.getLogger(__name__)


def _set_aside(path: Path, sha256: str) -> None:
    kept = path.with_name(f"{path.stem}.changed-{sha256[:8]}{path.suffix}")
    shutil.copyfile(path, kept)
    log.warning("%s is not as pulsefuse wrote it; that version is kept as %s", path, kept.name)
    if (journal := Path(f"{path}.wal")).exists():
        journal.replace(f"{kept}.wal")


def _ours(task: Task) -> dict[str, set[str]]:
    """The hashes that earlier runs gave each published file, including runs cut off while publishing."""
    ours: dict[str, set[str]] = {}
    with suppress(InputError):
        last = read_provenance(task.out)
        ours = {name: {sha256} for name, sha256 in last["published"].items()}
        ours[PROVENANCE] = set()  # known by its keys, since it cannot hold its own hash
    for rule in (name for name, step in STEPS.items() if step.ends_the_run and name != task.recipe["rule"]):
        for receipt in (task.out / "work" / rule).glob(f"*/{RECEIPT}"):
            with suppress(InputError):
                for file in read_versioned(receipt)["outputs"]:
                    ours.setdefault(split_work_path(file["path"])[1], set()).add(file["sha256"])
    for mark in (task.out / "work" / "publish").glob(f"*/{WROTE}*"):
        ours.setdefault(DATABASE, set()).add(mark.name.removeprefix(WROTE))
    return ours


def _provenance(task: Task, published: dict[str, str]) -> dict[str, Any]:
    aggregate = read_versioned(task.input("database") / RECIPE)
    jobs = [
        *aggregate["inputs"]["jobs"],
        *task.recipe["inputs"]["database"],
        *task.recipe["inputs"]["report"],
    ]
    files = {file["path"]: file["sha256"] for file in aggregate["params"]["source_files"] if file["sha256"]}
    for job in jobs:
        files |= {
            file["path"]: file["sha256"] for file in read_versioned(task.out / job / RECEIPT)["outputs"]
        }
        files |= {f"{job}/{name}": sha256_of(task.out / job / name) for name in (RECIPE, RECEIPT)}
    return {
        "format": FORMAT_VERSION,
        "jobs": jobs,
        "publisher": task.job,
        "records": task.recipe["context"]["paths"],
        "files": files,
        "published": published,
    }


def _with_last_jobs(task: Task, made: dict[str, Row], scratch: Path) -> Row:
    """A copy of the database that also lists the jobs that came after it was built, this one too."""
    receipts = {
        job: read_versioned(task.out / job / RECEIPT)
        for role in task.recipe["inputs"].values()
        for job in role
    }
    copies = [{"path": name, "sha256": file["sha256"]} for name, file in made.items() if name != DATABASE]
    receipts[task.job] = usage(task.started) | {"inputs": list(made.values()), "outputs": copies}
    receipts[task.job]["attempts"] = attempts_until_done(task.folder)
    write_job_tables(task.out, receipts.items(), scratch)
    path = shutil.copyfile(task.out / made[DATABASE]["path"], scratch / DATABASE)
    with changing(path) as database:
        fill_tables(database, [scratch])
    sha256 = sha256_of(path)
    (task.folder / f"{WROTE}{sha256}").touch()
    return {"path": path, "sha256": sha256}


def _put_in_place(task: Task, made: dict[str, Row], ours: dict[str, set[str]], provenance: Row) -> None:
    """Nothing is replaced until everything is copied, so a full disk leaves the last results whole."""
    out = task.out
    for folder in {(out / name).parent for name in made}:
        for leftover in folder.glob(f"{PARTIAL_PREFIX}*"):
            leftover.unlink()
    if (out / PROVENANCE).is_file() and PROVENANCE not in ours:
        _set_aside(out / PROVENANCE, sha256_of(out / PROVENANCE))
    with ExitStack() as replacements:
        write_json(replacements.enter_context(atomic(out / PROVENANCE, durable=True)), provenance)
        for name, file in made.items():
            path = out / name
            present = sha256_of(path) if path.is_file() else None
            if present != file["sha256"]:
                has_journal = name == DATABASE and Path(f"{path}.wal").exists()
                if present and (has_journal or present not in ours.get(name, ())):
                    _set_aside(path, present)
                shutil.copyfile(out / file["path"], replacements.enter_context(atomic(path, durable=True)))


def _is_another_run(last: Row, new: Row) -> bool:
    """Jobs that were made again under the same keys count: they may have come out otherwise."""
    return last["publisher"] != new["publisher"] or last["files"] != new["files"]


def run(task: Task) -> None:
    out, ours = task.out, _ours(task)
    made = {
        split_work_path(file["path"])[1]: file
        for folder in task.upstream()
        for file in read_versioned(folder / RECEIPT)["outputs"]
    }
    with task.scratch() as scratch:
        made[DATABASE] = _with_last_jobs(task, made, scratch)
        provenance = _provenance(task, {name: file["sha256"] for name, file in made.items()})
        if PROVENANCE in ours and _is_another_run(last := read_provenance(out), provenance):
            keep_published(out, last)
        _put_in_place(task, made, ours, provenance)
    for name in ours.keys() - made.keys() - {PROVENANCE}:
        if (
            (path := out / name).is_file()
            and path.resolve().is_relative_to(out)
            and sha256_of(path) in ours[name]
        ):
            path.unlink()
    task.elsewhere.extend(out / name for name in (*made, PROVENANCE))
