"""Runs on a real Slurm, with one job cancelled and one out of time. `make slurm-test` runs them."""

import re
import signal
import subprocess
import time

import pytest
from runs import MAIN, Study, environment, pulsefuse, query, tables, write_patient

pytestmark = pytest.mark.slurm

# For a cluster without accounting.
FLAGS = [
    "--profile=slurm",
    "--slurm-status-command=squeue",
    "--slurm-no-account",
    "--slurm-init-seconds-before-status-checks=2",
    "--seconds-between-status-checks=2",
]


def cancel(job):
    subprocess.run(["scancel", job], check=True)


def stall_past_its_limit(job):
    subprocess.run(["scontrol", "update", f"JobId={job}", "TimeLimit=1"], check=True)
    subprocess.run(["scancel", "--signal=STOP", "--full", job], check=True)


def running_job(out, rule, process):
    """Only a job of this run: the plugin names each job's log by its id."""
    while process.poll() is None:
        for log in out.glob(f".snakemake/slurm_logs/rule_{rule}/*/*.log"):
            state = subprocess.run(
                ["squeue", "-h", "-o", "%T", "-j", log.stem], capture_output=True, text=True
            )
            if state.stdout.strip() == "RUNNING":
                return log.stem
        time.sleep(0.1)
    pytest.fail(f"no job of the rule {rule} was seen running")


def run_on_slurm(words, out, rule, mishap):
    """The job that met the mishap, and what the user saw."""
    subprocess.run(["sinfo"], check=True)
    terminal = out.with_suffix(".txt")
    with terminal.open("w") as stream:
        command = [*MAIN, *map(str, words), "--out", str(out), *FLAGS]
        with subprocess.Popen(command, env=environment(), stdout=stream, stderr=stream) as process:
            mishap(job := running_job(out, rule, process))
    assert process.returncode == 0, terminal.read_text()
    return job, terminal.read_text()


def test_the_demo_gives_the_local_tables_though_a_job_is_cancelled(tmp_path):
    pulsefuse("run", "demo", "--out", tmp_path / "local")
    job, said = run_on_slurm(["run", "demo"], tmp_path / "cluster", "measure", cancel)
    assert re.search(rf"'{job}' failed.*CANCELLED", said)
    sql = "SELECT attempts->>'$[*].slurm_state' FROM jobs WHERE attempts->>'$[0].slurm_job_id' = ?"
    assert query(tmp_path / "cluster", sql, job) == [(["CANCELLED"],)]
    assert tables(tmp_path / "cluster") == tables(tmp_path / "local")


def test_a_tracked_folder_gives_the_local_values_though_a_job_runs_out_of_time(tmp_path):
    for index in range(3):
        write_patient(tmp_path / "records", index)
    words = ["track", tmp_path / "records"]
    pulsefuse(*words, "--out", tmp_path / "local")
    job, said = run_on_slurm(words, tmp_path / "cluster", "track_batch", stall_past_its_limit)
    assert re.search(rf"'{job}' failed.*TIMEOUT", said)
    for table in ("records", "vitals", "heartbeats"):
        local, cluster = (
            query(tmp_path / name, f"FROM {table} ORDER BY ALL") for name in ("local", "cluster")
        )
        assert local
        assert cluster == local


def test_after_a_hang_up_a_study_is_run_changed_compared_and_repeated_from_its_crate(tmp_path):
    for index in range(3):
        write_patient(tmp_path / "records", index)
    study = Study(tmp_path / "records", tmp_path / "cluster")
    study.settings |= {"shards": 1, "methods": "KF", "inject.artifacts": "square"}
    held = [*MAIN, *study.words(*FLAGS, "--default-resources", "slurm_extra='--hold'")]
    with subprocess.Popen(held, env=environment(), stderr=subprocess.DEVNULL) as process:
        while not (
            pending := subprocess.check_output(["squeue", "-h", "-t", "PD", "-o", "%i"], text=True).strip()
        ):
            assert process.poll() is None
            time.sleep(0.2)
        process.send_signal(signal.SIGHUP)
    assert (
        f"Cancelling 1 Slurm job of a run that was cut off: {pending}"
        in pulsefuse(*study.words(*FLAGS)).stderr
    )
    study.settings["kalman.q"] = 1
    study.run(*FLAGS)
    assert query(study.out, "SELECT bool_and(slurm_job_id::INT > 0) FROM jobs WHERE rule = 'estimate'") == [
        (True,)
    ]
    assert "kalman.q: 0.1 → 1.0" in pulsefuse("compare", study.out).stdout
    crate = pulsefuse("crate", study.out).stdout.strip()
    moved = study.records.rename(tmp_path / "moved")
    assert "give --records FOLDER" in pulsefuse("run", crate, "--out", tmp_path / "again", status=2).stderr
    assert (
        "match the crate's exactly"
        in pulsefuse("run", crate, "--out", tmp_path / "again", "--records", moved).stdout
    )
