"""Running the real command line, and seeing which jobs ran."""

import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

import duckdb
import forking

from workflow_lib.inputs.records.wfdb.write import write_wfdb
from workflow_lib.inputs.simulate.patient import simulate_patient
from workflow_lib.inputs.simulate.settings import SimulateSettings
from workflow_lib.outputs.store.layout import name_of

ROOT = Path(__file__).resolve().parent.parent
MAIN = [sys.executable, "-P", "-c", "from workflow_lib.cli import main; main()"]
SNAKEMAKE = [sys.executable, "-m", "snakemake", "--snakefile", str(ROOT / "Snakefile"), "--cores", "2"]
FINAL = {"aggregate", "report", "publish"}
# These say when, where and how a run took place.
PROVENANCE = {"run", "packages", "source_files", "jobs", "job_files", "job_records"}
SMALL = {
    "studies": "artifacts",
    "methods": "SH,KF",
    "inject.artifacts": "square,impulse",
    "inject.duty_percent": "40,100",
    "report.resamples": "100",
    "report.figures": "false",
}


def environment(code=ROOT):
    return os.environ | {
        "PYTHONPATH": os.pathsep.join(map(str, (code, *code.glob("workflow_lib/**/public"))))
    }


def pulsefuse(*words, code=ROOT, status=0, cwd=None, **options):
    """With `options` of `subprocess.run`, in a Python of its own."""
    words = list(map(str, words))
    if options:
        done = subprocess.run(
            [*MAIN, *words], env=environment(code), cwd=cwd, capture_output=True, text=True, **options
        )
    else:
        done = forking.run("workflow_lib.cli", words, environment(code), cwd)
    assert status is None or done.returncode == status, done.stdout + done.stderr
    return done


def snakemake(*words, status=0, cwd=None):
    done = forking.run("snakemake.cli", [*SNAKEMAKE[3:], *map(str, words)], environment(), cwd)
    assert done.returncode == status, done.stdout + done.stderr
    return done


@contextmanager
def started(command, **options):
    """A command in a process group of its own, which ends with the block."""
    process = subprocess.Popen(
        list(map(str, command)),
        start_new_session=True,
        # A test runner in the background hands down an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **{"env": environment(), "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL} | options,
    )
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()


def wait_for(is_there, process):
    while not is_there():
        assert process.poll() is None, "the run has ended too soon"
        time.sleep(0.005)


def write_patient(folder, index, seconds=240):
    patient = simulate_patient(
        index, SimulateSettings(hours=seconds / 3600, dirty_share=0, ectopics_per_hour=0), 1
    )
    return write_wfdb(folder, f"r{index}", patient.traces[:3])


def copy_code(folder):
    for name in ("workflow_lib", "rules", "config", "reports", "envs"):
        shutil.copytree(ROOT / name, folder / name, copy_function=shutil.copyfile)
    shutil.copyfile(ROOT / "Snakefile", folder / "Snakefile")
    return folder


def query(out, sql, *values):
    with duckdb.connect(out / "results.duckdb", read_only=True) as database:
        return database.execute(sql, values).fetchall()


def tables(out):
    """Every table of results, and every CSV file."""
    with duckdb.connect(out / "results.duckdb", read_only=True) as database:
        names = [name for (name,) in database.execute("SELECT table_name FROM duckdb_tables()").fetchall()]
        stored = {
            name: database.execute(f"FROM {name} ORDER BY ALL").fetchall() for name in set(names) - PROVENANCE
        }
    assert stored["errors"]
    return stored | {path.name: path.read_bytes() for path in (out / "tables").glob("*.csv")}


def receipts(out):
    return {
        (path.parts[-3], path.parts[-2], path.stat().st_mtime_ns)
        for path in out.glob("work/*/*/receipt.json")
    }


@dataclass
class Study:
    """A small `short` run on a folder of records, whose settings a test may change."""

    records: Path
    out: Path
    settings: dict = field(default_factory=lambda: dict(SMALL))
    code: Path = ROOT

    def words(self, *flags):
        assignments = [f"--set={key}={value}" for key, value in self.settings.items()]
        return ["run", "short", "--records", str(self.records), "--out", str(self.out), *assignments, *flags]

    def run(self, *flags):
        """The jobs that ran: for each rule, their names."""
        before = receipts(self.out)
        pulsefuse(*self.words(*flags), code=self.code)
        ran = {}
        for rule, label, _ in receipts(self.out) - before:
            ran.setdefault(rule, set()).add(name_of(label))
        return ran

    def copy(self, folder):
        """With the results moved, and the records where they were."""
        shutil.copytree(self.out, folder / "out")
        return Study(self.records, folder / "out", dict(self.settings), self.code)

    def own_records(self):
        self.records = Path(shutil.copytree(self.records, self.out.parent / "records"))
        return self.records
