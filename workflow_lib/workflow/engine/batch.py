"""The records of `track FOLDER` that share a process. Each is still a job, with its own key and receipt."""

import os
import signal
from collections.abc import Callable
from pathlib import Path

from workflow_lib.outputs.store.layout import RECEIPT, log_of

# Runs the job with this receipt and log, and gives its exit status.
RunJob = Callable[[str, str], int]
# Set in the process that runs a job again after it has ended another, so that its record is set aside.
CRASH_VARIABLE = "PULSEFUSE_CRASHED"
# The signals that a process brings on itself.
FAULTS = (signal.SIGSEGV, signal.SIGBUS, signal.SIGABRT, signal.SIGFPE, signal.SIGILL)


def run_batch(out: Path, jobs: list[str], run_job: RunJob) -> int:
    """The highest exit status. The jobs run in a child process, so that a crash costs only its record."""

    def run(job: str) -> int:
        (out / log_of(job)).parent.mkdir(parents=True, exist_ok=True)
        return run_job(str(out / job / RECEIPT), str(out / log_of(job)))

    waiting, worst, crash = [job for job in jobs if not (out / job / RECEIPT).exists()], 0, ""
    if not hasattr(os, "fork"):
        return max(map(run, waiting), default=0)
    while waiting:
        statuses, ending = in_child(waiting, run, crash)
        worst, waiting = max([worst, *statuses]), waiting[len(statuses) :]
        # Any other signal comes from outside, and is meant for the whole batch.
        is_fault = -ending in (*FAULTS, signal.SIGKILL)
        if waiting and (not is_fault or (crash and not statuses)):
            return 1
        crash = signal.strsignal(-ending) or "" if waiting else ""
    return worst


def in_child(jobs: list[str], run: Callable[[str], int], crash: str) -> tuple[bytes, int]:
    """The status of each job that ended, and that of the child."""
    read_end, write_end = os.pipe()
    if not (child := os.fork()):
        try:
            os.close(read_end)  # so that the next write ends the child if its parent is gone
            for job in jobs:
                os.environ[CRASH_VARIABLE], crash = crash, ""
                os.write(write_end, bytes([run(job)]))
        finally:
            os._exit(0)
    os.close(write_end)
    with os.fdopen(read_end, "rb") as pipe:
        statuses = pipe.read()
    return statuses, os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
