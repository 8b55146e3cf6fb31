"""What -n shows: our forecast, which sees past the checkpoints and knows why each job would run."""

import logging
from typing import Any

from workflow_lib.workflow.plan.forecast import Forecaster, describe


def silence_snakemake() -> None:
    """But for its warnings and errors. Its own `--quiet` is not heeded in a dry run."""
    logging.getLogger("snakemake.logging").addFilter(lambda record: record.levelno >= logging.WARNING)


def show_forecast(forecaster: Forecaster, target: str, workflow: Any, is_hosted: bool) -> None:
    """Snakemake's own list of jobs follows on request, and in a host workflow, whose jobs it also has."""
    print(describe(forecaster, target), flush=True)
    output = workflow.output_settings
    if not (is_hosted or output.printshellcmds or output.verbose):
        silence_snakemake()
