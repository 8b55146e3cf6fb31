"""The Slurm job in which a run's own command was started, as by `sbatch --wrap`."""

import os
import subprocess

from workflow_lib.core.rows import Row

_ENDED_STATES = {
    *("BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED"),
    *("NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"),
}


def own_job() -> Row:
    """Its values are None outside Slurm."""
    variables = {"id": "SLURM_JOB_ID", "cluster": "SLURM_CLUSTER_NAME", "restarts": "SLURM_RESTART_COUNT"}
    return {name: os.environ.get(variable) for name, variable in variables.items()}


def _squeue(job: Row, *flags: str) -> bool | None:
    """Whether the job has ended; None if Slurm does not say."""
    command = ["squeue", "--noheader", f"--jobs={job['id']}", "--format=%T", *flags]
    try:
        answer = subprocess.run(command, capture_output=True, text=True, timeout=60)
    except (OSError, subprocess.SubprocessError):
        return None
    if answer.returncode:  # Slurm forgets a job some minutes after its end
        return True if "Invalid job id" in answer.stderr else None
    states = {line.strip() for line in answer.stdout.splitlines() if line and not line.startswith("CLUSTER:")}
    return states <= _ENDED_STATES


def has_ended(job: Row) -> bool:
    """False where that is not known."""
    if not job.get("id"):
        return False
    own = own_job()
    if (job["id"], job["cluster"]) == (own["id"], own["cluster"]):
        return job["restarts"] != own["restarts"]  # Slurm has requeued it, and we are its next attempt
    ended = _squeue(job, f"--clusters={job['cluster']}") if job["cluster"] else None
    # A site without Slurm's database refuses `--clusters`, and has one cluster.
    if ended is None and own["cluster"] in (None, job["cluster"]):
        ended = _squeue(job)
    return bool(ended)
