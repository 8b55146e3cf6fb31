"""Rehashing a results folder."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from workflow_lib.core.errors import InputError
from workflow_lib.outputs.provenance.results import ALTERED, MISSING, Results, is_source
from workflow_lib.outputs.store.earlier import earlier_runs
from workflow_lib.outputs.store.layout import (
    PROVENANCE,
    RECEIPT,
    RECIPE,
    read_provenance,
    read_versioned,
)


def recorded_files(results: Results, sources: bool) -> dict[str, str]:
    provenance = results.provenance
    files = {
        name: sha for name, sha in provenance["files"].items() if sources or not Path(name).is_absolute()
    }
    return files | provenance["published"]


class Fault(NamedTuple):
    state: str
    name: str

    def __str__(self) -> str:
        return f"{self.state}: {self.name}"

    @property
    def is_missing_source(self) -> bool:
        return self.state == MISSING and is_source(self.name)


def publishers_checksums(results: Results) -> dict[str, str] | None:
    """The job that wrote the list of files vouches for it. None if its receipt cannot be read."""
    publisher = results.provenance["publisher"]
    if results.home != results.out:
        return {}  # of an earlier run, whose publisher may have run again since
    try:
        receipt = read_versioned(results.out / publisher / RECEIPT)
        own = next(file["sha256"] for file in receipt["outputs"] if file["path"] == PROVENANCE)
        return {PROVENANCE: own, f"{publisher}/{RECIPE}": receipt["recipe_sha256"]}
    except (InputError, KeyError, TypeError, StopIteration):
        return None


def made_again(results: Results) -> set[str]:
    """An earlier run's work files that a later run has replaced under the same key, as when it was forced."""
    if results.home == results.out:
        return set()
    own, found = results.provenance["files"], set()
    for run in (*earlier_runs(results.home), results.home):
        with suppress(InputError):
            later = read_provenance(run)["files"]
            others = (name for name in own.keys() & later.keys() if later[name] != own[name])
            found |= {name for name in others if name[0] != "/" and not results.fault(name, later[name])}
    return found


def find_faults(results: Results, sources: bool) -> Iterator[Fault]:
    if (own := publishers_checksums(results)) is None:
        receipt = f"{results.provenance['publisher']}/{RECEIPT}"
        yield Fault(ALTERED if (results.out / receipt).exists() else MISSING, receipt)
    files = (recorded_files(results, sources) | (own or {})).items()
    yield from (Fault(state, name) for name, sha256 in files if (state := results.fault(name, sha256)))


def file_faults(results: Results, sources: bool) -> Iterator[str]:
    return map(str, find_faults(results, sources))
