"""One file over HTTP: streamed, resumed, checked and retried."""

import logging
import os
import re
import ssl
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path

import requests
import tenacity
import urllib3

from workflow_lib.core.errors import RunError
from workflow_lib.core.files import sha256_of
from workflow_lib.inputs.download.settings import TransferSettings

CHUNK_BYTES = 1 << 18
# Less than this within one time-out is a stall too: a trickle would hold a job for ever.
TRICKLE_BYTES = 1024
# An attempt that gets this much further is not held against `retries`, so large files survive a bad line.
HEADWAY_BYTES = 1 << 20
MAX_BACKOFF_S = 300.0
MAX_RETRY_AFTER_S = 3600.0
# A server that has never answered is more likely a wrong address than an outage.
RETRIES_IF_NEVER_ANSWERED = 6
MAX_WRONG_COPIES = 3
SAY_WAITING_AT_FAILURE = 5
WRONG_CHECKSUM = "does not match its SHA-256 in SHA256SUMS.txt"
NOT_FOUND = "is not in the archive"

log = logging.getLogger(__name__)


class Refused(Exception):
    """The archive has no good copy of the file, and asking again would not help."""


class Cancelled(Exception):
    """Another transfer has failed, or the user has interrupted."""


class Transient(Exception):
    def __init__(self, cause: str, retry_after_s: float = 0.0) -> None:
        super().__init__(cause)
        self.retry_after_s = retry_after_s


class _WrongChecksum(Transient):
    pass


def retry_after_s(value: str, now: datetime) -> float:
    """The wait that a Retry-After header asks for, as seconds or as a date; 0 if it is neither."""
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", value.strip()):
        return float(value)
    date = _http_date(value)
    return max(0.0, (date - now).total_seconds()) if date else 0.0


def _http_date(value: str) -> datetime | None:
    try:
        date = parsedate_to_datetime(value)
    except (ValueError, OverflowError):
        return None
    return date if date.tzinfo else date.replace(tzinfo=UTC)


@dataclass
class Transfer:
    """Brings `url` into `partial`, carrying on from what an earlier attempt or process left there."""

    session: requests.Session
    url: str
    partial: Path
    sha256: str | None
    settings: TransferSettings
    cancel: threading.Event
    on_bytes: Callable[[int], None]
    _failures: int = 0
    _furthest_bytes: int = 0
    _wrong_copies: int = 0
    ever_answered: bool = True
    _is_anonymous: bool = False

    def run(self) -> str:
        """The SHA-256 of the complete file. Raises `Refused`, or `RunError` if a rerun may succeed."""
        self._furthest_bytes = self._size_bytes()
        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception_type(Transient),
            after=self._count_failure,
            stop=lambda _: self._failures > self._retries or self._wrong_copies >= MAX_WRONG_COPIES,
            wait=self._wait_s,
            sleep=self._sleep,
            reraise=True,
        )
        try:
            return retrying(self._attempt)
        except Transient as error:
            # One bad copy at the end of other trouble does not prove the file itself bad.
            if isinstance(error, _WrongChecksum) and self._wrong_copies > min(1, self.settings.retries):
                raise Refused(WRONG_CHECKSUM) from error
            raise RunError(
                f"cannot download {self.url}: {error} (tried {self._failures} times). "
                "Run the same command again to carry on"
            ) from error

    @property
    def _retries(self) -> int:
        retries = self.settings.retries
        return retries if self.ever_answered else min(retries, RETRIES_IF_NEVER_ANSWERED)

    @property
    def _validator_file(self) -> Path:
        return self.partial.with_suffix(".validator")

    def _size_bytes(self) -> int:
        return self.partial.stat().st_size if self.partial.exists() else 0

    def _discard(self) -> None:
        self.partial.unlink(missing_ok=True)
        self._validator_file.unlink(missing_ok=True)

    def _count_failure(self, state: tenacity.RetryCallState) -> None:
        size_bytes = self._size_bytes()
        if size_bytes >= self._furthest_bytes + HEADWAY_BYTES:
            self._furthest_bytes, self._failures = size_bytes, 0
        self._failures += 1
        if self._failures == SAY_WAITING_AT_FAILURE < self._retries and state.outcome:
            cause, left = state.outcome.exception(), self._retries + 1 - self._failures
            log.warning("%s: %s; waiting, to try up to %d more times", self.url, cause, left)

    def _wait_s(self, state: tenacity.RetryCallState) -> float:
        error = state.outcome.exception() if state.outcome else None
        backoff_s = self.settings.backoff_s * 2 ** (self._failures - 1)
        backoff_s = min(backoff_s, max(MAX_BACKOFF_S, self.settings.backoff_s))
        return max(backoff_s, error.retry_after_s if isinstance(error, Transient) else 0.0)

    def _sleep(self, wait_s: float) -> None:
        if self.cancel.wait(wait_s):
            raise Cancelled

    def _attempt(self) -> str:
        resumed = self._receive(self._size_bytes())
        found = sha256_of(self.partial)
        if self.sha256 not in (None, found):
            self._discard()
            if resumed:  # The old piece may be to blame.
                return self._attempt()
            self._wrong_copies += 1
            raise _WrongChecksum(f"it {WRONG_CHECKSUM}")
        self._validator_file.unlink(missing_ok=True)
        return found

    def _receive(self, offset: int) -> bool:
        """Complete the partial file; True if that built on an earlier piece."""
        headers = {}
        if offset:
            headers["Range"] = f"bytes={offset}-"
            if self._validator_file.exists():
                headers["If-Range"] = self._validator_file.read_text("latin-1")
        with self._response(headers) as response:
            if not offset or self._can_use(response, offset):
                self._check_status(response)
                resumed = offset > 0 and response.status_code == 206
                self._write(response, resumed)
                return resumed
        self._discard()
        return self._receive(0)

    @contextmanager
    def _response(self, headers: dict[str, str]) -> Iterator[requests.Response]:
        try:
            with self.session.get(
                self.url,
                headers={"Accept-Encoding": "identity"} | headers,
                # A session that ignores the proxy variables would ignore .netrc with them.
                auth=no_login if self._is_anonymous else requests.utils.get_netrc_auth(self.url),
                stream=True,
                timeout=self.settings.timeout_s,
            ) as response:
                self.ever_answered = True
                yield response
        except (requests.Timeout, urllib3.exceptions.TimeoutError) as error:
            raise Transient(f"the server stalled for {self.settings.timeout_s:g} s") from error
        except urllib3.exceptions.HTTPError as error:
            raise Transient("the connection was cut") from error
        except requests.RequestException as error:
            if isinstance(cause := _root_cause(error), ssl.SSLCertVerificationError):
                raise RunError(
                    f"cannot download {self.url}: its certificate is not trusted ({cause.verify_message}). "
                    "Waiting will not help. If your network inspects HTTPS, add its authority's certificate "
                    "to the system's store, or name that file in SSL_CERT_FILE"
                ) from error
            raise Transient(f"the server cannot be reached: {cause}") from error

    def _can_use(self, response: requests.Response, offset: int) -> bool:
        """Whether the answer to a Range request fits the piece at hand."""
        if response.status_code != 206:
            return response.status_code != 416
        starts_there = response.headers.get("Content-Range", "").startswith(f"bytes {offset}-")
        return starts_there and not self._is_compressed(response)

    def _is_compressed(self, response: requests.Response) -> bool:
        # Some servers label a stored .gz file as encoded; its bytes are what the checksum covers.
        encoded = response.headers.get("Content-Encoding", "identity") != "identity"
        return encoded and not self.url.endswith(".gz")

    def _check_status(self, response: requests.Response) -> None:
        status = response.status_code
        answer = f"the server answered {status} {response.reason}"
        if status in (404, 410):
            self._discard()
            raise Refused(NOT_FOUND)
        if status in (408, 425, 429) or status >= 500:
            # The server's own clock, since a date means little on a wrong one.
            now = _http_date(response.headers.get("Date", "")) or datetime.now(UTC)
            wait_s = retry_after_s(response.headers.get("Retry-After", ""), now)
            if wait_s > MAX_RETRY_AFTER_S:
                raise RunError(f"cannot download {self.url}: {answer}, and asks to wait {wait_s:.0f} s")
            raise Transient(answer, wait_s)
        if status in (401, 403):
            raise RunError(f"cannot download {self.url}: {answer}. Check the login for this host in ~/.netrc")
        if status not in (200, 206):
            raise RunError(f"cannot download {self.url}: {answer}")

    def _write(self, response: requests.Response, resumed: bool) -> None:
        self.partial.parent.mkdir(parents=True, exist_ok=True)
        with self.partial.open("ab" if resumed else "wb", buffering=CHUNK_BYTES) as stream:
            if not resumed:
                self._keep_validator(response)
            compressed = self._is_compressed(response)
            since_s, arrived_bytes = time.monotonic(), 0
            while chunk := response.raw.read1(CHUNK_BYTES, decode_content=compressed):
                if stream.tell() == 0 and chunk.lstrip()[:14].lower().startswith(
                    (b"<!doctype html", b"<html")
                ):
                    raise Transient("the server sent a web page, perhaps for sign-in, in place of the file")
                stream.write(chunk)
                stream.flush()  # What has arrived outlives a killed process.
                self.on_bytes(len(chunk))
                arrived_bytes += len(chunk)
                if self.cancel.is_set():
                    raise Cancelled
                if arrived_bytes >= TRICKLE_BYTES:
                    since_s, arrived_bytes = time.monotonic(), 0
                elif time.monotonic() - since_s > self.settings.timeout_s:
                    raise Transient("the server stalled, sending only a trickle")
            os.fsync(stream.fileno())
        total = response.headers.get("Content-Range", "").rpartition("/")[2]
        if total.isdecimal() and self._size_bytes() < int(total):
            raise Transient("the server sent only a part of the file")

    def _keep_validator(self, response: requests.Response) -> None:
        """With If-Range, a file that changes between two attempts is not spliced from both versions."""
        etag = response.headers.get("ETag", "")
        validator = etag if etag.startswith('"') else response.headers.get("Last-Modified")
        if validator:
            self._validator_file.write_text(validator, "latin-1")
        else:
            self._validator_file.unlink(missing_ok=True)


def no_login(request: requests.PreparedRequest) -> requests.PreparedRequest:
    """In place of None, for which requests would send the `default` login of .netrc."""
    return request


def _root_cause(error: BaseException) -> BaseException:
    while (cause := error.__cause__ or error.__context__) is not None:
        error = cause
    return error
