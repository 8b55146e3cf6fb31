"""What a run says, and that it loses neither a record nor a file of the user's."""

import io
import os
import pty
import re
import subprocess
import termios
from contextlib import suppress

import pytest
from click.testing import CliRunner
from runs import MAIN, copy_code, environment, pulsefuse, query, tables

from workflow_lib.commands.cli import main
from workflow_lib.commands.progress import MAX_LINES, Progress, State
from workflow_lib.outputs.store.layout import LIVE_PLAN


@pytest.mark.parametrize("command", ["", *main.commands])
def test_each_help_fits_a_screen_and_has_an_example(command):
    text = CliRunner().invoke(main, [*command.split(), "-h"]).output
    assert len(text.splitlines()) <= 60 and f"  pulsefuse {command}" in text
    assert ("snakemake --help" in text) == (command in ("run", "track"))


def test_a_flag_that_snakemake_lacks_is_refused_in_a_line(study):
    (line,) = pulsefuse(*study.words("--frobnicate"), status=2).stderr.splitlines()
    assert "--frobnicate" in line


def test_a_rerun_says_what_changed_sums_up_and_keeps_the_users_files(study):
    mine = {
        name: f'{{"my": "{name}"}}' for name in ("provenance.json", "findings.txt", "tables/table_s1.csv")
    }
    for name, text in mine.items():
        (study.out / name).write_text(text)
    study.settings["kalman.q"] = 0.3
    done = pulsefuse(*study.words())
    assert done.stderr.splitlines()[0] == "Since the last run: kalman.q: 0.1 → 0.3."
    assert len((done.stdout + done.stderr).splitlines()) <= 60 and "jobid" not in done.stderr
    assert "Finished jobid" in (study.out / "logs/snakemake.log").read_text()
    records, jobs, papers, finding, report = done.stdout.splitlines()
    assert papers.startswith("Li et al. 2008: not testable.")
    assert "3 used and 0 set aside" in records and report == f"Report: {study.out / 'report.html'}"
    run, reused = map(int, re.match(r"(\d+) jobs run and (\d+) reused", jobs).groups())
    assert run == 13 and query(study.out, "SELECT count(*) FROM jobs") == [(run + reused,)]
    best = (
        "SELECT method, rmse FROM method_comparison WHERE variable = 'sbp' AND patients = 'all' ORDER BY rmse"
    )
    ranked = [(method, f"{rmse:.1f}") for method, rmse in query(study.out, best)]
    named, least = re.search(r"records, (.+) had the least systolic error, (\S+)", finding).groups()
    assert least == ranked[0][1]
    assert set(re.split(", | and ", named)) == {method for method, rmse in ranked if rmse == least}
    assert {path.read_text() for path in study.out.rglob("*.changed-*")} == set(mine.values())
    assert done.stderr.count("is kept as") == 3


def test_a_terminal_gets_a_bar(study):
    next(study.out.glob("work/score/*/receipt.json")).unlink()
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    shown = b""
    with subprocess.Popen(
        [*MAIN, *study.words()], env=environment(), stdout=theirs, stderr=theirs
    ) as process:
        os.close(theirs)
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
    os.close(ours)
    assert process.returncode == 0 and re.search(rb"\r.* [0-3]/4 jobs", shown) and shown.count(b"\n") < 10


def test_weeks_of_progress_take_few_lines_and_reach_the_end(tmp_path):
    (tmp_path / LIVE_PLAN).parent.mkdir(parents=True)
    progress = Progress(tmp_path, stream := io.StringIO())
    for patients in range(2500):
        state = State(64, 64, ("job",) * 64, (), False, 2500, patients, patients * 10**8)
        progress.show(state, 1 + 500 * patients)
    for left in range(600, -1, -1):
        progress.show(State(600, 600, ("job",) * left, (), True), 500 * 2500 + 600 - left)
    lines = stream.getvalue().splitlines()
    assert len(lines) <= MAX_LINES and "600 of 600" in lines[-1]
    assert "download: 1250 of 2500 patients, 125 GB at 200 kB/s, about 7 days left" in stream.getvalue()


def with_a_fault(study, tmp_path, module, function, statement):
    """The code, changed so that `function` does `statement` for r1 while the returned file exists."""
    study.code, flag = copy_code(tmp_path / "code"), tmp_path / "fault"
    flag.touch()
    with (study.code / "workflow_lib" / module).open("a") as source:
        source.write(f"""
import os
_real = {function}
def {function}(*arguments):
    if os.path.exists({str(flag)!r}) and "r1" in repr(arguments[-1]):
        {statement}
    return _real(*arguments)
""")
    return flag


def test_a_passing_fault_is_tried_again_and_a_verdict_is_not(study, finished, tmp_path):
    fault = "raise InputError('r1.dat: cannot be read') from OSError(5, 'Input/output error')"
    flag = with_a_fault(study, tmp_path, "workflow/steps/scan.py", "_scan", fault)
    (study.own_records() / "empty.hea").touch()
    (study.records / "chart.adicht").touch()
    assert "2 used, 1 skipped and 2 set aside" in pulsefuse(*study.words(), code=study.code).stdout
    assert "tries it again" in query(study.out, "SELECT reason FROM records WHERE record = 'r1'")[0][0]
    flag.unlink()
    assert len(study.run()["scan"]) == 1
    assert tables(study.out)["errors"] == tables(finished.out)["errors"]
    assert study.run() == {}


@pytest.mark.parametrize(
    ("statement", "said"),
    [
        (
            "1 / 0",
            r"step score \(s00.-SH\), on the record r1@0: ZeroDivisionError: division by zero. This is",
        ),
        ("os.kill(os.getpid(), 9)", r"step score \(s00.-SH\) was ended from outside.* Run the same command"),
    ],
)
def test_a_failure_names_the_step_the_record_the_cause_and_what_to_do(study, tmp_path, statement, said):
    with_a_fault(study, tmp_path, "workflow/engine/for_steps/error_tables.py", "segment_errors", statement)
    score = study.code / "workflow_lib/workflow/engine/for_steps/error_tables.py"
    score.write_text(
        score.read_text().replace("repr(arguments[-1])", 'arguments[0] and arguments[1] == "SH"')
    )
    failed = pulsefuse(*study.words(), code=study.code, status=1)
    assert re.search(said, failed.stderr) and "Traceback" not in failed.stderr
    assert "snakemake.log" in failed.stderr and len(failed.stderr.splitlines()) < 20
