"""A loopback stand-in for PhysioNet, with faults on request.

add_patient(root, "mimic3wdb", "3000003", {"II": ecg_mv, "ABP": abp_mmhg}, gaps_s=[(10, 20)])
add_noise(root)
publish(root)
with Mirror(root) as mirror:  # archive.base_url = mirror.url
    mirror.fail("3000003_0001.dat", 503, times=2)
"""

import hashlib
import sys
import threading
import time
from base64 import b64encode
from dataclasses import dataclass
from fnmatch import fnmatch
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote

from mirror_layout import (
    add_noise,
    add_open_databases,
    add_patient,
    copy_patient,
    publish,
    write_multisegment,
    write_numerics,
    write_record,
)

__all__ = [
    "Mirror",
    "add_noise",
    "add_open_databases",
    "add_patient",
    "copy_patient",
    "publish",
    "write_multisegment",
    "write_numerics",
    "write_record",
]

FAULTS = {
    "silence": "no answer at all",
    "stall": "half of the body, then nothing",
    "trickle": "a byte now and then",
    "cut": "half of the body, then the connection closes",
    "corrupt": "the whole body with one byte changed, so a wrong checksum",
    "page": "a sign-in page with status 200",
}


@dataclass(frozen=True)
class Request:
    path: str
    range: str | None
    time_s: float
    login: str | None


@dataclass
class Fault:
    pattern: str
    kind: int | str
    times: int | None
    retry_after: str | None


class Mirror:
    """Serves `root` at `url`, and logs every request in `requests`."""

    def __init__(self, root, honour_range=True, delay_s=0.0, tls=None):
        self.root = Path(root).resolve()
        self.honour_range = honour_range
        self.delay_s, self._tls = delay_s, tls
        self.requests = []
        self.sent_bytes = 0
        self.login = None
        """`user:password`, if one is needed."""
        self.most_at_once = 0
        self.closing = threading.Event()
        self._waiting = 0
        self._faults = []
        self._lock = threading.Lock()

    def __enter__(self):
        self._server = _Server(("127.0.0.1", 0), _Handler)
        self._server.mirror = self
        if self._tls:
            self._server.socket = self._tls.wrap_socket(self._server.socket, server_side=True)
        self.url = f"http{'s' * bool(self._tls)}://127.0.0.1:{self._server.server_port}"
        self._thread = threading.Thread(target=self._server.serve_forever, args=(0.01,))
        self._thread.start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self._server.shutdown()
        self._server.server_close()
        self._thread.join()

    def fail(self, pattern, kind, times=None, retry_after=None):
        """Answer paths ending in the glob `pattern` with a status or one of FAULTS, by default always."""
        assert isinstance(kind, int) or kind in FAULTS
        self._faults.append(Fault(pattern, kind, times, retry_after))

    def heal(self):
        self._faults.clear()

    def asked(self, pattern="*"):
        """The requests so far for paths that end in the glob `pattern`."""
        return [request for request in self.requests if _matches(request.path, pattern)]

    def admit(self, request):
        """Log the request, and return the fault that is due."""
        with self._lock:
            self.requests.append(request)
            self._waiting += 1
            self.most_at_once = max(self.most_at_once, self._waiting)
        time.sleep(self.delay_s)
        with self._lock:
            self._waiting -= 1
            for fault in self._faults:
                if fault.times != 0 and _matches(request.path, fault.pattern):
                    fault.times = None if fault.times is None else fault.times - 1
                    return fault
        return None


def _matches(path, pattern):
    return fnmatch(f"/{path}", f"*/{pattern}")


class _Server(ThreadingHTTPServer):
    request_queue_size = 64

    def handle_error(self, request, client_address):
        if not isinstance(sys.exception(), ConnectionError):
            super().handle_error(request, client_address)


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def log_message(self, *_):
        pass

    def do_HEAD(self):
        mirror, path = self.server.mirror, unquote(self.path).lstrip("/")
        fault = mirror.admit(Request(path, None, time.monotonic(), self.headers["Authorization"]))
        self._head(fault.kind if fault else 200 if (mirror.root / path).is_file() else 403, 0, {})

    def do_GET(self):
        mirror = self.server.mirror
        path = unquote(self.path).lstrip("/")
        fault = mirror.admit(
            Request(path, self.headers["Range"], time.monotonic(), self.headers["Authorization"])
        )
        kind = fault.kind if fault else None
        file = (mirror.root / path).resolve()
        if (
            mirror.login
            and self.headers["Authorization"] != f"Basic {b64encode(mirror.login.encode()).decode()}"
        ):
            self._head(401, 0, {"WWW-Authenticate": "Basic"})
        elif isinstance(kind, int):
            self._head(kind, 0, {"Retry-After": fault.retry_after} if fault.retry_after else {})
        elif kind == "silence":
            self._hang()
        elif kind == "page":
            page = b"<!DOCTYPE html><title>Sign in</title>"
            self._head(200, len(page), {"Content-Type": "text/html"})
            self.wfile.write(page)
        elif file.is_relative_to(mirror.root) and file.is_file():
            self._serve(file.read_bytes(), kind)
        else:
            self._head(404, 0, {})

    def _serve(self, body, kind):
        mirror = self.server.mirror
        status, headers = 200, {"ETag": f'"{hashlib.sha256(body).hexdigest()[:16]}"'}
        unchanged = self.headers["If-Range"] in (None, headers["ETag"])
        if self.headers["Range"] and mirror.honour_range and unchanged:
            start, last = (int(each or len(body)) for each in self.headers["Range"][6:].split("-"))
            if start >= len(body):
                self._head(416, 0, {"Content-Range": f"bytes */{len(body)}"})
                return
            headers["Content-Range"] = f"bytes {start}-{min(last, len(body) - 1)}/{len(body)}"
            status, body = 206, body[start : last + 1]
        self._head(status, len(body), headers)
        mirror.sent_bytes += len(body)
        if kind == "corrupt":
            self.wfile.write(body[:-1] + bytes([body[-1] ^ 1]))
        elif kind in ("cut", "stall"):
            self.wfile.write(body[: len(body) // 2])
            self.close_connection = True
            if kind == "stall":
                self._hang()
        elif kind == "trickle":
            self.close_connection = True
            for byte in body:
                self.wfile.write(bytes([byte]))
                if mirror.closing.wait(0.02):
                    break
        else:
            self.wfile.write(body)

    def _head(self, status, size_bytes, headers):
        self.send_response(status)
        for name, value in {"Content-Length": size_bytes, **headers}.items():
            self.send_header(name, str(value))
        self.end_headers()

    def _hang(self):
        self.close_connection = True
        self.server.mirror.closing.wait()
