"""A results folder: which jobs are done in it, and getting the others ready."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from workflow_lib.core.errors import InputError, NewerFormatError
from workflow_lib.core.files import digest, read_json, write_json
from workflow_lib.outputs.store.fingerprints import Fingerprints, state_of
from workflow_lib.outputs.store.layout import (
    LIVE_PLAN,
    PROVENANCE,
    RECEIPT,
    RECIPE,
    name_of,
    read_provenance,
    read_versioned,
)
from workflow_lib.workflow.plan.declarations import step_of
from workflow_lib.workflow.plan.job import Job

NOT_RUN, _FORCED = "not run yet", "forced"


class Workspace:
    def __init__(self, out: Path) -> None:
        self.out = out
        self.fingerprints = Fingerprints(out / ".snakemake" / "pulsefuse" / "fingerprints.json")
        self._receipts: dict[str, dict[str, Any] | None] = {}
        self._prepared: set[str] = set()
        self._folders: dict[str, dict[str, list[Path]]] = {}
        self.is_forced: Callable[[Job], bool] = lambda job: False

    def check_format(self) -> None:
        """Refuse to write over the results of a newer release."""
        # In a folder without our work, a file of that name is the user's, whatever it says.
        if (self.out / "work").is_dir() and (path := self.out / PROVENANCE).is_file():
            try:
                read_versioned(path)
            except NewerFormatError:
                raise
            except InputError:
                return

    def look_again(self) -> None:
        """Jobs may have run since the last look."""
        self._receipts.clear()
        self._folders.clear()

    def receipt(self, job: Job) -> dict[str, Any] | None:
        """The job's receipt if it is done: its files are as it wrote them, from the inputs as they are."""
        if job.folder not in self._receipts:
            self._receipts[job.folder] = None if self.fault(job) else read_json(self.out / job.receipt)
        return self._receipts[job.folder]

    def fault(self, job: Job) -> str | None:
        """Why the job is not done."""
        try:
            receipt = read_json(self.out / job.receipt)
            if receipt["recipe_sha256"] != self.fingerprints.sha256(self.out / job.folder / RECIPE):
                return f"{RECIPE} is missing or altered"
            for file in receipt["outputs"]:
                if self.fingerprints.sha256(self.out / file["path"], file) != file["sha256"]:
                    return f"{file['path']} is missing or altered"
            # One try in each run.
            if job.folder not in self._prepared and (reason := next(self._to_try_again(job, receipt), None)):
                return reason
            # Snakemake is told that inputs never change, and so would not rerun what follows.
            if rules := dict.fromkeys(each.rule for each in job.upstream() if not self.receipt(each)):
                return f"after {', '.join(rules)}"
            upstream = [self.receipt(each) for each in job.upstream()]
            if step_of(job.rule).follows_inputs and receipt["input_receipts"] != digest(upstream):
                return "an input is made again"
            used = {file["path"]: file["sha256"] for file in receipt["inputs"]}
            for file in (file for each in upstream if each for file in each["outputs"]):
                if used.get(file["path"]) != file["sha256"]:
                    return f"{file['path']} has changed"
        except FileNotFoundError:
            return NOT_RUN
        except (OSError, ValueError, KeyError, TypeError):
            return f"{RECEIPT} is damaged"
        return None

    def _to_try_again(self, job: Job, receipt: dict[str, Any]) -> Iterator[str]:
        """Reasons that neither the job's key nor its files show."""
        if self.is_forced(job):
            yield _FORCED
        for fault in receipt.get("passing_faults", []):
            yield f"trying again after {fault}"
        for name, state in receipt.get("wanting", {}).items():
            if state_of(Path(name)) != state:
                yield f"{name} has arrived"
        for plugin, files in receipt.get("plugin_files", {}).items():
            for name, sha256 in files.items():
                if self.fingerprints.sha256(Path(job.context["plugins"][plugin]["folder"], name)) != sha256:
                    yield f"{name} changed"

    def prepare(self, jobs: list[Job]) -> None:
        """Leave each job that is not done with a recipe and without a receipt, once in a run."""
        for job in [job for job in jobs if job.folder not in self._prepared and not self.receipt(job)]:
            (self.out / job.receipt).unlink(missing_ok=True)
            write_json(self.out / job.folder / RECIPE, job.recipe)
            self._prepared.add(job.folder)
        self.fingerprints.save()

    def announce(self, jobs: Collection[Job], whole: bool) -> None:
        """Tell the terminal which jobs the run wants; not yet the `whole` of them before a checkpoint."""
        to_run = {job.folder: _patients(job) for job in jobs if job.folder in self._prepared}
        write_json(self.out / LIVE_PLAN, {"jobs": len(jobs), "to_run": to_run, "whole": whole})

    @cached_property
    def _published(self) -> set[Path]:
        with suppress(InputError):
            provenance = read_provenance(self.out)
            return {self.out / job for job in (*provenance["jobs"], provenance["publisher"])}
        return set()

    def previous(self, job: Job) -> Path | None:
        """The finished job of the same rule and name that the results use, or else the latest."""
        if job.rule not in self._folders:  # listed once, since a rule may have thousands
            self._folders[job.rule] = defaultdict(list)
            for folder in (self.out / "work" / job.rule).glob("*"):
                self._folders[job.rule][name_of(folder)].append(folder)
        receipts = (folder / RECEIPT for folder in self._folders[job.rule][job.name])
        latest = max(
            filter(_readable, receipts),
            key=lambda path: (path.parent in self._published, path.stat().st_mtime_ns),
            default=None,
        )
        return latest and latest.parent


def _patients(job: Job) -> int:
    """How many patients a job downloads or looks for."""
    return (
        len(job.params.get("patients", ())) or job.params.get("archive", {}).get("qualifying_patients") or 0
    )


def _readable(path: Path) -> bool:
    try:
        return isinstance(read_json(path), dict)
    except (OSError, ValueError):
        return False
