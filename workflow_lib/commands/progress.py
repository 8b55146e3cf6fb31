"""A live run's progress: a bar on a terminal, and a few lines anywhere else."""

import threading
import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

from tqdm import tqdm

from workflow_lib.core.amounts import duration, size
from workflow_lib.core.files import read_json
from workflow_lib.outputs.store.layout import DOWNLOADED, LIVE_PLAN, RECEIPT, log_of, rule_of

MAX_LINES = 30
FIRST_QUIET_S = 60
_LOOK_EVERY_S = 0.5
_SHARE_OF_A_CORE = 0.01


@dataclass(frozen=True)
class State:
    jobs: int = 0
    to_run: int = 0
    waiting: tuple[str, ...] = ()
    """The folders of the jobs that are to run and have not ended."""
    running: tuple[str, ...] = ()
    """Those of them that have begun."""
    whole: bool = False
    patients: int = 0
    patients_done: int = 0
    size_bytes: int = 0

    @property
    def done(self) -> int:
        return self.to_run - len(self.waiting)

    @property
    def is_downloading(self) -> bool:
        return self.patients_done < self.patients

    def activity(self, elapsed_s: float) -> str:
        if not self.is_downloading:
            steps = ", ".join(rule for rule, _ in Counter(map(rule_of, self.running)).most_common(3))
            return steps + ("" if self.whole else "; more will follow")
        text = f"download: {self.patients_done} of {self.patients} patients, {size(self.size_bytes)}"
        text += f" at {size(self.size_bytes / max(elapsed_s, 1))}/s"
        if self.patients_done:
            text += f", about {duration(elapsed_s * (self.patients / self.patients_done - 1))} left"
        return text


class Progress:
    """Watches the results folder, and so follows jobs on a cluster as well as those here."""

    def __init__(self, out: Path, stream: TextIO | None) -> None:
        self._out, self._stream = out, stream
        self._ended: set[str] = set()
        self._started_s, self._stop = time.monotonic(), threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)
        self._bar: tqdm | None = None
        self._lines, self._said_tenths, self._quiet_s = 0, (0, 0), float(FIRST_QUIET_S)
        # The file system's own time, since a server's clock may differ from ours.
        (out / LIVE_PLAN).write_text("")
        self._started_ns = (out / LIVE_PLAN).stat().st_mtime_ns

    def __enter__(self) -> "Progress":
        if self._stream:
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop.set()
        if self._stream:
            self._thread.join()
        if self._bar is not None:
            self._bar.close()

    def _has_begun(self, job: str) -> bool:
        try:
            return (self._out / log_of(job)).stat().st_mtime_ns >= self._started_ns
        except OSError:
            return False

    def look(self) -> State:
        try:
            plan = read_json(self._out / LIVE_PLAN)
        except (OSError, ValueError):
            return State()
        to_run: dict[str, int] = plan["to_run"]
        self._ended |= {job for job in to_run.keys() - self._ended if (self._out / job / RECEIPT).exists()}
        waiting = tuple(job for job in to_run if job not in self._ended)
        running = tuple(filter(self._has_begun, waiting))
        # The search for qualifying patients is a stage of its own.
        counted = [job for job in to_run if to_run[job] and (rule_of(job) == "fetch" or job in waiting)]
        patients_done = size_bytes = 0
        for job in counted:
            own = {"patients": 0, "bytes": 0}
            if job in self._ended or job in running:
                with suppress(OSError, ValueError):
                    own = read_json(self._out / job / DOWNLOADED)
            patients_done += to_run[job] if job in self._ended else own["patients"]
            size_bytes += own["bytes"]
        patients = sum(to_run[job] for job in counted)
        return State(
            plan["jobs"], len(to_run), waiting, running, plan["whole"], patients, patients_done, size_bytes
        )

    def _watch(self) -> None:
        pause_s = _LOOK_EVERY_S
        while not self._stop.wait(pause_s):
            before_s = time.thread_time()
            if (state := self.look()).to_run:
                with suppress(OSError):  # a closed pipe must not end the run
                    self.show(state, time.monotonic() - self._started_s)
            pause_s = max(_LOOK_EVERY_S, (time.thread_time() - before_s) / _SHARE_OF_A_CORE)

    def show(self, state: State, elapsed_s: float) -> None:
        assert self._stream
        if self._stream.isatty():
            if self._bar is None:
                form = "{bar:24} {n}/{total} jobs [{elapsed}] {desc}"
                self._bar = tqdm(file=self._stream, bar_format=form, total=1, leave=False, dynamic_ncols=True)
            self._bar.total, self._bar.n = state.to_run, state.done
            self._bar.set_description_str(state.activity(elapsed_s))
            return
        # A line for each tenth, and after silences that grow, since a run may take seconds or weeks.
        tenths = (
            10 * state.patients_done // max(state.patients, 1),
            10 * state.done // state.to_run * state.whole,
        )
        if (
            tenths != self._said_tenths or elapsed_s >= self._quiet_s or not self._lines
        ) and self._lines < MAX_LINES:
            self._lines, self._said_tenths, self._quiet_s = (
                self._lines + 1,
                tenths,
                max(3 * elapsed_s, FIRST_QUIET_S),
            )
            line = f"[{duration(elapsed_s)}] {state.done} of {state.to_run} jobs done. "
            line += state.activity(elapsed_s)
            print(line.strip().replace(". ;", ";"), file=self._stream, flush=True)
