"""How a run ends on the terminal: with a summary, or with what failed and what to do."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from workflow_lib.commands.progress import State
from workflow_lib.commands.snakemake_log import SnakemakeLog
from workflow_lib.core.amounts import counted, duration, size
from workflow_lib.core.errors import InputError
from workflow_lib.outputs.store.earlier import earlier_runs, kept_bytes
from workflow_lib.outputs.store.layout import FAILURE_PREFIX, FINDINGS, REPORT, log_of, name_of, rule_of

MAX_FAILURES = 4
# The findings begin with what became of the records, and with the main result.
_FINDINGS_SHOWN = 3


def _kept(out: Path) -> str:
    with suppress(InputError, OSError):
        if runs := earlier_runs(out):
            taken = f"{size(kept_bytes(out))} of disk keep {counted(len(runs), 'earlier run')}"
            return f" {taken}, for `pulsefuse compare`, until `pulsefuse prune`."
    return ""


def summary(out: Path, state: State, elapsed_s: float, published: bool) -> Iterator[str]:
    findings, published = [], published and state.whole and not state.waiting
    if published:
        with suppress(OSError):
            findings = (out / FINDINGS).read_text(encoding="utf-8").splitlines()[:_FINDINGS_SHOWN]
    yield from findings[:1]
    reused = state.jobs - state.to_run
    kept = _kept(out) if published else ""
    yield f"{counted(state.done, 'job')} run and {reused:,} reused, in {duration(elapsed_s)}.{kept}"
    yield from findings[1:]
    if published and (out / REPORT).exists():
        yield f"Report: {out / REPORT}"


def _said_by(log: Path) -> list[str]:
    """A job on a cluster speaks only through its log."""
    with suppress(OSError):
        lines = log.read_text(encoding="utf-8", errors="replace").splitlines()
        return [line for line in lines if line.startswith(FAILURE_PREFIX)]
    return []


def failure(out: Path, state: State, log: SnakemakeLog) -> Iterator[str]:
    said = [*log.failures, *(line for job in state.running for line in _said_by(out / log_of(job)))]
    said = [*log.slurm.refusals, *(said or log.slurm.endings)]
    silent = [
        f"{FAILURE_PREFIX}step {rule_of(job)} ({name_of(job)}) was ended from outside: interrupted, or "
        "out of memory or time. Run the same command again; finished work is kept."
        for job in state.running
    ]
    lines = list(dict.fromkeys(said or silent))
    yield from lines[:MAX_FAILURES] or ["Snakemake stopped:", *(f"  {line}" for line in log.last_lines)]
    if len(lines) > MAX_FAILURES:
        yield f"{counted(len(lines) - MAX_FAILURES, 'further job')} failed."
    yield f"{state.done} of {counted(state.to_run, 'job')} were done. Each job's log is beside {log.path}."
