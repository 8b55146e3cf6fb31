"""What the Snakefile and its rules call, as `PLAN`: it answers Snakemake's questions from our plan.

A job has a folder named by its *key*, a hash of all that decides its result. Its *recipe* there lists its
settings, and the jobs that it draws on, each under a *role* such as `clean`. Its *receipt* is written last,
and says that the job is done. See rules/common.smk.
"""

import json
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.io import ancient
from snakemake.settings.types import RerunTrigger

from workflow_lib.config.load import load_config
from workflow_lib.core.errors import InputError, RunError
from workflow_lib.core.files import digest
from workflow_lib.core.libraries import plan_for_conda
from workflow_lib.core.paths import PACKAGE
from workflow_lib.core.processes import job_environment
from workflow_lib.core.rows import Row
from workflow_lib.outputs.store.earlier import where_to_go_back
from workflow_lib.outputs.store.layout import BATCHES, RECEIPT, RECIPE, read_versioned, rule_of
from workflow_lib.workflow.engine.deployment import deployment_methods
from workflow_lib.workflow.engine.dry_run import show_forecast
from workflow_lib.workflow.engine.forcing import forced_jobs
from workflow_lib.workflow.engine.lock import claim
from workflow_lib.workflow.plan import costs
from workflow_lib.workflow.plan.batches import prepare_batches
from workflow_lib.workflow.plan.forecast import Forecaster
from workflow_lib.workflow.plan.job import DATA_PARAMS
from workflow_lib.workflow.plan.plan import Plan
from workflow_lib.workflow.plan.planner import Planner, planner_for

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


def _going_back(settings: Mapping[str, Any], workflow: Any) -> Mapping[str, Any]:
    """Settings from OUT/earlier/N/ go back to that run in OUT, wherever the folder has been moved since."""
    for file in workflow.config_settings.configfiles:
        if out := where_to_go_back(Path(file), settings.get("out")):
            return {**settings, "out": str(out)}
    return settings


class Bridge:
    def __init__(self, settings: Mapping[str, Any], workflow: Any, checkpoints: Any) -> None:
        self._workflow, self._checkpoints = workflow, checkpoints
        self._plan: Plan | None = None
        self._recipes: dict[str, Row] = {}
        self._targets: set[str] = set()
        with _for_snakemake():
            self.config = load_config(None, _going_back(settings, workflow), "configuration")
        self._is_hosted = not workflow.modifier.is_main_snakefile()  # as a module of another workflow
        # The results folder, from where Snakemake works.
        self._prefix = self._prefix_paths() if self._is_hosted else ""

    def _prefix_paths(self) -> str:
        """A module must leave the working directory to its host, so `out` acts as its `prefix:`."""
        paths, out = self._workflow.modifier.path_modifier, Path(self.config.out).resolve()
        if not paths.prefix:
            paths.prefix = f"{out.relative_to(Path.cwd()) if out.is_relative_to(Path.cwd()) else out}/"
        return paths.replace_prefix("")

    @property
    def workdir(self) -> str:
        return "." if self._is_hosted else self.config.out

    @property
    def _in_conda(self) -> bool:
        return "conda" in deployment_methods(self._workflow.deployment_settings)

    @cached_property
    def environment(self) -> list[str]:
        """The command that starts Python for a step."""
        own = {"PYTHONPATH": str(_package_alone()), "PYTHONNOUSERSITE": "1"} if self._in_conda else {}
        variables = (f"{name}={value}" for name, value in (job_environment() | own).items())
        return ["env", *variables, "python" if self._in_conda else sys.executable, "-P"]

    def python(self, wildcards: Any, output: Any) -> list[str]:
        """A rule's parameter. Asking for `output` keeps Snakemake from taking a moved Python for a change."""
        return self.environment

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
        planner.workspace.is_forced = forced_jobs(self._workflow, self._prefix)
        if not self._is_hosted:
            # The keys cover all that its other triggers look at. A host's triggers are its own affair.
            self._workflow.dag_settings.rerun_triggers = frozenset({RerunTrigger.MTIME})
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
            self._recipes |= {batch.label: batch.recipe for batch in self._plan.batches}
        return self._plan

    def _prepare(self, plan: Plan) -> None:
        """Write the recipes of the jobs that the targets need, and tell the terminal which those are.

        No other job is touched, as the present results may rest on it. While a target still waits for a
        checkpoint, it may need any job that is planned so far.
        """
        workspace = self._planner.workspace
        is_fully_planned = self._targets <= plan.targets.keys() or not plan.waiting_for
        jobs = plan.needed_by_any(self._targets) if is_fully_planned else list(plan.jobs.values())
        workspace.prepare(jobs)
        if "all" in self._targets:
            prepare_batches(workspace.out, plan.batches)
        workspace.announce(jobs, is_fully_planned)

    def target(self, name: str) -> Files:
        """The input function of a target rule: the receipts of its jobs, and of all that those need."""

        def receipts(_: Any) -> list[str]:
            is_new = name not in self._targets
            self._targets.add(name)
            with _for_snakemake():
                plan = self._current_plan()
                if self._executing:
                    self._prepare(plan)
                elif self._workflow.dryrun and is_new:
                    forecaster = Forecaster(self.config, self._planner.workspace)
                    show_forecast(forecaster, name, self._workflow, is_hosted=self._is_hosted)
            if name not in plan.targets and (job := plan.waiting_for):
                # Snakemake asks again once the checkpoint has run.
                getattr(self._checkpoints, job.rule).get(job=job.label)
                return [job.receipt]
            jobs = plan.last_jobs(name) if self._only_drawing else plan.needed_by(name)
            return [ancient(job.receipt) for job in jobs if not self._is_batched(job.folder)]

        return receipts

    def published(self, file: str) -> Files:
        """The input function of a rule that offers a published file, whose name may hold wildcards."""

        def receipts(wildcards: Any) -> list[str]:
            with _for_snakemake():
                plan = self._current_plan()
            workspace = self._planner.workspace
            # Snakemake takes a file that exists for finished, whatever its inputs lack.
            if plan.waiting_for or not all(map(workspace.receipt, plan.last_jobs("all"))):
                self._workflow.dag.forcefiles.add(self._prefix + file.format(**dict(wildcards.items())))
            return self.target("all")(wildcards)

        return receipts

    def _is_batched(self, folder: str) -> bool:
        """Snakemake knows a record's job only as part of its batch. A graph shows the job itself."""
        return rule_of(folder) == "track" and not self._only_drawing

    def _recipe(self, label: str) -> Row:
        """A job on a cluster node plans nothing: it reads the recipe that the run wrote."""
        if label not in self._recipes:
            paths = [rule / label / RECIPE for rule in Path(self._prefix, "work").iterdir()]
            paths.append(Path(self._prefix, BATCHES, f"{label}.json"))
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
            # The jobs of `track` run in batches, and one file for each batch says that it has ended.
            batch_ends = [] if self._only_drawing else recipe["context"].get("batches", [])
            own = [f"{folder}/{RECEIPT}" for folder in folders if not self._is_batched(folder)]
            return list(map(ancient, [*own, *batch_ends]))

        return receipts

    def settings(self, *names: str) -> Callable[[Any], Row]:
        """A job's settings, as its step gets them. They must all be among those that its rule names."""

        def values(wildcards: Any) -> Row:
            recipe = self._recipe(wildcards.job)
            own = {name: value for name, value in recipe.get("params", {}).items() if name not in DATA_PARAMS}
            if unnamed := sorted(own.keys() - set(names)):
                raise WorkflowError(f"the rule {recipe['rule']} does not name {', '.join(unnamed)}")
            # In one form, whether the recipe was planned or read: Snakemake reruns a job if the form changes.
            return json.loads(json.dumps(own, sort_keys=True))

        return values

    def resources(self) -> dict[str, Callable[..., int | None]]:
        """What a job asks a cluster for. Each further attempt asks for more."""

        def mem_mb(wildcards: Any, attempt: int) -> int:
            return costs.memory_mb(self._recipe(wildcards.job)["rule"], attempt)

        def mem_mb_per_cpu(wildcards: Any, attempt: int) -> int | None:
            """None, unless the user's profile asks for memory so. Slurm's plugin then ignores `mem_mb`."""
            defaults = self._workflow.resource_settings.default_resources
            theirs = dict(each.split("=", 1) for each in getattr(defaults, "args", ())).get("mem_mb_per_cpu")
            if theirs is None:
                return None
            return max(mem_mb(wildcards, attempt), attempt * int(theirs) if theirs.isdecimal() else 0)

        def runtime(wildcards: Any, attempt: int) -> int:
            recipe = self._recipe(wildcards.job)
            return costs.runtime_min(recipe["rule"], recipe["hours"], attempt)

        return {"mem_mb": mem_mb, "mem_mb_per_cpu": mem_mb_per_cpu, "runtime": runtime}
