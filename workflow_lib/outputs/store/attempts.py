"""A job's attempts. Each leaves a small file in the job's folder, until a receipt lists them all."""

import time
import uuid
from contextlib import suppress
from pathlib import Path

from workflow_lib.core.files import read_json, write_json
from workflow_lib.core.rows import Row

ATTEMPT = ".attempt-"


def note_attempt(folder: Path, facts: Row) -> Path:
    """The job notes its start. Whoever submitted it notes, without `started`, how Slurm ended it."""
    write_json(path := folder / f"{ATTEMPT}{time.time_ns()}-{uuid.uuid4().hex[:8]}", facts)
    return path


def attempts_until_done(folder: Path) -> list[Row]:
    """For the job that is now ending well."""
    found: list[Row] = []
    for path in sorted(folder.glob(f"{ATTEMPT}*")):
        with suppress(OSError, ValueError):
            found.append(read_json(path))
    by_slurm = {each["slurm_job_id"]: each for each in found if "started" not in each}
    begun = [each | by_slurm.pop(each["slurm_job_id"], {}) for each in found if "started" in each]
    return [*by_slurm.values(), *begun[:-1], *(each | {"outcome": "done"} for each in begun[-1:])]


def forget_attempts(folder: Path) -> None:
    for path in folder.glob(f"{ATTEMPT}*"):
        path.unlink(missing_ok=True)
