"""Look-ups in a SHA256SUMS.txt of any size."""

import re
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing
from pathlib import Path

from workflow_lib.core.files import PARTIAL_PREFIX, atomic
from workflow_lib.core.lockless import any_lock, written_where_locks_hold

LINE = re.compile(r"([0-9a-fA-F]{64})[ \t]+\*?(?:\./)?(.+)")


def build_index(sums: Path, index: Path) -> None:
    """Index the list once for all jobs: MIMIC's has millions of lines. `index` has a folder to itself."""
    if index.exists():
        return
    index.parent.mkdir(parents=True, exist_ok=True)
    with any_lock(index.with_suffix(".lock")):
        if index.exists():
            return
        for left_by_a_killed_job in index.parent.glob(f"{PARTIAL_PREFIX}*"):
            left_by_a_killed_job.unlink()
        with (
            atomic(index) as partial,
            written_where_locks_hold(partial) as file,
            closing(sqlite3.connect(file)) as database,
        ):
            database.execute("PRAGMA journal_mode = OFF")
            database.execute("CREATE TABLE sums (path TEXT PRIMARY KEY, sha256 BLOB) WITHOUT ROWID")
            database.executemany("INSERT OR REPLACE INTO sums VALUES (?, ?)", listed_files(sums))
            database.commit()


def look_up(index: Path, paths: Iterable[str]) -> dict[str, str]:
    """The SHA-256 of those of `paths` that are listed."""
    # Immutable: SQLite then takes no locks, which network file systems handle badly.
    with closing(sqlite3.connect(f"{index.as_uri()}?immutable=1", uri=True)) as database:
        query = "SELECT sha256 FROM sums WHERE path = ?"
        return {path: row[0].hex() for path in paths for row in database.execute(query, (path,))}


def listed_files(sums: Path) -> Iterator[tuple[str, bytes]]:
    with sums.open(encoding="utf-8-sig", errors="replace") as lines:
        for line in lines:
            if match := LINE.fullmatch(line.strip()):
                yield match[2], bytes.fromhex(match[1])
