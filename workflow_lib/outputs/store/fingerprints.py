"""SHA-256 of files, without rereading those that cannot have changed."""

import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from workflow_lib.core.files import read_json, sha256_of, write_json

# A file system's clock may be too coarse to tell two writes this close apart.
_SETTLE_NS = 2 * 10**9


def signature(path: Path) -> list[int]:
    """Changes with any write: the change time, unlike the modification time, cannot be set back."""
    status = path.stat()
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino]


def state_of(path: Path) -> list[int] | None:
    """The size and time of a file that may not be there."""
    try:
        return signature(path)[:2]
    except OSError:
        return None


def describe(path: Path, root: Path) -> dict[str, Any]:
    """A file as receipts list it, by its path from `root` if it lies there."""
    before = signature(path)
    name = path.relative_to(root) if path.is_relative_to(root) else path
    return {"path": str(name), "sha256": sha256_of(path), "bytes": before[0], "signature": before}


class Fingerprints:
    def __init__(self, cache_file: Path) -> None:
        self._cache_file, self._changed = cache_file, False
        self._known: dict[str, Any] = {}
        with suppress(OSError, ValueError, TypeError):
            self._known = dict(read_json(cache_file))

    def sha256(self, path: Path, described: dict[str, Any] | None = None) -> str | None:
        """None if the file cannot be read. `described` is what `describe` once said of it."""
        try:
            now = signature(path)
            for earlier in (described, self._known.get(str(path))):
                if earlier and earlier.get("signature") == now:
                    return earlier["sha256"]
            sha256 = sha256_of(path)
        except OSError:
            return None
        if time.time_ns() - now[2] > _SETTLE_NS:
            self._known[str(path)], self._changed = {"signature": now, "sha256": sha256}, True
        return sha256

    def save(self) -> None:
        if self._changed:
            write_json(self._cache_file, self._known)
            self._changed = False
