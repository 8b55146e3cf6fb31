"""Compiling the kernels ahead of their first use, side by side, once on each machine.

`kernels.jsonl` lists each with the types of its arguments (`make kernels`). It affects only speed: a kernel
that it lacks is compiled when it is first called.
"""

import gc
import json
import os
import platform
import subprocess
import sys
import threading
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, Literal, NamedTuple

from workflow_lib.core.code_hash import module_hashes
from workflow_lib.core.files import digest
from workflow_lib.core.interrupts import interruptible
from workflow_lib.core.libraries import version_of
from workflow_lib.core.locks import locked
from workflow_lib.core.paths import user_cache
from workflow_lib.core.processes import job_environment

KERNELS = Path(__file__).with_name("kernels.jsonl")
Use = Literal["tracking", "studies"]
_MOST_WORKERS = 8  # each takes 400 MB
_NUMBER_BYTES = 2


class Listed(NamedTuple):
    """The studies use the kernels of tracking too."""

    use: Use
    kernel: str
    arguments: list[Any]

    @property
    def module(self) -> str:
        return self.kernel.partition(":")[0]

    def compile(self) -> None:
        """Or load it from the cache."""
        resolve_name(self.kernel).compile(tuple(map(_numba_type, self.arguments)))


@cache
def listed_kernels() -> list[Listed]:
    return [Listed(*json.loads(line)) for line in KERNELS.read_text(encoding="utf-8").splitlines()]


def _numba_type(described: Any) -> Any:
    """A number is `float32` and an array `float32 2 C`; a list is a tuple, and a dict any other kind."""
    import numpy as np
    from numba import from_dtype, types

    if isinstance(described, list):
        return types.BaseTuple.from_types(list(map(_numba_type, described)))
    if isinstance(described, dict):
        ((name, value),) = described.items()
        if name == "default":
            return types.Omitted(value)
        return types.BaseTuple.from_types(list(map(_numba_type, value)), resolve_name(name))
    dtype, *array = described.split()
    item = from_dtype(np.dtype([(field, "f8") for field in dtype.split(",")] if "," in dtype else dtype))
    return types.Array(item, int(array[0]), array[1], readonly="readonly" in array) if array else item


@cache
def processor_model() -> str:
    with suppress(OSError, IndexError):
        return Path("/proc/cpuinfo").read_text().split("model name\t: ")[1].partition("\n")[0]
    return platform.processor() or platform.machine()


def _numbers(use: Use) -> list[int]:
    return [number for number, each in enumerate(listed_kernels()) if use in ("studies", each.use)]


def _done_mark(use: Use) -> Path:
    kernels = [listed_kernels()[number] for number in _numbers(use)]
    code = module_hashes(*sorted({each.module for each in kernels}))
    machine = [version_of("numba"), sys.implementation.cache_tag, processor_model()]
    return user_cache() / "kernels" / f"done-{digest([kernels, code, machine])[:16]}"


def must_compile(use: Use) -> bool:
    is_off = os.environ.get("NUMBA_DISABLE_JIT", "0") != "0"
    return bool(_numbers(use)) and not is_off and not _done_mark(use).exists()


@cache
def compile_once(use: Use) -> None:
    """Returns at once if it has been done here, or if there is no cache to keep the work."""
    if not must_compile(use):
        return
    with suppress(OSError):
        (mark := _done_mark(use)).parent.mkdir(parents=True, exist_ok=True)
        mark.with_suffix(".lock").touch()
        print(
            "Compiling for this machine. That happens once, and takes about a minute.",
            file=sys.stderr,
            flush=True,
        )
        with locked(mark.with_suffix(".lock")):
            if not mark.exists() and _compile_side_by_side(_numbers(use)):
                for each in (mark, _done_mark("tracking")):
                    each.touch()


def _compile_side_by_side(numbers: list[int]) -> bool:
    """The workers take their next kernel from one pipe. Any error shows again when that kernel is called."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    takes_part = "numba" in sys.modules  # then this process is the one that wants them
    queue, write_end = os.pipe()
    os.write(write_end, b"".join(number.to_bytes(_NUMBER_BYTES) for number in numbers))
    os.close(write_end)
    # A worker ends as soon as this pipe closes, as it does however this process ends.
    parent_ended, held_open = os.pipe()
    command = [sys.executable, "-P", "-m", __name__, str(parent_ended)]
    with ExitStack() as stack:
        for descriptor in (queue, parent_ended, held_open):
            stack.callback(os.close, descriptor)
        workers = [
            subprocess.Popen(
                command,
                env=os.environ | job_environment(),
                stdin=queue,
                stderr=subprocess.DEVNULL,
                pass_fds=[parent_ended],
            )
            for _ in range(min(cores, _MOST_WORKERS) - takes_part)
        ]
        if takes_part:
            stack.callback(gc.enable if gc.isenabled() else gc.disable)
            _work(queue)
        statuses = [worker.wait() for worker in workers]
    return not any(statuses)


def _exit_when_closed(pipe: int) -> None:
    os.read(pipe, 1)
    os._exit(1)


def _work(queue: int) -> None:
    gc.disable()  # numba makes millions of objects, and keeps most
    while number := os.read(queue, _NUMBER_BYTES):
        with interruptible():
            listed_kernels()[int.from_bytes(number)].compile()


if __name__ == "__main__":
    threading.Thread(target=_exit_when_closed, args=(int(sys.argv[1]),), daemon=True).start()
    _work(sys.stdin.fileno())
    os._exit(0)  # unloading would take a second
