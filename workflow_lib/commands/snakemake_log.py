"""Sends what Snakemake and its jobs print to a file, and picks out what a user should see."""

import os
import re
import sys
import threading
import time
from collections import deque
from contextlib import suppress
from pathlib import Path

from tqdm import tqdm

from workflow_lib.commands.slurm import SlurmMessages
from workflow_lib.outputs.store.earlier import RUN_BEGINS
from workflow_lib.outputs.store.layout import FAILURE_PREFIX, WARNING_PREFIX

MAX_NOTES = 8
_STDERR = 2
_CLUSTER_FAILURE = re.compile(r"SLURM-job '\w+' failed[^.]*")
_PREEMPTED = (
    "Slurm has pre-empted a job, and the run waits for it. If `squeue` does not show it requeued, stop the "
    "run and give the same command again."
)


class SnakemakeLog:
    """Through a pipe and not straight to the file, so that a full disk does not swallow its own message."""

    def __init__(self, path: Path, verbose: bool) -> None:
        self.path, self._verbose = path, verbose
        self.failures: list[str] = []
        self.last_lines: deque[str] = deque(maxlen=8)
        self._notes: set[str] = set()
        self.slurm = SlurmMessages(path.parents[1])

    def __enter__(self) -> "SnakemakeLog":
        self.path.parent.mkdir(parents=True, exist_ok=True)
        sys.stderr.flush()
        self.terminal = os.fdopen(os.dup(_STDERR), "w", buffering=1, errors="replace")
        read_end, write_end = os.pipe()
        os.dup2(write_end, _STDERR)
        os.close(write_end)
        self._thread = threading.Thread(target=self._read, args=(read_end,), daemon=True)
        self._thread.start()
        print(f"{RUN_BEGINS}{time.strftime('%Y-%m-%d %H:%M:%S')}", file=sys.stderr, flush=True)
        return self

    def __exit__(self, *_: object) -> None:
        sys.stderr.flush()
        os.dup2(self.terminal.fileno(), _STDERR)
        self._thread.join(2)  # a job that outlives Snakemake keeps the pipe open

    def _read(self, descriptor: int) -> None:
        with os.fdopen(descriptor, errors="replace") as pipe:
            for line in pipe:
                with suppress(OSError), self.path.open("a", encoding="utf-8") as file:
                    file.write(line)
                with suppress(OSError):
                    self._take(line.rstrip())

    def _take(self, line: str) -> None:
        if line:
            self.last_lines.append(line)
        self.slurm.take(line)
        if FAILURE_PREFIX in line:  # it may follow a download's unfinished line
            self.failures.append(line[line.index(FAILURE_PREFIX) :])
        elif failed := _CLUSTER_FAILURE.search(line):
            self._note(f"{WARNING_PREFIX}{failed[0]}")
        elif "Job preemption" in line:
            self._note(f"{WARNING_PREFIX}{_PREEMPTED}")
        elif WARNING_PREFIX in line:
            self._note(line[line.index(WARNING_PREFIX) :])
        if self._verbose:
            print(line, file=self.terminal)

    def _note(self, text: str) -> None:
        if not self._verbose and text not in self._notes and len(self._notes) <= MAX_NOTES:
            self._notes.add(text)
            more = f"{WARNING_PREFIX}further notes are in {self.path}"
            tqdm.write(text if len(self._notes) <= MAX_NOTES else more, self.terminal)
