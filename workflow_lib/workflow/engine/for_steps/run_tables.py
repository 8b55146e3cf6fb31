"""The database's record of the run, its jobs and its source files."""

import json
import platform
import subprocess
from collections.abc import Iterable
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

from workflow_lib.core.paths import PACKAGE
from workflow_lib.core.rows import Row
from workflow_lib.outputs.store.layout import FORMAT_VERSION, RECEIPT, RECIPE, read_versioned
from workflow_lib.outputs.store.tables import write_rows
from workflow_lib.workflow.engine.task import Task

_COLUMNS = {
    "run": {
        "format_version": "int",
        **dict.fromkeys(("pulsefuse_version", "git_commit", "python", "source", "ecg_noise"), "str"),
        **dict.fromkeys(("conditions", "notes", "config"), "str"),
    },
    "packages": {"name": "str", "version": "str"},
    "source_files": dict.fromkeys(("record", "path", "origin", "sha256"), "str"),
    "jobs": {
        **dict.fromkeys(("job", "rule", "name", "key", "params"), "str"),
        "seed": "int",
        **dict.fromkeys(("code_hash", "code", "libraries", "started", "host"), "str"),
        **dict.fromkeys(("wall_s", "cpu_s", "peak_mb"), "float"),
        **dict.fromkeys(("slurm_job_id", "cpu_model", "attempts"), "str"),
    },
    "job_files": dict.fromkeys(("job", "direction", "path", "sha256"), "str"),
    "job_records": dict.fromkeys(("job", "record"), "str"),
}


def _json(value: Any) -> str:
    return json.dumps(value, sort_keys=True, ensure_ascii=False)


def git_commit() -> str | None:
    """Of the checkout, marked if it has changes; or the commit that pip installed from."""
    with suppress(OSError, subprocess.SubprocessError):
        if (PACKAGE.parent / ".git").exists():
            command = ["git", "describe", "--always", "--abbrev=40", "--dirty", "--exclude=*"]
            return subprocess.run(
                command, cwd=PACKAGE, capture_output=True, text=True, check=True
            ).stdout.strip()
    with suppress(metadata.PackageNotFoundError):
        origin = json.loads(metadata.distribution("pulsefuse").read_text("direct_url.json") or "{}")
        return origin.get("vcs_info", {}).get("commit_id")
    return None


def _run_row(task: Task, packages: dict[str, str]) -> Row:
    facts = task.params["facts"]
    return {
        "format_version": FORMAT_VERSION,
        "pulsefuse_version": packages.get("pulsefuse"),
        "git_commit": git_commit(),
        "python": platform.python_version(),
        "source": facts["source"],
        "ecg_noise": facts["ecg_noise"],
        "conditions": _json(facts["conditions"]),
        "notes": _json(facts["notes"]),
        "config": _json(task.recipe["context"]["config"]),
    }


def _write(folder: Path, tables: dict[str, list[Row]]) -> None:
    for name, rows in tables.items():
        write_rows(folder / f"{name}.parquet", _COLUMNS[name], rows)


def _add_loaded_files(plugin: Row, loaded: dict[str, str]) -> None:
    own_file = plugin["function"].rpartition(":")[0]
    if helpers := {name: sha256 for name, sha256 in loaded.items() if name != own_file}:
        plugin["imports"] = plugin.get("imports", {}) | helpers


def write_job_tables(out: Path, receipts: Iterable[tuple[str, Row]], folder: Path) -> None:
    """`receipts` are pairs of a job's folder and its receipt."""
    tables: dict[str, list[Row]] = {"jobs": [], "job_records": [], "job_files": []}
    for job, receipt in receipts:
        recipe = read_versioned(out / job / RECIPE)
        # What grows with the cohort has tables of its own.
        params = recipe["params"]
        records = {each["name"] for each in params.pop("records", [])}
        records |= {each["record"] for each in params.pop("segments", [])}
        params.pop("source_files", None)
        for name, loaded in receipt.get("plugin_files", {}).items():
            _add_loaded_files(params["plugins"][name], loaded)
        texts = {name: _json(recipe[name]) for name in ("params", "code", "libraries")}
        texts["attempts"] = _json(receipt.get("attempts", []))
        own = {"job": job, "seed": params.get("seed")}
        tables["jobs"].append(dict.fromkeys(_COLUMNS["jobs"]) | recipe | receipt | texts | own)
        tables["job_records"] += [{"job": job, "record": record} for record in records]
        for direction in ("input", "output"):
            tables["job_files"] += [
                {"job": job, "direction": direction, **file} for file in receipt[f"{direction}s"]
            ]
    _write(folder, tables)


def write_provenance_tables(task: Task, folder: Path) -> None:
    described = [each.metadata for each in metadata.distributions()]  # each access parses a file
    packages = {each["Name"]: each["Version"] for each in reversed(described) if "Name" in each}
    tables = {
        "run": [_run_row(task, packages)],
        "packages": [{"name": name, "version": version} for name, version in packages.items()],
        "source_files": task.params["source_files"],
    }
    _write(folder, tables)
    jobs = task.recipe["inputs"]["jobs"]
    write_job_tables(task.out, ((job, read_versioned(task.out / job / RECEIPT)) for job in jobs), folder)
