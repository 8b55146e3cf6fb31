"""Making do on a file system without locks, where DuckDB and SQLite refuse to work."""

import errno
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from filelock import BaseFileLock, FileLock, SoftFileLock

_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP, errno.EINVAL)


@cache
def has_locks(folder: Path) -> bool:
    """Both kinds, since a mount may give one alone."""
    try:
        import fcntl

        for lock in (fcntl.flock, fcntl.lockf):
            with tempfile.TemporaryFile(dir=folder) as probe:
                lock(probe, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (ImportError, OSError) as error:
        return getattr(error, "errno", None) not in _NO_LOCKS
    return True


def any_lock(path: Path) -> BaseFileLock:
    """The kernel's if there is one, or else the mere presence of a file."""
    return FileLock(path) if has_locks(path.parent) else SoftFileLock(path.with_suffix(".soft"))


@contextmanager
def local_copy(path: Path) -> Iterator[Path]:
    """In TMPDIR. If `path` does not exist, nor does its copy."""
    with tempfile.TemporaryDirectory(prefix="pulsefuse-") as folder:
        if path.exists():
            shutil.copyfile(path, Path(folder, path.name))
        yield Path(folder, path.name)


@contextmanager
def written_where_locks_hold(path: Path) -> Iterator[Path]:
    """Yields `path`, or a local file that is copied to it if the block succeeds."""
    if has_locks(path.absolute().parent):
        yield path
        return
    with local_copy(path) as local:
        yield local
        shutil.copyfile(local, path)
