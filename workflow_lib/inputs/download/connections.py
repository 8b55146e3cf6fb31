"""Running work over a number of connections that is capped across processes."""

import queue
import ssl
import sys
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import filelock
import requests
from requests.adapters import HTTPAdapter
from tqdm import tqdm

from workflow_lib.core.lockless import any_lock
from workflow_lib.inputs.download.transfer import Cancelled

# A job may wait for weeks, so the pause between its looks for a free connection doubles up to the second.
POLL_S, LONGEST_POLL_S = 0.05, 10.0
LOG_INTERVAL_S = 15.0

Item = TypeVar("Item")
Result = TypeVar("Result")


_system_trust = cache(ssl.create_default_context)


class _SystemTrust(HTTPAdapter):
    """Trusts the system's store and SSL_CERT_FILE, to which requests adds its own bundle."""

    def build_connection_pool_key_attributes(self, request: Any, verify: Any, cert: Any = None) -> Any:
        host, pool = super().build_connection_pool_key_attributes(request, verify, cert)
        return host, {**pool, "ssl_context": _system_trust()}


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
        self._changed = threading.Condition()
        self._pause_s, self._next_look_s = POLL_S, 0.0

    def map(self, work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
        """`work` on each item, in threads. The first failure stops the others and is raised."""

        def guarded(item: Item) -> Result:
            try:
                if self.cancel.is_set():
                    raise Cancelled
                return work(item)
            except BaseException:
                self._stop()
                raise

        with ThreadPoolExecutor(self._limit) as pool:
            try:
                futures = [pool.submit(guarded, item) for item in items]
                errors = [error for future in futures if (error := future.exception())]
            except BaseException:  # Ctrl-C reaches only this thread.
                self._stop()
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
            if slot := self._slot_while(lambda: not waiting.empty()):
                try:
                    self._drain(work, waiting)
                finally:
                    slot.release()
                    self._wake()

        self.map(serve, range(min(self._limit, len(items))))

    def _wake(self) -> None:
        with self._changed:
            self._next_look_s = 0.0
            self._changed.notify_all()

    def _stop(self) -> None:
        self.cancel.set()
        self._wake()

    def _slot_while(self, is_needed: Callable[[], bool]) -> filelock.BaseFileLock | None:
        """All threads share one look. This process's own slots wake them; another's cannot."""
        with self._changed:
            while is_needed():
                if self.cancel.is_set():
                    raise Cancelled
                if time.monotonic() >= self._next_look_s:
                    if slot := self._free_slot():
                        self._pause_s = POLL_S
                        return slot
                    self._next_look_s = time.monotonic() + self._pause_s
                    self._pause_s = min(2 * self._pause_s, LONGEST_POLL_S)
                self._changed.wait(self._next_look_s - time.monotonic())
        return None

    def _drain(
        self, work: Callable[[requests.Session, Item], None], waiting: queue.SimpleQueue[Item]
    ) -> None:
        with requests.Session() as session:
            session.trust_env = self._use_proxies
            session.mount("https://", _SystemTrust())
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
