"""Clocks, the unit U, and the way results are printed."""

import os
import platform
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from workflow_lib.core.signals import FS_HZ, Trace
from workflow_lib.inputs.simulate.patient import simulate_patient
from workflow_lib.inputs.simulate.settings import SimulateSettings

SEED = 2009
RELEASE = "d525e99"
ROOT = Path(__file__).resolve().parent.parent
PULSEFUSE = [sys.executable, "-P", "-c", "from workflow_lib.cli import main; main()"]
Result = TypeVar("Result")


class Usage(NamedTuple):
    """Of a process and all that it waited for; `peak_mb` is that of the largest."""

    wall_s: float
    cpu_s: float
    peak_mb: float
    output: str


def cpu_s(work: Callable[[], Any], repeats: int = 15) -> float:
    """The least CPU time of several calls, after one that compiles."""
    work()
    times = []
    for _ in range(repeats):
        started = time.process_time()
        work()
        times.append(time.process_time() - started)
    return min(times)


def released_code(folder: Path) -> Path:
    """The last release, from git's history."""
    folder.mkdir()
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
    subprocess.run(["tar", "-x"], cwd=folder, input=archive, check=True)
    return folder


def run_measured(command: Sequence[str | Path], code: Path = ROOT) -> Usage:
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join(map(str, (code, *code.glob("workflow_lib/**/public"))))
    }
    started = time.perf_counter()
    with subprocess.Popen(
        command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(map(str, command))} failed:\n{output[-3000:]}")
    return Usage(
        time.perf_counter() - started, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output
    )


def side_by_side(work: Callable[[str, Path], Result], code: dict[str, Path]) -> list[Result]:
    """`work` gets each version's name and code. A shared machine's speed drifts, so they run at once."""
    with ThreadPoolExecutor(len(code)) as pool:
        return list(pool.map(work, code, code.values()))


@cache
def simulated_hour() -> list[Trace]:
    """II, V, ABP and PLETH, without incidents."""
    return simulate_patient(0, SimulateSettings(hours=1, dirty_share=0), SEED).traces


@cache
def _unit_work() -> Callable[[], Any]:
    from sleepecg import detect_heartbeats

    return partial(detect_heartbeats, simulated_hour()[0].samples.astype(float), FS_HZ, backend="c")


def unit_s() -> float:
    """U: the CPU time of SleepECG's C detector on one hour of one lead at 125 Hz."""
    return cpu_s(_unit_work(), 40)


def heading(title: str, data: str = "Simulated") -> None:
    processor = platform.machine()
    with suppress(OSError, IndexError):
        processor = Path("/proc/cpuinfo").read_text().split("model name\t: ")[1].partition("\n")[0]
    print(f"\n{title}\n{data} data; {processor}, {os.cpu_count()} cores, Python {platform.python_version()}")


def show(
    name: str, value: float, unit: str, at_most: float | None = None, at_least: float | None = None
) -> None:
    verdict = ""
    if at_most is not None:
        verdict = f"target ≤ {at_most:g}: {'met' if value <= at_most else 'MISSED'}"
    if at_least is not None:
        verdict = f"target ≥ {at_least:g}: {'met' if value >= at_least else 'MISSED'}"
    print(f"  {name:<58}{value:>9.2f} {unit:<6}{verdict}", flush=True)
