"""Running work over a number of connections that is capped across processes."""

import queue
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

import filelock
import requests
from tqdm import tqdm

from workflow_lib.core._lockless import any_lock
from workflow_lib.download.transfer import Cancelled

POLL_S = 0.05
LOG_INTERVAL_S = 15.0

Item = TypeVar("Item")
Result = TypeVar("Result")


class Connections:
    """Each open connection holds one of `limit` lock files, which the system frees if its process dies."""

    def __init__(self, slots: Path, limit: int, use_proxies: bool, label: str) -> None:
        self.cancel = threading.Event()
        self._slots = slots
        self._limit = limit
        self._use_proxies = use_proxies
        self._label = label
        self._bar: tqdm | None = None
        self._bar_lock = threading.Lock()

    def map(self, work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
        """`work` on each item, in threads. The first failure stops the others and is raised."""

        def guarded(item: Item) -> Result:
            try:
                if self.cancel.is_set():
                    raise Cancelled
                return work(item)
            except BaseException:
                self.cancel.set()
                raise

        with ThreadPoolExecutor(self._limit) as pool:
            try:
                futures = [pool.submit(guarded, item) for item in items]
                errors = [error for future in futures if (error := future.exception())]
            except BaseException:  # Ctrl-C reaches only this thread.
                self.cancel.set()
                raise
        if errors:
            raise min(errors, key=lambda error: isinstance(error, Cancelled))
        return [future.result() for future in futures]

    def each(self, work: Callable[[requests.Session, Item], None], items: Sequence[Item]) -> None:
        """`work` on each item with a session. A connection serves many items, and closes with its slot."""
        waiting: queue.SimpleQueue[Item] = queue.SimpleQueue()
        for item in items:
            waiting.put(item)

        def serve(_: int) -> None:
            while not waiting.empty():
                if slot := self._free_slot():
                    try:
                        self._drain(work, waiting)
                    finally:
                        slot.release()
                elif self.cancel.wait(POLL_S):
                    raise Cancelled

        self.map(serve, range(min(self._limit, len(items))))

    def _drain(
        self, work: Callable[[requests.Session, Item], None], waiting: queue.SimpleQueue[Item]
    ) -> None:
        with requests.Session() as session:
            session.trust_env = self._use_proxies
            session.headers["User-Agent"] = "pulsefuse"
            while not self.cancel.is_set():
                try:
                    item = waiting.get_nowait()
                except queue.Empty:
                    return
                work(session, item)
        raise Cancelled

    def _free_slot(self) -> filelock.BaseFileLock | None:
        self._slots.mkdir(parents=True, exist_ok=True)
        for number in range(self._limit):
            slot = any_lock(self._slots / f"{number}.lock")
            try:
                slot.acquire(blocking=False)
            except filelock.Timeout:
                continue
            return slot
        return None

    def count_bytes(self, arrived_bytes: int) -> None:
        """Advance the progress display, which appears only once something arrives."""
        with self._bar_lock:
            if self._bar is None:
                interval_s = 0.2 if sys.stderr.isatty() else LOG_INTERVAL_S
                self._bar = tqdm(
                    desc=self._label, unit="B", unit_scale=True, mininterval=interval_s, miniters=1
                )
            self._bar.update(arrived_bytes)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
