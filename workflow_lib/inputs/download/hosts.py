"""Which host is asked for a file: a bucket that has the database, and then the archive itself."""

import logging
import threading
from collections.abc import Callable
from dataclasses import replace

import requests

from workflow_lib.core.errors import RunError
from workflow_lib.inputs.download.settings import TransferSettings
from workflow_lib.inputs.download.sorted_checksums import NoRanges
from workflow_lib.inputs.download.source import parse_source
from workflow_lib.inputs.download.transfer import Refused, Transfer, no_login

SUMS = "SHA256SUMS.txt"
# The archive stands behind the bucket, so little patience is needed.
_BUCKET_RETRIES, _PROBE_TIMEOUT_S, _FAILURES_IN_A_ROW = 2, 10.0, 3

log = logging.getLogger(__name__)


class Hosts:
    def __init__(self, base_url: str, folder: str, settings: TransferSettings) -> None:
        self._site, self._settings = f"{base_url}/{folder}", settings
        self._bucket = settings.bucket_url and f"{parse_source(settings.bucket_url).url}/{folder}"
        self._has_database: bool | None = None
        self._failures, self._lock = 0, threading.Lock()

    def fetch(self, session: requests.Session, path: str, make: Callable[[str], Transfer]) -> tuple[str, str]:
        """The URL that gave the file, and its SHA-256. `make` gives the transfer of a URL."""
        if self._is_in_bucket(session):
            patience = replace(self._settings, retries=min(self._settings.retries, _BUCKET_RETRIES))
            transfer = replace(make(f"{self._bucket}/{path}"), settings=patience, _is_anonymous=True)
            try:
                found = transfer.url, transfer.run()
                self._failures = 0
                return found
            except (Refused, NoRanges):
                pass
            except RunError as error:
                self._failures += 1
                log.warning("%s. Asking %s", str(error).partition(". ")[0], self._site)
        transfer = make(f"{self._site}/{path}")
        return transfer.url, transfer.run()

    def _is_in_bucket(self, session: requests.Session) -> bool:
        """As PhysioNet's own client decides it."""
        with self._lock:
            if self._bucket and self._has_database is None:
                timeout_s = min(self._settings.timeout_s, _PROBE_TIMEOUT_S)
                try:
                    answer = session.head(f"{self._bucket}/{SUMS}", auth=no_login, timeout=timeout_s)
                    self._has_database = answer.status_code == 200
                except requests.RequestException:
                    log.warning("%s cannot be reached. Asking %s", self._bucket, self._site)
                    self._has_database = False
        return bool(self._has_database) and self._failures < _FAILURES_IN_A_ROW
