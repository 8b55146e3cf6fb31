"""The demo on a real Slurm, with one job cancelled. `make slurm-test` runs it."""

import re
import subprocess
import time

import pytest
from runs import MAIN, environment, pulsefuse, tables

# For a cluster without accounting.
FLAGS = [
    "--profile=slurm",
    "--slurm-status-command=squeue",
    "--slurm-no-account",
    "--slurm-init-seconds-before-status-checks=2",
    "--seconds-between-status-checks=2",
]


def cancel_a_measurement(out, process):
    """Only a job of this run: the plugin names each job's log by its id."""
    while process.poll() is None:
        for log in out.glob(".snakemake/slurm_logs/rule_measure/*/*.log"):
            state = subprocess.run(
                ["squeue", "-h", "-o", "%T", "-j", log.stem], capture_output=True, text=True
            )
            if state.stdout.strip() == "RUNNING":
                subprocess.run(["scancel", log.stem], check=True)
                return log.stem
        time.sleep(0.1)
    return None


@pytest.mark.slurm
def test_the_demo_on_slurm_gives_the_local_tables_though_a_job_is_cancelled(tmp_path):
    subprocess.run(["sinfo"], check=True)
    pulsefuse("run", "demo", "--out", tmp_path / "local")
    out, log = tmp_path / "cluster", tmp_path / "cluster.log"
    with log.open("w") as stream:
        command = [*MAIN, "run", "demo", "--out", str(out), *FLAGS]
        with subprocess.Popen(command, env=environment(), stdout=stream, stderr=stream) as process:
            cancelled = cancel_a_measurement(out, process)
    assert process.returncode == 0, log.read_text()[-3000:]
    assert re.search(rf"'{cancelled}' failed.*CANCELLED", log.read_text())
    assert tables(out) == tables(tmp_path / "local")
