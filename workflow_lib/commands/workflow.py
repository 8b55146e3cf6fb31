"""Running the workflow for a command: check everything that can be checked, then hand over to Snakemake."""

import gc
import time
from collections.abc import Callable, Sequence
from dataclasses import asdict
from pathlib import Path

import click

from workflow_lib.commands import outcome
from workflow_lib.commands.job_server import job_server
from workflow_lib.commands.progress import Progress
from workflow_lib.commands.slurm import cancel_left_jobs
from workflow_lib.commands.snakemake_flags import snakemake_flags
from workflow_lib.commands.snakemake_log import SnakemakeLog
from workflow_lib.config.model import Config
from workflow_lib.core.compiling import compile_once
from workflow_lib.core.files import digest, write_json
from workflow_lib.core.libraries import plan_for_conda
from workflow_lib.core.paths import WORKFLOW
from workflow_lib.outputs.store.layout import BAD_INPUT_MARK, DATABASE, SNAKEMAKE_LOG
from workflow_lib.workflow.engine.deployment import deployment_methods
from workflow_lib.workflow.engine.dry_run import silence_snakemake
from workflow_lib.workflow.engine.lock import claim
from workflow_lib.workflow.plan.download_forecast import describe_download
from workflow_lib.workflow.plan.forecast import Forecaster, forecast, what_changed
from workflow_lib.workflow.plan.planner import planner_for

_ONLY_LOOKING = (
    "dryrun",
    "unlock",
    "report",
    "dag",
    "rulegraph",
    "filegraph",
    "summary",
    "lint",
    "list_rules",
)


def _snakemake(arguments: list[str]) -> bool:
    """In this process, so that whatever kills us ends the run and frees its lock."""
    from snakemake.cli import main

    try:
        main(arguments)
    except SystemExit as stop:
        return not stop.code
    return True


def _say_what_is_ahead(forecaster: Forecaster) -> None:
    lines = []
    if any(forecaster.workspace.out.glob("work/*/*/receipt.json")):
        lines.append(f"Since the last run: {what_changed(forecast(forecaster)[0]) or 'nothing has changed'}.")
    if forecaster.source == "archive":
        lines += describe_download(forecaster.config, forecaster.pending_fetches())
    for line in lines:
        click.echo(line, err=True)


def _execute(
    out: Path, arguments: list[str], verbose: bool, quiet: bool, publishes: bool, is_local: bool
) -> int:
    started_s = time.monotonic()
    with (
        SnakemakeLog(out / SNAKEMAKE_LOG, verbose) as log,
        Progress(out, None if verbose or quiet else log.terminal) as progress,
        job_server(is_local),
    ):
        succeeded = _snakemake(arguments)
    if not succeeded:
        click.echo("\n".join(outcome.failure(out, progress.look(), log)), err=True)
        return 2 if (out / BAD_INPUT_MARK).exists() else 1
    click.echo("\n".join(outcome.summary(out, progress.look(), time.monotonic() - started_s, publishes)))
    return 0


def run_workflow(
    config: Config,
    targets: Sequence[str],
    flags: list[str],
    verbose: bool = False,
    once_published: Callable[[], None] | None = None,
) -> int:
    """Returns the exit status."""
    gc.set_threshold(50_000)  # importing Snakemake makes many objects and no garbage
    out = Path(config.out).resolve()
    forecaster = Forecaster(config, planner_for(config, out).workspace)
    quiet = not {"-q", "--quiet"}.isdisjoint(flags)
    flags, parsed = snakemake_flags(flags)
    deployed = deployment_methods(parsed) | ({"conda"} if parsed.use_conda else set())
    in_conda = "conda" in deployed
    if in_conda:
        plan_for_conda()
    forecaster.check_inputs()
    only_looking = any(getattr(parsed, mode, None) for mode in _ONLY_LOOKING)
    if not only_looking:
        claim(out)
        if parsed.executor == "slurm":
            cancel_left_jobs(out)
        _say_what_is_ahead(forecaster)
    forecaster.workspace.fingerprints.save()  # the Snakefile plans again, and need not read the records twice
    resolved = asdict(config) | {"out": str(out)}
    # In the results folder, where a cluster's nodes can read it.
    config_file = out / ".snakemake" / "pulsefuse" / f"config-{digest(resolved)[:12]}.json"
    write_json(config_file, resolved)
    if parsed.report:  # Snakemake would take it from the results folder
        flags = [str(Path(flag).resolve()) if flag == str(parsed.report) else flag for flag in flags]
    ours = [
        "--configfile",
        str(config_file),
        "--snakefile",
        str(WORKFLOW / "Snakefile"),
        "--directory",
        str(out),
    ]
    arguments = [*targets, *ours, *flags]
    if not only_looking:
        if set(targets) != {"download"} and not in_conda:
            compile_once(config.workflow)
        is_local = parsed.executor in (None, "local") and not deployed
        verbose = verbose or parsed.printshellcmds
        publishes = not targets or "all" in targets
        status = _execute(out, arguments, verbose, quiet, publishes, is_local)
        if once_published and publishes and not status and (out / DATABASE).exists():
            once_published()
        return status
    # In a dry run, the Snakefile prints our forecast.
    if parsed.dryrun and (verbose or parsed.printshellcmds):
        arguments += ["--printshellcmds", "--quiet", "host"]  # in place of the profile's `quiet`
    elif parsed.dryrun:
        silence_snakemake()
    return 0 if _snakemake(arguments) else 1
