"""The files of one database, from the cache where possible and otherwise from the archive."""

import json
import sqlite3
import threading
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

import filelock
import requests

from workflow_lib.core import files
from workflow_lib.core.errors import RunError
from workflow_lib.core.lockless import any_lock
from workflow_lib.inputs.download import checksums
from workflow_lib.inputs.download.connections import Connections
from workflow_lib.inputs.download.databases import DATABASES, Database, is_safe_path
from workflow_lib.inputs.download.hosts import SUMS, Hosts
from workflow_lib.inputs.download.settings import TransferSettings
from workflow_lib.inputs.download.sorted_checksums import BlockTransfer, NoRanges, SortedChecksums
from workflow_lib.inputs.download.source import Source, parse_source
from workflow_lib.inputs.download.transfer import NOT_FOUND, WRONG_CHECKSUM, Cancelled, Refused, Transfer
from workflow_lib.inputs.download.watch import Watch

_WRITER_POLL_S = 0.5
_IN_ZIP = ".zip/"


@dataclass(frozen=True)
class Stored:
    """A complete, checked file."""

    path: Path
    origin: str
    sha256: str
    size_bytes: int


@dataclass(frozen=True)
class Unavailable:
    """A file of which the archive has no good copy."""

    reason: str
    absent: bool = False


class Store:
    """Paths are relative to the database's folder. Safe for many threads and processes."""

    def __init__(
        self,
        source: Source,
        database: Database,
        settings: TransferSettings,
        cache: Path,
        watch: Watch | None = None,
    ) -> None:
        self.database = database
        self.watch = watch or Watch()
        self.home = cache / source.key
        self.connections = Connections(
            cache / "connections", settings.connections, not source.is_loopback, database.folder
        )
        self._source = source
        self._settings = settings
        # A local mirror is read in place: a copy could take terabytes.
        self._files = (source.folder or self.home / "files") / database.folder
        self._sums: Stored | Unavailable | None = None
        self._sums_lock = threading.Lock()
        self._hosts = Hosts(source.url, database.folder, settings)
        # MIMIC's list of checksums would take hours to fetch.
        self._by_ranges = bool(database.group_chars) and source.folder is None

    def origin(self, path: str) -> str:
        return f"{self._source.url}/{self.database.folder}/{path}"

    def get(self, path: str) -> Stored | Unavailable:
        return self.get_many([path])[path]

    def get_if_possible(self, path: str) -> Stored | Unavailable | None:
        """Like `get`, but None where that would take a request and none is allowed."""
        if self._settings.offline:
            return self.get(path) if self._known(path, None) else None
        return self.get(path)

    def get_many(self, wanted: Iterable[str]) -> dict[str, Stored | Unavailable]:
        """Each file, or why it cannot be had. Raises `RunError` where a rerun might get it."""
        wanted = list(dict.fromkeys(wanted))
        zipped = {path: self._unzipped(path) for path in wanted if _IN_ZIP in path and is_safe_path(path)}
        safe = [path for path in wanted if is_safe_path(path) and path not in zipped]
        listed, is_whole = self._listed_sha256(safe)
        found = self._obtain(safe, listed)
        if not is_whole and any(isinstance(found[path], Stored) for path in found.keys() - listed):
            self._by_ranges = False  # the list is not sorted, or lacks the file: only all of it can tell
            found = self._obtain(safe, self._listed_sha256(safe)[0])
        found |= zipped
        return {path: found.get(path) or Unavailable(f"{path!r} is not a safe file name") for path in wanted}

    def _unzipped(self, path: str) -> Stored | Unavailable:
        """A file that is named through its ZIP file, such as `training.zip/training/1003.hea`."""
        stem, _, member = path.partition(_IN_ZIP)
        if isinstance(packed := self.get(f"{stem}.zip"), Unavailable):
            return packed
        file = self.home / "unzipped" / packed.sha256[:32] / member
        if not file.is_file():
            try:
                with zipfile.ZipFile(packed.path) as archive, files.atomic(file) as partial:
                    partial.write_bytes(archive.read(member))
            except KeyError:
                return Unavailable(f"{stem}.zip has no {member}", absent=True)
            except (zipfile.BadZipFile, zlib.error) as error:
                return Unavailable(f"{stem}.zip is damaged: {error}")
        return Stored(file, self.origin(path), files.sha256_of(file), file.stat().st_size)

    def forget(self, path: str) -> None:
        """Have the next run ask for `path` again, and for the checksums if there were none."""
        for name in (path, SUMS):
            self._state("refused", name).unlink(missing_ok=True)
        if self._source.folder is None:
            (self._files / path).unlink(missing_ok=True)

    def _listed_sha256(self, wanted: list[str]) -> tuple[dict[str, str], bool]:
        """The checksums that are listed, and whether the whole list was searched."""
        if not wanted:
            return {}, True
        with self._sums_lock:
            if self._by_ranges and not self._known(SUMS, None):
                try:
                    blocks = SortedChecksums(
                        self._state("checksum-blocks", SUMS).with_suffix(""), self._get_block
                    )
                    return {path: sha256 for path in wanted if (sha256 := blocks.sha256(path))}, False
                except NoRanges:
                    self._by_ranges = False
            self._sums = sums = self._sums or self._obtain([SUMS], {})[SUMS]
            if isinstance(sums, Unavailable):
                return {}, True
            index = self.home / "checksums" / sums.sha256[:32] / "index.sqlite"
            checksums.build_index(sums.path, index)
        return checksums.look_up(index, wanted), True

    def _get_block(self, block: int, file: Path) -> None:
        def download(session: requests.Session, _: int) -> None:
            make = partial(self._transfer, session, file, None, BlockTransfer, block=block)
            try:
                self._hosts.fetch(session, SUMS, make)
            except Refused as refusal:
                self._refuse(SUMS, refusal)
            except NoRanges:  # to raise it here would cancel every other transfer
                pass

        file.unlink(missing_ok=True)
        if not self._settings.offline:
            self.connections.each(download, [block])
        if not file.exists():
            raise NoRanges

    def _obtain(self, wanted: list[str], listed: dict[str, str]) -> dict[str, Stored | Unavailable]:
        found = {path: known for path in wanted if (known := self._known(path, listed.get(path)))}
        missing = [path for path in wanted if path not in found]
        if missing and self._settings.offline:
            raise RunError(
                f"{self.origin(missing[0])} is not in the cache {self.home}, and download.offline is set. "
                "Run the download target with the same settings where there is a network"
            )

        def download(session: requests.Session, path: str) -> None:
            with self._only_writer(path):
                # Another process may have fetched it meanwhile.
                sha256 = listed.get(path)
                found[path] = self._known(path, sha256) or self._download(session, path, sha256)

        self.connections.each(download, missing)
        return found

    def _known(self, path: str, listed_sha256: str | None) -> Stored | Unavailable | None:
        """The answer, if it takes no request."""
        local = self._source.folder is not None
        file = self._files / path
        if file.is_file():
            receipt = _read_note(self._state("receipts", path))
            sha256 = receipt["sha256"] if receipt.get("stamp") == _stamp(file) else files.sha256_of(file)
            # Without a listed checksum, a download must at least be what it was when it arrived.
            expected = listed_sha256 or (None if local else receipt.get("sha256"))
            if expected in (None, sha256):
                return self._accept(path, sha256, receipt, receipt.get("origin"))
        if local:
            self.watch.wanting.append(file)
            return _unavailable(path, WRONG_CHECKSUM if file.is_file() else NOT_FOUND)
        refusal = _read_note(self._state("refused", path))
        return _unavailable(path, refusal["cause"]) if refusal else None

    def _accept(self, path: str, sha256: str, old_receipt: dict[str, Any], origin: str | None) -> Stored:
        file = self._files / path
        receipt = {"sha256": sha256, "stamp": _stamp(file)} | ({"origin": origin} if origin else {})
        if receipt != old_receipt:
            files.write_json(self._state("receipts", path), receipt)
        return Stored(file, origin or self.origin(path), sha256, file.stat().st_size)

    def _transfer(
        self,
        session: requests.Session,
        file: Path,
        sha256: str | None,
        kind: type[Transfer],
        url: str,
        **own: Any,
    ) -> Transfer:
        transfer = kind(
            session, url, file, sha256, self._settings, self.connections.cancel, self._count, **own
        )
        transfer.ever_answered = any((self.home / name).exists() for name in ("files", "refused"))
        return transfer

    def _download(self, session: requests.Session, path: str, sha256: str | None) -> Stored | Unavailable:
        part = self._state("partial", path).with_suffix(".part")
        try:
            origin, sha256 = self._hosts.fetch(
                session, path, partial(self._transfer, session, part, sha256, Transfer)
            )
        except Refused as refusal:
            return self._refuse(path, refusal)
        file = self._files / path
        file.parent.mkdir(parents=True, exist_ok=True)
        part.replace(file)
        return self._accept(path, sha256, {}, origin)

    def _refuse(self, path: str, refusal: Refused) -> Unavailable:
        files.write_json(self._state("refused", path), {"url": self.origin(path), "cause": str(refusal)})
        return _unavailable(path, str(refusal))

    def _count(self, size_bytes: int) -> None:
        self.connections.count_bytes(size_bytes)
        self.watch.count(size_bytes=size_bytes)

    def _state(self, kind: str, path: str) -> Path:
        """Named by hash, so that no name from the archive can collide with the cache's own files."""
        key = files.digest(self.origin(path))
        return self.home / kind / key[:2] / f"{key[2:32]}.json"

    @contextmanager
    def _only_writer(self, path: str) -> Iterator[None]:
        # 4096 shared locks, not one a file: MIMIC has millions.
        lock_file = self.home / "locks" / f"{files.digest(self.origin(path))[:3]}.lock"
        lock_file.parent.mkdir(parents=True, exist_ok=True)
        lock = any_lock(lock_file)
        while not lock.is_locked:
            try:
                lock.acquire(timeout=_WRITER_POLL_S, poll_interval=_WRITER_POLL_S / 2)
            except filelock.Timeout:
                if self.connections.cancel.is_set():
                    raise Cancelled from None
        try:
            yield
        finally:
            lock.release()


@contextmanager
def open_store(
    base_url: str, database: Database, settings: TransferSettings, watch: Watch | None = None
) -> Iterator[Store]:
    """A store, within which a full or unwritable disk becomes a `RunError`."""
    store = Store(parse_source(base_url), database, settings, settings.cache_folder, watch)
    try:
        yield store
    except (OSError, sqlite3.Error) as error:
        raise RunError(
            f"cannot fetch into the download cache {settings.cache_folder}: {error}. "
            "Check free space and permissions, or set download.cache, and run again"
        ) from error
    finally:
        store.connections.close()


@contextmanager
def open_stores(
    base_url: str, settings: TransferSettings, watch: Watch | None
) -> Iterator[Callable[[str], Store]]:
    """Gives the store of a database by its name, opened when it is first asked for."""
    with ExitStack() as stack:
        yield cache(lambda name: stack.enter_context(open_store(base_url, DATABASES[name], settings, watch)))


def _unavailable(path: str, cause: str) -> Unavailable:
    return Unavailable(f"{path} {cause}", absent=cause == NOT_FOUND)


def _stamp(file: Path) -> list[int]:
    status = file.stat()
    return [status.st_size, status.st_mtime_ns]


def _read_note(path: Path) -> dict[str, Any]:
    """A receipt or refusal; one that a power cut has left empty counts as none."""
    try:
        return dict(files.read_json(path))
    except (FileNotFoundError, json.JSONDecodeError):
        return {}
