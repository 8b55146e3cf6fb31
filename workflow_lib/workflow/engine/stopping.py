"""Ending a run on Ctrl-C or SIGTERM. Snakemake would wait for its jobs, and a plugin may never return."""

import os
import signal
import threading
import time
from contextlib import suppress
from types import FrameType

import psutil

from workflow_lib.outputs.store.layout import FAILURE_PREFIX

_STEP = "workflow_lib.workflow.engine"
_LOOK_EVERY_S = 0.2


def _kill_jobs() -> None:
    """A job loses nothing by it: its files appear whole or not at all, and its receipt comes last."""
    for process in psutil.Process().children():
        with suppress(psutil.Error):
            if _STEP in " ".join(process.cmdline()):
                for each in (process, *process.children(recursive=True)):
                    with suppress(psutil.Error):
                        each.kill()


def _keep_killing_jobs() -> None:
    """Snakemake may be about to start one."""
    while True:
        _kill_jobs()
        time.sleep(_LOOK_EVERY_S)


def _stop(number: int, _: FrameType | None) -> None:
    cause = "Ctrl-C" if number == signal.SIGINT else signal.Signals(number).name
    said = f"{FAILURE_PREFIX}stopped by {cause}. Run the same command again; finished work is kept.\n"
    with suppress(OSError):
        os.write(2, said.encode())
    threading.Thread(target=_keep_killing_jobs, daemon=True).start()
    raise KeyboardInterrupt  # on which Snakemake cancels a cluster's jobs, and frees its lock


def stop_when_told() -> None:
    """For `onstart`, which comes after Snakemake has set its own handler."""
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGINT, signal.SIGTERM):
            if signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, _stop)
