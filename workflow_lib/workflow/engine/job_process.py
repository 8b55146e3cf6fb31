"""A job's process: what it loads, its log, and how it tells of a failure."""

import gc
import logging
import os
from contextlib import suppress
from functools import cache, partial
from importlib import import_module
from pathlib import Path

from workflow_lib.core.compiling import listed_kernels, processor_model
from workflow_lib.core.errors import InputError, RunError, is_passing
from workflow_lib.core.files import write_text
from workflow_lib.core.libraries import version_of
from workflow_lib.core.memory import keep_freed_memory
from workflow_lib.core.unexpected import in_one_line
from workflow_lib.outputs.store.layout import (
    BAD_INPUT_MARK,
    FAILURE_PREFIX,
    RECEIPT,
    RECIPE,
    WARNING_PREFIX,
    name_of,
    read_versioned,
    rule_of,
)
from workflow_lib.workflow.engine.batch import run_batch
from workflow_lib.workflow.engine.crashes import run_apart
from workflow_lib.workflow.engine.runner import ON_RECORD, run_job
from workflow_lib.workflow.engine.usage import count_from_now
from workflow_lib.workflow.plan.declarations import step_of

_AGAIN = "Run the same command again; finished work is kept."


class _Prefixed(logging.Formatter):
    """The terminal picks warnings and failures out of Snakemake's log by how they begin."""

    def format(self, record: logging.LogRecord) -> str:
        prefix = {logging.WARNING: WARNING_PREFIX, logging.ERROR: FAILURE_PREFIX}.get(record.levelno, "")
        return prefix + super().format(record)


class _WithoutTraceback(_Prefixed):
    def format(self, record: logging.LogRecord) -> str:
        return super().format(logging.makeLogRecord(vars(record) | {"exc_info": None, "exc_text": None}))


def _explained(folder: Path, error: Exception, log_file: str) -> tuple[int, str]:
    """The exit status, and one line with the step, the record, the cause and what to do next."""
    cause = " ".join(str(error).split()).rstrip(".")
    if isinstance(error, MemoryError):
        status, cause, advice = 1, "out of memory", f"Use fewer --cores, or ask for more memory. {_AGAIN}"
    elif isinstance(error, RunError | OSError) or is_passing(error):
        status, advice = 1, "" if "command again" in cause else _AGAIN
    elif isinstance(error, InputError):
        status, advice = 2, f"Correct that. {_AGAIN}"
    else:
        status, cause = 1, in_one_line(error, log_file)
        advice = "" if step_of(rule_of(folder)).ends_the_run else "To go on, leave the record out."
    record = "".join(f", {note}" for note in getattr(error, "__notes__", ()) if note.startswith(ON_RECORD))
    return status, f"step {rule_of(folder)} ({name_of(folder)}){record}: {cause}. {advice}".strip()


def prepare_process() -> None:
    keep_freed_memory()
    processor_model()
    gc.set_threshold(50_000)  # imports make many objects and no garbage


@cache
def _load(modules: tuple[str, ...]) -> None:
    for module in modules:
        import_module(module)
    for kernel in listed_kernels():
        if kernel.module in modules:
            kernel.compile()
    gc.freeze()  # or collecting would copy every page of a forked job


def preload(receipt: str) -> None:
    """Load the job's code and kernels. Whatever goes wrong here, the job itself will meet and tell of."""
    with suppress(Exception):
        path = Path(receipt).absolute()
        if path.name != RECEIPT:
            path = _results_folder(path) / read_versioned(path.with_suffix(".json"))["jobs"][0] / RECEIPT
        recipe = read_versioned(path.with_name(RECIPE))
        for library in recipe["libraries"]:
            version_of(library)
        # These run once, and DuckDB must not be forked.
        if not step_of(recipe["rule"]).ends_the_run:
            _load(tuple(name.removesuffix(".__init__") for name in recipe["code"]))


def _results_folder(receipt: Path) -> Path:
    """A job's is OUT/work/RULE/LABEL/receipt.json, and a batch's mark lies as deep."""
    return receipt.parents[3]


def run_logged(receipt: str, log_file: str) -> int:
    """Returns the exit status. `receipt` may also be the mark of a batch."""
    recipe = {}
    with suppress(InputError):  # of which the job itself will tell
        recipe = read_versioned(Path(receipt).with_name(RECIPE))
    if not (recipe.get("params", {}).get("plugins") and hasattr(os, "fork")):
        return _run_logged(receipt, log_file)
    ending = run_apart(recipe, partial(_run_logged, receipt, log_file))
    return ending if isinstance(ending, int) else _run_logged(receipt, log_file, crash=ending)


def _run_logged(receipt: str, log_file: str, crash: Exception | None = None) -> int:
    """With the `crash` of an attempt, only tell of that."""
    path, log_file = Path(receipt).absolute(), os.path.abspath(log_file)  # noqa: PTH100
    out, log = _results_folder(path), logging.getLogger("workflow_lib")
    log.setLevel(logging.INFO)
    console = logging.StreamHandler()
    console.setLevel(logging.WARNING)
    console.setFormatter(_WithoutTraceback())
    earlier, log.handlers = log.handlers, [console]
    try:
        file = logging.FileHandler(log_file, "a" if crash else "w", encoding="utf-8", errors="replace")
        file.setFormatter(_Prefixed())
        log.addHandler(file)
        os.chdir(out)
        if crash:
            raise crash
        if path.name == RECEIPT:
            count_from_now()
            run_job(out, path.parent)
        elif status := run_batch(out, read_versioned(path.with_suffix(".json"))["jobs"], run_logged):
            return status
        else:
            path.touch()
        log.info("done: %s", receipt)
    except Exception as error:
        status, message = _explained(path.parent, error, log_file)
        log.error("%s", message, exc_info=not isinstance(error, InputError | RunError | OSError))
        if status == 2:
            with suppress(OSError):
                write_text(out / BAD_INPUT_MARK, str(error))
        return status
    finally:
        for handler in log.handlers:
            handler.close()
        log.handlers = earlier
    return 0
