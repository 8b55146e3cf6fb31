"""What Snakemake's Slurm plugin leaves to us: Slurm's own words, and the jobs of a run that was cut off."""

import getpass
import re
import subprocess
import time
from collections import defaultdict
from contextlib import suppress
from itertools import chain
from pathlib import Path

import click

from workflow_lib.core.amounts import counted
from workflow_lib.core.errors import RunError
from workflow_lib.outputs.store.attempts import note_attempt
from workflow_lib.outputs.store.layout import BATCHES, FAILURE_PREFIX, RECEIPT, name_of

_ENDED = re.compile(r"SLURM-job '(\w+)' failed.*status is: '([^']*)'")
# A line of the error that follows. For a task of an array, nothing else says which job it was.
_JOBS_LOG = re.compile(r"\s+log: (?:[^,]*/)?logs/(\w+)/([^/]+)\.log\b")
_REFUSED = re.compile(
    r"(?:sbatch failed.*?\. The error message was '|submission failed with exception: )(.*)"
)
_CANCELLING_S = 120


class SlurmMessages:
    """Reads Snakemake's log, line by line."""

    def __init__(self, out: Path) -> None:
        self._out = out
        self._ended: re.Match[str] | None = None
        self._endings: dict[tuple[str, str], str] = {}
        self._seen: set[str] = set()
        self._refusal: list[str] | None = None
        self.refusals: list[str] = []

    @property
    def endings(self) -> list[str]:
        """Of the jobs that no later attempt has finished."""
        return [
            words
            for (rule, label), words in self._endings.items()
            if not (self._out / "work" / rule / label / RECEIPT).exists()
            and not (self._out / BATCHES / f"{label}.done").exists()
        ]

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
        elif ended := _ENDED.search(line):
            self._ended = ended
        elif self._ended and (job := _JOBS_LOG.match(line)):
            self._note_ending(job[1], job[2], *self._ended.groups())
            self._ended = None

    def _note_ending(self, rule: str, label: str, slurm_id: str, state: str) -> None:
        if slurm_id in self._seen:  # Snakemake repeats its errors at the end
            return
        self._seen.add(slurm_id)
        self._endings[rule, label] = (
            f"{FAILURE_PREFIX}step {rule} ({name_of(label)}): Slurm's job {slurm_id} ended as {state}. "
            "Run the same command again; finished work is kept."
        )
        if (folder := self._out / "work" / rule / label).is_dir():
            note_attempt(folder, {"slurm_job_id": slurm_id, "slurm_state": state})


def _queue() -> list[str]:
    """The user's jobs on every cluster. A site without Slurm's database has one, and refuses `--clusters`."""
    command = ["squeue", "--user", getpass.getuser(), "--format", "%i\t%k\t%Z"]
    for clusters in (["--clusters=all"], []):
        with suppress(OSError, subprocess.SubprocessError):
            listed = subprocess.run([*command, *clusters], capture_output=True, text=True, check=True)
            return listed.stdout.splitlines()
    return []


def _jobs_in(out: Path) -> dict[str, list[str]]:
    """By cluster, since each has its own ids. The plugin starts a job in `out`, and comments its rule."""
    cluster, jobs = "", defaultdict(list)
    for line in _queue():
        if line.startswith("CLUSTER: "):
            cluster = line.removeprefix("CLUSTER: ").strip()
        elif (row := line.split("\t", 2))[2:] == [str(out)] and row[1].startswith("rule_"):
            jobs[cluster].append(row[0])
    return jobs


def cancel_left_jobs(out: Path) -> None:
    """For the run that has claimed `out`. If Snakemake's lock is still there, another may be alive."""
    if any(out.glob(".snakemake/locks/*")) or not (jobs := _jobs_in(out)):
        return
    ids = list(chain(*jobs.values()))
    click.echo(
        f"Cancelling {counted(len(ids), 'Slurm job')} of a run that was cut off: {', '.join(ids)}.", err=True
    )
    for cluster, own in jobs.items():
        where = [f"--clusters={cluster}"] if cluster else []
        subprocess.run(["scancel", *where, *own], capture_output=True)
    deadline_s = time.monotonic() + _CANCELLING_S
    while ids := list(chain(*_jobs_in(out).values())):
        if time.monotonic() > deadline_s:
            raise RunError(f"{out}: Slurm has not yet ended its jobs {', '.join(ids)}; try again once it has")
        time.sleep(1)
