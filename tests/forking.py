"""Running a command in a process that is forked with the large libraries loaded.

Importing them takes two seconds, and the tests run hundreds of commands. None of our own code is loaded
before the fork, so each command still imports it, from the folder that the test names.
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path

_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(
    [
        *("click", "jinja2", "pandas", "pyarrow.parquet", "pydantic", "requests", "yaml"),
        *(
            "snakemake.cli",
            "snakemake.api",
            "snakemake.report.html_reporter",
            "snakemake_executor_plugin_slurm",
        ),
    ]
)


def _main(module, words, environment, cwd, streams):
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    sys.path[:] = [*environment["PYTHONPATH"].split(os.pathsep), *filter(_is_library, sys.path)]
    for number, path in enumerate(streams, 1):
        os.dup2(os.open(path, os.O_WRONLY | os.O_APPEND), number)
    sys.argv = [module, *words]
    import_module(module).main()


def _is_library(folder):
    return folder.startswith((sys.prefix, sys.base_prefix))


def run(module, words, environment, cwd=None):
    """Call the module's `main`. The result is that of `subprocess.run` with captured text."""
    with tempfile.NamedTemporaryFile() as stdout, tempfile.NamedTemporaryFile() as stderr:
        streams = [stdout.name, stderr.name]
        process = _FORKS.Process(
            target=_main, args=(module, words, environment, Path(cwd or ".").absolute(), streams)
        )
        process.start()
        process.join()
        return subprocess.CompletedProcess(
            words, process.exitcode, *(Path(each).read_text() for each in streams)
        )
