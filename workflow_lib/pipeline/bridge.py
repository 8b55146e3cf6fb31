"""What the Snakefile and its rules call (rules/common.smk)."""

import re
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.io import ancient
from snakemake.settings.types import DeploymentMethod

from workflow_lib.config.load import load_config
from workflow_lib.core._libraries import plan_for_conda
from workflow_lib.core.errors import InputError, RunError
from workflow_lib.core.files import digest
from workflow_lib.core.paths import PACKAGE
from workflow_lib.core.processes import job_environment
from workflow_lib.core.rows import Row
from workflow_lib.pipeline import costs
from workflow_lib.pipeline._batches import prepare_batches
from workflow_lib.pipeline.forecast import Forecaster
from workflow_lib.pipeline.lock import claim
from workflow_lib.pipeline.planner import Plan, Planner, planner_for
from workflow_lib.store.layout import _BATCHES, RECEIPT, RECIPE, read_versioned, rule_of

Files = Callable[[Any], list[str]]
_PATTERN = re.compile(r"work/(?P<rule>\w+)/\{(?P<role>\w+)\}/(?P<file>.+)")


@contextmanager
def _for_snakemake() -> Iterator[None]:
    try:
        yield
    except (InputError, RunError, OSError) as error:
        raise WorkflowError(str(error)) from None


def _package_alone() -> Path:
    """A folder with links to pulsefuse. Its own may be site-packages, which would hide conda's libraries."""
    folder = Path(".snakemake", "pulsefuse", f"code-{digest(str(PACKAGE))[:12]}").absolute()
    folder.mkdir(parents=True, exist_ok=True)
    for path in (PACKAGE, *PACKAGE.parent.glob("pulsefuse-*.dist-info")):
        with suppress(FileExistsError):
            (folder / path.name).symlink_to(path)
    return folder


class Bridge:
    def __init__(self, settings: Mapping[str, Any], workflow: Any, checkpoints: Any) -> None:
        self._workflow, self._checkpoints = workflow, checkpoints
        self._plan: Plan | None = None
        self._recipes: dict[str, Row] = {}
        self._targets: set[str] = set()
        with _for_snakemake():
            self.config = load_config(None, settings, "configuration")
        # The results folder, from where Snakemake works.
        self._prefix = "" if workflow.modifier.is_main_snakefile() else self._prefix_paths()

    def _prefix_paths(self) -> str:
        """A module must leave the working directory to its host, so `out` acts as its `prefix:`."""
        paths, out = self._workflow.modifier.path_modifier, Path(self.config.out).resolve()
        if not paths.prefix:
            paths.prefix = f"{out.relative_to(Path.cwd()) if out.is_relative_to(Path.cwd()) else out}/"
        return paths.replace_prefix("")

    @property
    def workdir(self) -> str:
        return "." if self._prefix else self.config.out

    @property
    def _in_conda(self) -> bool:
        return DeploymentMethod.CONDA in self._workflow.deployment_settings.deployment_method

    @cached_property
    def environment(self) -> list[str]:
        """The command that starts Python for a step."""
        own = {"PYTHONPATH": str(_package_alone()), "PYTHONNOUSERSITE": "1"} if self._in_conda else {}
        variables = (f"{name}={value}" for name, value in (job_environment() | own).items())
        return ["env", *variables, "python" if self._in_conda else sys.executable, "-P"]

    @property
    def _only_drawing(self) -> bool:
        """Whether Snakemake is asked for a graph, a summary or a report, and not to run or to try a run."""
        return self._workflow.executor_plugin is None

    @property
    def _executing(self) -> bool:
        """All but a real run must leave a live run alone."""
        return self._workflow.is_main_process and not (self._only_drawing or self._workflow.dryrun)

    @cached_property
    def _planner(self) -> Planner:
        if self._in_conda:
            plan_for_conda()
        planner = planner_for(self.config, Path(self._prefix).resolve())
        # A forecast sees past the checkpoints, so that a graph is whole before the first run.
        return Forecaster(self.config, planner.workspace) if self._only_drawing else planner

    def _current_plan(self) -> Plan:
        workspace = self._planner.workspace
        if self._plan and (waiting_for := self._plan.waiting_for):
            workspace.look_again()
            if workspace.receipt(waiting_for):
                self._plan = None
        if self._plan is None:
            if self._executing:
                claim(workspace.out)
            self._plan = self._planner.plan()
            self._recipes = {job.label: job.recipe for job in self._plan.jobs.values()}
            self._recipes |= {batch.label: batch.recipe for batch in self._plan._batches}
            if self._executing:
                workspace.prepare(list(self._plan.jobs.values()))
                prepare_batches(workspace.out, self._plan._batches)
        return self._plan

    def _announce(self, plan: Plan, target: str) -> None:
        self._targets.add(target)
        whole = self._targets <= plan.targets.keys() or not plan.waiting_for
        jobs = (
            {job for name in self._targets for job in plan.needed_by(name)} if whole else plan.jobs.values()
        )
        self._planner.workspace.announce(jobs, whole)

    def target(self, name: str) -> Files:
        """The input function of a target rule: the receipts of its jobs, and of all that those need."""

        def receipts(_: Any) -> list[str]:
            with _for_snakemake():
                plan = self._current_plan()
                if self._executing:
                    self._announce(plan, name)
            if name not in plan.targets and (job := plan.waiting_for):
                # Snakemake asks again once the checkpoint has run.
                getattr(self._checkpoints, job.rule).get(job=job.label)
                return [job.receipt]
            jobs = plan.last_jobs(name) if self._only_drawing else plan.needed_by(name)
            return [ancient(job.receipt) for job in jobs if not self._is_batched(job.folder)]

        return receipts

    def _is_batched(self, folder: str) -> bool:
        """Snakemake knows a record's job only as part of its batch. A graph shows the job itself."""
        return rule_of(folder) == "track" and not self._only_drawing

    def _recipe(self, label: str) -> Row:
        """A job on a cluster node plans nothing: it reads the recipe that the run wrote."""
        if label not in self._recipes:
            paths = [rule / label / RECIPE for rule in Path(self._prefix, "work").iterdir()]
            paths.append(Path(self._prefix, _BATCHES, f"{label}.json"))
            self._recipes[label] = read_versioned(next(filter(Path.exists, paths)))
        return self._recipes[label]

    def upstream(self, pattern: str) -> Files:
        """Files of the jobs that a job draws on, such as `work/measure/{clean}/seconds.parquet`.

        The name in braces is a role among the recipe's inputs. The files' times mean nothing, since a change
        gives a new folder.
        """
        parts = _PATTERN.fullmatch(pattern)
        assert parts, pattern

        def files(wildcards: Any) -> list[str]:
            folders = self._recipe(wildcards.job)["inputs"].get(parts["role"], [])
            own = [folder for folder in dict.fromkeys(folders) if rule_of(folder) == parts["rule"]]
            return [ancient(f"{folder}/{parts['file']}") for folder in own if not self._is_batched(folder)]

        return files

    def planned_from(self, pattern: str) -> Files:
        """The file of a checkpoint, from which a job is planned.

        It is an input only in a graph. The job's own part of it is in its recipe, and a change to another
        patient's part must not rerun the job.
        """
        parts = _PATTERN.fullmatch(pattern)
        assert parts, pattern

        def files(_: Any) -> list[str]:
            folders = self._plan.jobs if self._plan and self._only_drawing else ()
            return [ancient(f"{each}/{parts['file']}") for each in folders if rule_of(each) == parts["rule"]]

        return files

    def inputs(self, rule: str) -> Files:
        """The receipts of all the jobs that a job draws on."""

        def receipts(wildcards: Any) -> list[str]:
            recipe = self._recipe(wildcards.job)
            folders = dict.fromkeys(each for role in recipe["inputs"].values() for each in role)
            marks = [] if self._only_drawing else recipe["context"].get("batches", [])
            own = [f"{folder}/{RECEIPT}" for folder in folders if not self._is_batched(folder)]
            return list(map(ancient, [*own, *marks]))

        return receipts

    def setting(self, name: str) -> Callable[[Any], Any]:
        """One of a job's parameters; None if it does not depend on it."""
        return lambda wildcards: self._recipe(wildcards.job)["params"].get(name)

    def memory_mb(self, rule: str) -> Callable[..., int]:
        return lambda wildcards, attempt: costs.memory_mb(rule, attempt)

    def runtime_min(self, rule: str) -> Callable[..., int]:
        return lambda wildcards, attempt: costs.runtime_min(
            rule, self._recipe(wildcards.job)["hours"], attempt
        )
