"""A job that calls a plugin runs in a process of its own, so that someone is left to tell of a crash."""

import faulthandler
import os
import re
import signal
import sys
import tempfile
from collections.abc import Callable

from workflow_lib.core.errors import InputError, RunError
from workflow_lib.core.rows import Row
from workflow_lib.workflow.engine.batch import FAULTS, in_child


def run_apart(recipe: Row, run: Callable[[], int]) -> int | Exception:
    """The job's exit status, or what ended it."""

    def run_watched(_: str) -> int:
        faulthandler.enable(trace, all_threads=False)
        status = run()
        sys.stdout.flush()
        return status

    with tempfile.TemporaryFile("w+", errors="replace") as trace:
        statuses, ending = in_child([recipe["name"]], run_watched, "")
        trace.seek(0)
        frames = re.findall(r'File "(.*)", line (\d+)', trace.read())
    return statuses[0] if statuses else _crash(recipe, ending, frames)


def _crash(recipe: Row, ending: int, frames: list[tuple[str, str]]) -> Exception:
    """`ending` is the exit status, or minus the signal. The innermost of the `frames` comes first."""
    functions = (f"{name} ({each['function']})" for name, each in recipe["params"]["plugins"].items())
    plugin = f"the plugin {' or '.join(functions)}"
    if ending >= 0:
        return InputError(f"{plugin} ended the interpreter, with status {ending}")
    cause = signal.strsignal(-ending)
    if -ending not in FAULTS:
        return RunError(f"{plugin} was ended from outside ({cause}), perhaps for want of memory")
    folders = tuple(each.get("folder", os.devnull) for each in recipe["context"].get("plugins", {}).values())
    own = [(file, line) for file, line in frames if file.startswith(folders) and "site-packages" not in file]
    place = f", at {own[0][0]}, line {own[0][1]}" if own else ""
    return InputError(f"{plugin} crashed the interpreter{place}: {cause}")
