"""What a download tells its caller while it runs."""

import threading
import time
from collections.abc import Callable
from pathlib import Path

REPORT_EVERY_S = 2.0


class Watch:
    """Counts from many threads, and calls `report` with the patients done and the bytes that have arrived."""

    def __init__(self, report: Callable[[int, int], None] = lambda patients, size_bytes: None) -> None:
        self.wanting: list[Path] = []
        """Files of a local copy that are missing or incomplete, and may yet arrive."""
        self._report, self._lock = report, threading.Lock()
        self._patients, self._size_bytes, self._reported_s = 0, 0, -REPORT_EVERY_S

    def count(self, patients: int = 0, size_bytes: int = 0) -> None:
        with self._lock:
            self._patients += patients
            self._size_bytes += size_bytes
            if patients or time.monotonic() - self._reported_s >= REPORT_EVERY_S:
                self._reported_s = time.monotonic()
                self._report(self._patients, self._size_bytes)
