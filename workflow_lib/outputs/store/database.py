"""Reading and writing a results database."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import duckdb

from workflow_lib.core.errors import InputError
from workflow_lib.core.lockless import local_copy, written_where_locks_hold
from workflow_lib.outputs.store.layout import check_format

# One thread keeps sums in one order, so that the tables are the same on any machine.
OPTIONS: dict[str, str | bool | int | float | list[str]] = {
    "threads": 1,
    "memory_limit": "500MB",
    "autoinstall_known_extensions": False,
}
# So that DuckDB 1.0 opens the file. Views must keep to its functions too.
_OLD_STORAGE = {"storage_compatibility_version": "v1.0.0"}


def _read_only(path: Path, stack: ExitStack) -> duckdb.DuckDBPyConnection:
    options = OPTIONS | {"enable_external_access": False}
    try:
        return duckdb.connect(path.absolute(), True, options)
    except duckdb.IOException as error:
        if "Could not set lock" not in str(error) or "Conflicting lock" in str(error):
            raise
        return duckdb.connect(stack.enter_context(local_copy(path)), True, options)


@contextmanager
def open_database(path: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    """Read-only, and without access to other files: the database may have come from someone else."""
    if not path.is_file():
        raise InputError(f"{path}: no such file; is this the folder of a finished run?")
    with ExitStack() as stack:
        try:
            database = stack.enter_context(_read_only(path, stack))
        except duckdb.Error as error:
            raise InputError(f"{path}: cannot be opened: {error}") from error
        try:
            ((version,),) = database.execute("SELECT format_version FROM run").fetchall()
        except (duckdb.Error, ValueError) as error:
            raise InputError(f"{path}: not a results database of pulsefuse") from error
        check_format(path, version)
        yield database


@contextmanager
def changing(path: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    """Open a database for one transaction. A failure to write raises `OSError`."""
    try:
        # Relative, since DuckDB would read a * or [ in the results folder's name as a pattern.
        with (
            written_where_locks_hold(path) as file,
            duckdb.connect(os.path.relpath(file), config=OPTIONS | _OLD_STORAGE) as database,
        ):
            database.execute("SET temp_directory = ?", [os.path.relpath(f"{path}.spill")])
            # Trying this on each text would take a tenth of the time, and our texts are few and repeated.
            database.execute("SET disabled_compression_methods = 'fsst'")
            database.execute("BEGIN")
            yield database
            database.execute("COMMIT")
            database.execute("CHECKPOINT")  # closing would hide a full disk
    except (duckdb.IOException, duckdb.TransactionException, duckdb.FatalException) as error:
        raise OSError(str(error)) from error


def fill_tables(
    database: duckdb.DuckDBPyConnection, folders: Iterable[Path], only: Sequence[str] = ()
) -> None:
    """Add to each table the rows of the folders' Parquet files of its name."""
    files = defaultdict(list)
    for path in (path for folder in folders for path in sorted(folder.glob("*.parquet"))):
        files[path.stem].append(os.path.relpath(path))
    for (table,) in database.execute("SELECT table_name FROM duckdb_tables() ORDER BY ALL").fetchall():
        if table in files and (not only or table in only):
            rows = "SELECT * FROM read_parquet(?, hive_partitioning = false) ORDER BY ALL"
            database.execute(f'INSERT INTO "{table}" BY NAME {rows}', [files[table]])


def rows_of(
    database: duckdb.DuckDBPyConnection, query: str, values: Sequence[Any] = ()
) -> list[dict[str, Any]]:
    names = [column[0] for column in database.execute(query, values).description]
    return [dict(zip(names, row, strict=True)) for row in database.fetchall()]
