"""Running a finished run's jobs again, to see whether they give the same."""

import os
import random
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from workflow_lib.core.code_hash import file_hash
from workflow_lib.core.errors import InputError
from workflow_lib.core.files import sha256_of, write_json
from workflow_lib.core.processes import job_environment
from workflow_lib.outputs.provenance.results import Results
from workflow_lib.outputs.store.layout import (
    RECEIPT,
    RECIPE,
    read_versioned,
    rule_of,
)
from workflow_lib.workflow.plan.declarations import step_of


def sample_jobs(results: Results, count: int) -> list[str]:
    """At random, so that repeated checks cover more; each rule once before any twice."""
    jobs = [job for job in results.provenance["jobs"] if step_of(rule_of(job)).is_repeatable]
    # Stored results never name code to run.
    jobs = [job for job in jobs if "plugins" not in results.recipe(job)["params"]]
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
