"""What Snakemake's Slurm plugin leaves to us: Slurm's own words, and the jobs of a run that was cut off."""

import getpass
import re
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import click

from workflow_lib.core.amounts import counted
from workflow_lib.core.errors import RunError
from workflow_lib.store._attempts import note_attempt
from workflow_lib.store.layout import FAILURE_PREFIX, name_of

_SUBMITTED = re.compile(r"SLURM jobid (\w+) \(log: .*/rule_(\w+)/([^/]+)/[^/]+\)")
_ENDED = re.compile(r"SLURM-job '(\w+)' failed.*status is: '([^']*)'")
_REFUSED = re.compile(r"(?:sbatch failed\. The error message was '|submission failed with exception: )(.*)")
_CANCELLING_S = 120


class SlurmMessages:
    """Reads Snakemake's log, line by line."""

    def __init__(self, out: Path) -> None:
        self._out = out
        self._jobs: dict[str, tuple[str, str]] = {}
        self._endings: dict[tuple[str, str], str] = {}
        self._refusal: list[str] | None = None
        self.refusals: list[str] = []

    @property
    def endings(self) -> list[str]:
        """Of the jobs whose last attempt failed."""
        return list(self._endings.values())

    def take(self, line: str) -> None:
        if refused := _REFUSED.search(line):
            self._refusal, line = [], refused[1]
        if self._refusal is not None:  # it may have several lines
            self._refusal.append(line.strip().removesuffix("'."))
            if (
                line.endswith("'.")
                or "exception" in (refused[0] if refused else "")
                or len(self._refusal) > 9
            ):
                self.refusals.append(f"{FAILURE_PREFIX}Slurm refused a job: {' '.join(self._refusal)}")
                self._refusal = None
        elif submitted := _SUBMITTED.search(line):
            self._jobs[submitted[1]] = job = submitted[2], submitted[3]
            self._endings.pop(job, None)
        elif (ended := _ENDED.search(line)) and ended[1] in self._jobs:
            rule, label = job = self._jobs[ended[1]]
            self._endings[job] = (
                f"{FAILURE_PREFIX}step {rule} ({name_of(label)}): Slurm's job {ended[1]} ended as "
                f"{ended[2]}. Run the same command again; finished work is kept."
            )
            if (folder := self._out / "work" / rule / label).is_dir():
                note_attempt(folder, {"slurm_job_id": ended[1], "slurm_state": ended[2]})


def _jobs_in(out: Path) -> list[str]:
    """The plugin starts each in the results folder, with the rule in its comment."""
    command = ["squeue", "--noheader", "--user", getpass.getuser(), "--format", "%i\t%k\t%Z"]
    with suppress(OSError, subprocess.SubprocessError):
        lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
        rows = [line.split("\t", 2) for line in lines]
        return [row[0] for row in rows if row[2:] == [str(out)] and row[1].startswith("rule_")]
    return []


def cancel_left_jobs(out: Path) -> None:
    """For the run that has claimed `out`. If Snakemake's lock is still there, another may be alive."""
    if any(out.glob(".snakemake/locks/*")) or not (jobs := _jobs_in(out)):
        return
    click.echo(
        f"Cancelling {counted(len(jobs), 'Slurm job')} of a run that was cut off: {', '.join(jobs)}.",
        err=True,
    )
    subprocess.run(["scancel", *jobs], capture_output=True)
    deadline_s = time.monotonic() + _CANCELLING_S
    while jobs := _jobs_in(out):
        if time.monotonic() > deadline_s:
            raise RunError(
                f"{out}: Slurm has not yet ended its jobs {', '.join(jobs)}; try again once it has"
            )
        time.sleep(1)
