"""The names and the format version of what a results folder holds."""

import re
from pathlib import Path, PurePath
from typing import Any

from workflow_lib.core.errors import InputError, NewerFormatError
from workflow_lib.core.files import read_json

FORMAT_VERSION = 1

RECIPE, RECEIPT = "recipe.json", "receipt.json"
DATABASE, REPORT, PROVENANCE = "results.duckdb", "report.html", "provenance.json"
SCRATCH = ".scratch"
# An empty file named so, with a hash, marks a database as ours before it is put in its place.
WROTE = ".wrote-"
FINDINGS, METHODS_PAGE = "findings.txt", "methods.html"
SNAKEMAKE_LOG = Path("logs", "snakemake.log")
BAD_INPUT_MARK = Path(".snakemake", "pulsefuse", "bad-input")
# For the terminal: the live run's jobs, a job's count of what it has downloaded, and how its messages begin.
LIVE_PLAN = Path(".snakemake", "pulsefuse", "plan.json")
BATCHES = ".snakemake/pulsefuse/batches"
DOWNLOADED = ".downloaded.json"
WARNING_PREFIX, FAILURE_PREFIX = "Note: ", "Failed: "

_PROVENANCE_KEYS = {"jobs": list, "publisher": str, "records": dict, "files": dict, "published": dict}

# A job's folder is work/RULE/LABEL, and its label is its name and the first digits of its key.
KEY_DIGITS = 12
LABEL = re.compile(rf"[^/]+-[0-9a-f]{{{KEY_DIGITS}}}")


def label_of(name: str, key: str) -> str:
    return f"{name}-{key[:KEY_DIGITS]}"


def name_of(folder: str | PurePath) -> str:
    return PurePath(folder).name.rpartition("-")[0]


def rule_of(folder: str | PurePath) -> str:
    return PurePath(folder).parent.name


def log_of(folder: str | PurePath) -> PurePath:
    return PurePath("logs", rule_of(folder), f"{PurePath(folder).name}.log")


def split_work_path(path: str) -> tuple[str, str]:
    """A work file's job folder, and its path from there."""
    *folder, inside = path.split("/", 3)
    return "/".join(folder), inside


def check_format(path: Path, version: int) -> None:
    if version > FORMAT_VERSION:
        raise NewerFormatError(
            f"{path}: written in format {version} by a newer pulsefuse; upgrade to open it"
        )


def read_versioned(path: Path) -> dict[str, Any]:
    """A recipe, receipt or provenance file of a format that this release knows."""
    try:
        document = read_json(path)
        version = int(document["format"])
    except (OSError, ValueError, KeyError, TypeError) as error:
        cause = error.strerror if isinstance(error, OSError) else "it is damaged"
        raise InputError(f"{path}: cannot be read: {cause}") from error
    check_format(path, version)
    return document


def read_provenance(out: Path) -> dict[str, Any]:
    """A folder's provenance.json, if it is ours: the name is a common one."""
    path = out / PROVENANCE
    document = read_versioned(path)
    if not all(isinstance(document.get(key), kind) for key, kind in _PROVENANCE_KEYS.items()):
        raise InputError(f"{path}: cannot be read: it is damaged, or not pulsefuse's")
    return document
