"""What can be tried without a cluster: profiles, Slurm's commands as scripts, and a mount without locks."""

import os
import re
import subprocess

import pytest
import waves
from mirror import Mirror, add_patient, publish
from runs import MAIN, ROOT, Study, environment, pulsefuse, query, started, wait_for, write_patient

from workflow_lib.workflow.plan.costs import memory_mb

FLAGS = ["--profile", "slurm", "--slurm-status-command", "squeue", "--retries", "0"]
FLAGS += ["--slurm-init-seconds-before-status-checks=1", "--seconds-between-status-checks=1"]
COMMANDS = {
    "sbatch": """echo "$@" >> "$0.calls"
        echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2
        echo "sbatch: error: Batch job submission failed: Job violates accounting/QOS policy" >&2; exit 1""",
    "squeue": 'case "$*" in *%Z*) cat "$0.jobs";; esac',
    "scancel": 'echo "$@" >> "$0.calls"; sed -i /^41/d "$(dirname "$0")/squeue.jobs"',
    "scontrol": "echo 'MinJobAge = 3600 sec'; echo 'MaxArraySize = 1000'",
    "sinfo": "echo long",
    "sacct": "true",
    "sacctmgr": "echo lab7",
    "sshare": "echo lab7",
}
# As on such a mount, every lock under the folder fails: Python's, DuckDB's and SQLite's.
NO_LOCKS = """
import errno, fcntl, os, sqlite3, duckdb

def refusing(real, path_of, error):
    def call(first, *rest, **options):
        if os.path.abspath(path_of(first)).startswith({folder!r}) and not options.get("uri"):
            raise error
        return real(first, *rest, **options)
    return call

def path_of(file):
    return os.readlink(f"/proc/self/fd/{{file if isinstance(file, int) else file.fileno()}}")

for name in ("flock", "lockf"):
    setattr(fcntl, name, refusing(getattr(fcntl, name), path_of, OSError(errno.ENOLCK, "No locks available")))
duckdb.connect = refusing(duckdb.connect, str, duckdb.IOException("Could not set lock on file"))
sqlite3.connect = refusing(sqlite3.connect, str, sqlite3.OperationalError("disk I/O error"))
"""


@pytest.fixture
def small(tmp_path):
    write_patient(tmp_path / "records", 0, 60)
    return Study(tmp_path / "records", tmp_path / "out")


@pytest.fixture
def slurm(tmp_path, monkeypatch):
    """Puts scripts in the place of Slurm's commands, and gives the user a profile."""

    def mock(resources="", **commands):
        for folder in ("bin", "slurm", "config/snakemake/slurm"):
            (tmp_path / folder).mkdir(parents=True, exist_ok=True)
        for name, script in (COMMANDS | commands).items():
            (tmp_path / "bin" / name).write_text(f"#!/bin/sh\n{script}\n")
            (tmp_path / "bin" / name).chmod(0o755)
        profile = f"default-resources: {{slurm_partition: long, slurm_account: lab7, {resources}}}"
        (tmp_path / "config/snakemake/slurm/config.yaml").write_text(profile)
        monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}")
        monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
        monkeypatch.chdir(tmp_path)
        return tmp_path / "bin"

    return mock


def test_the_users_profile_counts_left_jobs_are_cancelled_and_a_refusal_is_in_slurms_words(small, slurm):
    commands = slurm(squeue=f'case "$*" in *--clusters*) exit 1;; esac; {COMMANDS["squeue"]}')
    jobs = f"41\trule_scan\t{small.out}\n42\trule_scan\t{small.out}/other\n43\t(null)\t{small.out}\n"
    (commands / "squeue.jobs").write_text(jobs)
    said = pulsefuse(*small.words(*FLAGS), status=1, timeout=120).stderr
    assert "Cancelling 1 Slurm job" in said and (commands / "scancel.calls").read_text() == "41\n"
    call = (commands / "sbatch.calls").read_text()
    assert "-A lab7" in call and "-p long" in call and "--requeue" in call and "--mem " in call
    assert "QOSMaxSubmitJobPerUserLimit sbatch: error: Batch job submission failed" in said
    assert "out of memory" not in said and "QOS policy" in (small.out / "logs/snakemake.log").read_text()


def test_a_job_left_on_a_second_cluster_is_cancelled_there(small, slurm):
    commands = slurm(squeue='case "$*" in *%Z*--clusters=all*) cat "$0.jobs";; esac')
    jobs = f"CLUSTER: first\n410\t(null)\t/\n\nCLUSTER: second\n41_[1-3]\trule_scan\t{small.out}\n"
    (commands / "squeue.jobs").write_text(jobs)
    pulsefuse(*small.words(*FLAGS, "--slurm-no-requeue"), status=1, timeout=120)
    assert (commands / "scancel.calls").read_text() == "--clusters=second 41_[1-3]\n"
    assert "--no-requeue" in (commands / "sbatch.calls").read_text()


@pytest.mark.parametrize("per_cpu_mb", [100, 9000])
def test_memory_for_each_cpu_is_never_below_our_request_and_grows(small, slurm, per_cpu_mb):
    commands = slurm(f"mem_mb_per_cpu: {per_cpu_mb}")
    pulsefuse(*small.words(*FLAGS, "selection", "--retries", "1"), status=1, timeout=120)
    first, second = map(int, re.findall(r"--mem-per-cpu (\d+)", (commands / "sbatch.calls").read_text()))
    assert first == max(per_cpu_mb, memory_mb("scan", 1)) and second == 2 * first


def test_the_tasks_of_an_array_end_in_slurms_words(small, slurm):
    for index in (1, 2):
        write_patient(small.records, index, 60)
    slurm(sbatch="echo 77", squeue='case "$*" in *%Z*) ;; *) printf "77_1|TIMEOUT\\n77_2|TIMEOUT\\n";; esac')
    said = pulsefuse(*small.words(*FLAGS, "--slurm-array-jobs=all"), status=1, timeout=120).stderr
    assert re.search(r"step scan \(s00\d\): Slurm's job 77_2 ended as TIMEOUT", said)


@pytest.mark.parametrize(
    ("squeue", "has_ended"),
    [
        ("echo RUNNING", False),
        ("echo 'Unable to contact slurm controller' >&2; exit 1", False),
        ("echo TIMEOUT", True),
        ("echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1", True),
    ],
)
def test_the_lock_of_a_command_on_another_node_holds_while_its_job_lives(small, slurm, squeue, has_ended):
    slurm(squeue=f'case "$*" in *--jobs=500*) {squeue};; esac')
    on_other_node = [*MAIN[:-1], "import platform; platform.node = lambda: 'n7'; " + MAIN[-1]]
    own = environment() | {"SLURM_JOB_ID": "500", "SLURM_CLUSTER_NAME": "first"}
    with started([*on_other_node, *small.words("selection")], env=own) as process:
        wait_for(lambda: any(small.out.glob(".snakemake/locks/*")), process)
    done = pulsefuse(*small.words("selection"), status=0 if has_ended else 1)
    assert has_ended or "on n7, in Slurm's job 500" in done.stderr


def test_a_missing_plugin_names_the_extra(small):
    hidden = """import pkgutil, sys
sys.modules["snakemake_executor_plugin_slurm"], listed = None, pkgutil.iter_modules
pkgutil.iter_modules = lambda *rest: [each for each in listed(*rest) if "slurm" not in each.name]
"""
    command = [*MAIN[:-1], hidden + MAIN[-1], *small.words("--profile", "slurm")]
    done = subprocess.run(command, env=environment(), capture_output=True, text=True)
    assert done.returncode == 2 and "pulsefuse[slurm]" in done.stderr


def test_a_download_and_a_database_need_no_locks(tmp_path):
    (mount := tmp_path / "mount").mkdir()
    (tmp_path / "sitecustomize.py").write_text(NO_LOCKS.format(folder=str(mount)))
    add_patient(tmp_path / "mirror", "mimic3wdb", "3000001", waves.steady(200))
    publish(tmp_path / "mirror")
    own = environment() | {"PYTHONPATH": f"{tmp_path}{os.pathsep}{ROOT}"}
    with Mirror(tmp_path / "mirror", honour_range=False) as mirror:
        settings = [
            f"archive.base_url={mirror.url}",
            "archive.database=mimic3wdb",
            f"download.cache={mount}/cache",
        ]
        settings += ["studies=abnormality", "methods=KF", "report.resamples=100"]
        for words in (
            ["run", "short", f"--out={mount}/out", *(f"--set={each}" for each in settings)],
            ["explain", f"{mount}/out"],
        ):
            done = subprocess.run([*MAIN, *words], env=own, capture_output=True, text=True)
            assert done.returncode == 0, done.stderr
    assert query(mount / "out", "SELECT sum(beats) > 50 FROM abnormality") == [(True,)]
    assert list(mount.glob("cache/**/index.sqlite"))
