"""Rehashing a results folder, and recomputing some of its jobs."""

import os
import random
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from workflow_lib.core.code_hash import file_hash
from workflow_lib.core.errors import InputError
from workflow_lib.core.files import sha256_of, write_json
from workflow_lib.core.processes import job_environment
from workflow_lib.outputs.provenance.results import ALTERED, MISSING, Results, is_source
from workflow_lib.outputs.store.earlier import earlier_runs
from workflow_lib.outputs.store.layout import (
    PROVENANCE,
    RECEIPT,
    RECIPE,
    read_provenance,
    read_versioned,
    rule_of,
)

# These reach the network, copy a file, or record where and when the run took place.
_NOT_REPEATABLE = (
    "listing",
    "fetch",
    "catalog",
    "model",
    "heart_model",
    "aggregate",
    "track_aggregate",
    "publish",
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


def sample_jobs(results: Results, count: int) -> list[str]:
    """At random, so that repeated checks cover more; each rule once before any twice."""
    jobs = [job for job in results.provenance["jobs"] if rule_of(job) not in _NOT_REPEATABLE]
    jobs = [
        job for job in jobs if "plugins" not in results.recipe(job)["params"]
    ]  # stored results name no code
    random.shuffle(jobs)
    seen: Counter[str] = Counter()
    turns = {}
    for job in jobs:
        seen[rule_of(job)] += 1
        turns[job] = seen[rule_of(job)]
    return sorted(jobs, key=turns.__getitem__)[:count]


def _same_content(one: Path, other: Path) -> bool:
    """Another version of the Parquet library may write the same table in other bytes."""
    if not (one.is_file() and other.is_file()) or one.suffix != ".parquet":
        return False
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        with pq.ParquetFile(one) as first, pq.ParquetFile(other) as second:
            indexes = [(each.metadata.metadata or {}).get(b"index") for each in (first, second)]
            return indexes[0] == indexes[1] and first.read().to_pandas().equals(second.read().to_pandas())
    except pa.ArrowException:
        return False


def recompute_faults(results: Results, job: str) -> Iterator[str]:
    """Run the job again in a scratch folder, from its stored inputs, and compare what it writes."""
    recipe = results.recipe(job)
    with tempfile.TemporaryDirectory(prefix="pulsefuse-verify-") as name:
        scratch = Path(name)
        for folder in {folder for role in recipe["inputs"].values() for folder in role}:
            if folder not in results.provenance["jobs"]:
                raise InputError(f"{results.out / job / RECIPE}: its input {folder} is no job of this run")
            (scratch / folder).parent.mkdir(parents=True, exist_ok=True)
            (scratch / folder).symlink_to((results.home / folder).absolute())
        write_json(scratch / job / RECIPE, results.relocated(recipe) | {"rule": rule_of(job)})
        done = subprocess.run(
            [sys.executable, "-P", "-m", "workflow_lib.workflow.engine", f"{job}/{RECEIPT}", os.devnull],
            cwd=scratch,
            env=os.environ | job_environment(),
            capture_output=True,
            text=True,
        )
        if done.returncode:
            yield f"could not be recomputed: {job}: {(done.stderr.strip().splitlines() or ['killed'])[-1]}"
            return
        changed = [module for module, sha256 in recipe["code"].items() if file_hash(module) != sha256]
        cause = f" (changed since the run: {', '.join(changed[:3])})" if changed else ""
        for file in read_versioned(results.home / job / RECEIPT)["outputs"]:
            fresh = scratch / file["path"]
            same = fresh.is_file() and sha256_of(fresh) == file["sha256"]
            if not same and not _same_content(fresh, results.home / file["path"]):
                yield f"differs when recomputed: {file['path']}{cause}"
