"""What a job has used so far."""

import os
import platform
import sys
import time
from datetime import UTC, datetime
from pathlib import Path

from workflow_lib.core.compiling import processor_model
from workflow_lib.core.rows import Row

# The CPU time that this process had used when each of its jobs began. The first pays for starting it.
_begun_s: list[float] = []


def count_from_now() -> None:
    _begun_s[:] = [time.process_time() if _begun_s else 0.0]


def _peak_mb() -> float:
    """The process's own peak: `ru_maxrss` starts at that of whoever forked it."""
    try:
        return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 1024
    except (OSError, IndexError):
        import resource  # not on Windows

        units_per_mb = 2**20 if sys.platform == "darwin" else 2**10
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / units_per_mb


def when_and_where(started: datetime) -> Row:
    return {
        "started": started.isoformat(timespec="seconds"),
        "host": platform.node(),
        "cpu_model": processor_model(),
        "slurm_job_id": os.environ.get("SLURM_JOB_ID"),
    }


def usage(started: datetime) -> Row:
    return when_and_where(started) | {
        "wall_s": round((datetime.now(UTC) - started).total_seconds(), 3),
        "cpu_s": round(time.process_time() - sum(_begun_s), 3),
        "peak_mb": round(_peak_mb(), 1),
    }
