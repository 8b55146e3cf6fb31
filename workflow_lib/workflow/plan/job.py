"""A job, named by a hash of everything that can change its result.

Snakemake judges by times and by a rule's text, and so misses changes. Here any change to a job's parameters,
code, libraries or inputs gives it a new folder, and Snakemake only has to see which receipts are missing.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from workflow_lib.core.code_hash import imported_packages, module_hashes
from workflow_lib.core.errors import InputError
from workflow_lib.core.files import digest, sha256_of
from workflow_lib.core.libraries import IMPORTED, version_of
from workflow_lib.inputs.records.registry import reader_modules
from workflow_lib.outputs.store.layout import FORMAT_VERSION, RECEIPT, label_of

# The parameters that are a job's data and checksums. All others are settings, and its rule names them.
DATA_PARAMS = {
    *(
        "records",
        "segments",
        "patients",
        "listed",
        "unread",
        "parts",
        "known",
        "donors",
        "stretches",
        "labels",
    ),
    *("source_files", "files", "for_sweeps", "starts_s"),
}


@cache
def _code(modules: tuple[str, ...]) -> tuple[dict[str, str], dict[str, str], str]:
    hashes = module_hashes(*modules)
    libraries = {name: version_of(name) for name in sorted(imported_packages(*modules) & IMPORTED)}
    return hashes, libraries, digest(hashes)


@dataclass(eq=False)
class Job:
    rule: str
    name: str
    """Tells the job from the others of its rule, and stays the same when it changes."""
    params: dict[str, Any]
    inputs: dict[str, list["Job"]] = field(default_factory=dict)
    modules: Iterable[str] = ()
    """Modules that the step loads by name."""
    context: dict[str, Any] = field(default_factory=dict)
    """What the step needs but cannot change its result, such as where the records lie."""
    hours: float = 0.0
    """The hours of signal that it works on, for the estimate of its cost."""

    @cached_property
    def _identity(self) -> dict[str, Any]:
        readers = reader_modules(filter(None, self.context.get("paths", {}).values()))
        code, libraries, code_hash = _code(
            (f"workflow_lib.workflow.steps.{self.rule}", *self.modules, *readers)
        )
        return {
            "format": FORMAT_VERSION,
            "rule": self.rule,
            "params": self.params,
            "code_hash": code_hash,
            "libraries": libraries,
            "inputs": {role: [job.folder for job in jobs] for role, jobs in self.inputs.items()},
            "code": code,
        }

    @cached_property
    def key(self) -> str:
        return digest({name: value for name, value in self._identity.items() if name != "code"})

    @property
    def label(self) -> str:
        return label_of(self.name, self.key)

    @cached_property
    def folder(self) -> str:
        return f"work/{self.rule}/{self.label}"

    @property
    def receipt(self) -> str:
        return f"{self.folder}/{RECEIPT}"

    @property
    def recipe(self) -> dict[str, Any]:
        return self._identity | {
            "key": self.key,
            "name": self.name,
            "context": self.context,
            "hours": self.hours,
        }

    def upstream(self) -> Iterator["Job"]:
        return iter(dict.fromkeys(job for role in sorted(self.inputs) for job in self.inputs[role]))


def stored_model_job(rule: str, setting: str, chosen: str | None, shipped_in: Path) -> Job:
    """The user's model file, or the one that we ship with those that each lack a fold of its patients."""
    path = Path(chosen or shipped_in / "model.json")
    try:
        folds = (
            {}
            if chosen
            else {each.name: sha256_of(each) for each in sorted(shipped_in.glob("without_fold_*.json"))}
        )
        return Job(rule, "model", {"sha256": sha256_of(path), "folds": folds}, context={"file": str(path)})
    except OSError as error:
        raise InputError(f"{setting}: {path}: {error.strerror}") from error
