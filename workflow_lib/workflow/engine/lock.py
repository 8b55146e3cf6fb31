"""One run at a time in a results folder.

Snakemake's lock is a file, which outlives a killed run. Ours is held by the kernel and ends with the
process, so whoever gets it knows that Snakemake's is stale.
"""

import errno
import platform
import shutil
from pathlib import Path

from filelock import FileLock, Timeout

from workflow_lib.core.errors import InputError, RunError
from workflow_lib.core.files import read_json, write_json, write_text
from workflow_lib.core.locks import kernel_lock
from workflow_lib.outputs.store.layout import BAD_INPUT_MARK
from workflow_lib.workflow.engine.driver_job import has_ended, own_job

_held: dict[Path, FileLock | None] = {}


def claim(out: Path) -> None:
    """Hold `out` until this process ends, and clear what a dead run left. A live run raises `RunError`."""
    if out in _held:
        return
    state = out / ".snakemake"
    host_file = state / "pulsefuse" / "host"
    try:
        host_file.parent.mkdir(parents=True, exist_ok=True)
        host_file.touch()
        last_host = host_file.read_text(encoding="utf-8").strip()
    except OSError as error:
        problem = RunError if error.errno in (errno.ENOSPC, errno.EDQUOT) else InputError
        raise problem(f"{out}: cannot be used as the results folder: {error.strerror}") from error
    lock = kernel_lock(host_file.with_name("lock"))
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise RunError(f"{out}: another run, on {last_host or 'this host'}, is using this folder") from None
    except (OSError, NotImplementedError):
        _held[out] = None  # a file system without locks: leave it all to Snakemake's
        return
    # Some cluster file systems keep locks per host, where ours says nothing of a run elsewhere.
    job_file = host_file.with_name("slurm-job.json")
    if last_host not in ("", platform.node()) and any(state.glob("locks/*")):
        job = read_json(job_file) if job_file.exists() else {}
        if not has_ended(job):
            lock.release()
            where = f"{last_host}, in Slurm's job {job['id']}" if job.get("id") else last_host
            raise RunError(f"{out}: locked by a run on {where}; if that has ended, run once with --unlock")
    _held[out] = lock
    write_json(job_file, own_job())
    write_text(host_file, platform.node())
    for stale in state.glob("locks/*"):
        stale.unlink()
    # A job is done exactly if its receipt exists, so the marks of unfinished jobs add nothing.
    for mark in state.glob("incomplete/*"):
        shutil.rmtree(mark) if mark.is_dir() else mark.unlink()
    (out / BAD_INPUT_MARK).unlink(missing_ok=True)
