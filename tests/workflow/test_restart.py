"""A run that is killed, interrupted or out of space is finished by the same command."""

import os
import resource
import signal

import pytest
from runs import FINAL, MAIN, Study, pulsefuse, query, started, tables, wait_for


def running(study):
    return started([*MAIN, *study.words()])


def wait_until_started(study, rule, process):
    wait_for(lambda: any(study.out.glob(f"work/{rule}/*/.attempt-*")), process)


def test_kills_and_ctrl_c_at_each_stage_change_no_table(finished, tmp_path):
    study = Study(finished.records, tmp_path / "out")
    stops = {"scan": signal.SIGKILL, "measure": signal.SIGINT, "estimate": signal.SIGKILL}
    for rule, number in (stops | {"aggregate": signal.SIGKILL, "report": signal.SIGKILL}).items():
        with running(study) as process:
            wait_until_started(study, rule, process)
            os.killpg(process.pid, number)
            assert process.wait(60) != 0
        assert not (study.out / "results.duckdb").exists()
    assert "scan" not in study.run()
    assert tables(study.out) == tables(finished.out)
    assert (["ended from outside", "done"],) in query(study.out, "SELECT attempts->>'$[*].outcome' FROM jobs")
    pulsefuse("verify", study.out)


def test_a_live_runs_lock_is_never_cleared(study):
    study.settings["kalman.q"] = 0.2
    with running(study) as process:
        wait_until_started(study, "estimate", process)
        os.killpg(process.pid, signal.SIGSTOP)
        locks = sorted(study.out.glob(".snakemake/locks/*"))
        for words in (study.words(), ["prune", study.out]):
            assert "another run" in pulsefuse(*words, status=1).stderr
        assert locks and sorted(study.out.glob(".snakemake/locks/*")) == locks
        os.killpg(process.pid, signal.SIGCONT)
        assert process.wait(120) == 0


@pytest.mark.parametrize("limit_bytes", [20_000, 1_000_000])
def test_a_failed_write_leaves_the_last_results_and_is_recovered(study, finished, limit_bytes):
    """A limit on the size of files fails a write midway, as a full disk does."""
    published = [study.out / "results.duckdb", study.out / "report.html"]
    before = [path.read_bytes() for path in published]
    for receipt in study.out.glob("work/measure/s000-square-*/receipt.json"):
        receipt.unlink()

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit_bytes, limit_bytes))

    failed = pulsefuse(*study.words(), status=1, preexec_fn=limit)
    assert "File too large" in failed.stderr
    assert [path.read_bytes() for path in published] == before
    study.run()
    assert tables(study.out) == tables(finished.out)


def test_a_job_before_a_checkpoint_that_was_cut_off_before_its_receipt_runs_again(study):
    next(study.out.glob("work/scan/*/receipt.json")).unlink()
    assert study.run().keys() == {"scan", "select", *FINAL}
