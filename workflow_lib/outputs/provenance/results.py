"""A finished results folder, as its provenance.json describes it."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import duckdb

from workflow_lib.core.errors import InputError
from workflow_lib.core.files import sha256_of
from workflow_lib.outputs.store.database import open_database
from workflow_lib.outputs.store.earlier import home_of
from workflow_lib.outputs.store.layout import (
    DATABASE,
    PROVENANCE,
    RECIPE,
    read_provenance,
    read_versioned,
    rule_of,
)

ALTERED, MISSING, ADDED = "altered", "missing", "added"


def is_source(name: str) -> bool:
    """Whether a file of the run is a record: the user's, a downloaded one or a simulated one."""
    return Path(name).is_absolute() or name.startswith("records/")


@dataclass(frozen=True)
class Results:
    """`records` is where the source records lie now, if they were moved."""

    out: Path
    records: Path | None = None

    @cached_property
    def provenance(self) -> dict[str, Any]:
        path = self.out / PROVENANCE
        if not path.exists():
            raise InputError(f"{path}: no such file; is {self.out} the folder of a finished run?")
        document = read_provenance(self.out)
        for name in (*document["jobs"], document["publisher"], *document["files"], *document["published"]):
            outside = Path(name).is_absolute() and name not in document["files"]
            if outside or ".." in Path(name).parts:
                raise InputError(f"{path}: names {name}, which is outside the results folder")
        return document

    @cached_property
    def home(self) -> Path:
        return home_of(self.out)

    def recipe(self, job: str) -> dict[str, Any]:
        return read_versioned(self.home / job / RECIPE)

    def jobs(self, rule: str) -> list[str]:
        return [job for job in self.provenance["jobs"] if rule_of(job) == rule]

    @cached_property
    def _noise_files(self) -> set[str]:
        """Of noise, donors and plugins. They lie apart from the cohort, and need not have moved with it."""
        try:
            with open_database(self.out / DATABASE) as database:
                query = """SELECT path FROM source_files
                    EXCEPT SELECT path FROM source_files JOIN records USING (record)"""
                return {path for (path,) in database.execute(query).fetchall()}
        except (InputError, duckdb.Error):  # the database's own fault is reported apart
            return set()

    def locate(self, name: str) -> Path:
        """A file of the run. A moved source is found by the longest end of its path that `records` holds."""
        path = Path(name)
        if not (self.records and is_source(name)):
            return (self.home if name.startswith(("work/", "records/")) else self.out) / path
        moved = (self.records.joinpath(*path.parts[first:]) for first in range(1, len(path.parts)))
        # The old place must not stand in for the folder that was asked about.
        otherwise = self.out / path if name in self._noise_files else self.records / path.name
        return next((each for each in moved if each.exists()), otherwise)

    def fault(self, name: str, sha256: str) -> str | None:
        """What is wrong with a file, if anything."""
        try:
            return None if sha256_of(self.locate(name)) == sha256 else ALTERED
        except (FileNotFoundError, NotADirectoryError):
            return MISSING
        except OSError as error:
            return f"unreadable ({error.strerror})"

    def relocated(self, recipe: dict[str, Any]) -> dict[str, Any]:
        """The recipe with its records where they are now, without a live run's guards or code to call."""
        names = recipe["context"].get("paths", {})
        paths = {name: str(self.locate(self.provenance["records"][name]).absolute()) for name in names}
        return recipe | {"code": {}, "libraries": {}, "context": {"paths": paths}}
