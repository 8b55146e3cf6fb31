"""A change reruns what depends on it, and nothing else."""

import os

import pytest
from rule_map import assert_the_rules_are_the_map
from runs import FINAL, copy_code, pulsefuse, query, tables, write_patient

from workflow_lib.config.load import load_config
from workflow_lib.workflow.plan.cohort import shard_of
from workflow_lib.workflow.plan.forecast import Forecaster
from workflow_lib.workflow.plan.workspace import Workspace


def suffixes(names):
    return {name.partition("-")[2] for name in names}


def test_touching_moving_and_reinstalling_rerun_nothing(study, tmp_path):
    for path in (*study.own_records().iterdir(), *study.out.rglob("*")):
        path.touch()
    assert study.run().keys() <= FINAL  # only the recorded place of the records is new
    study.code = copy_code(tmp_path / "reinstalled")
    for path in (*study.records.iterdir(), *study.out.rglob("*")):
        path.touch()
    assert study.run() == {}
    assert "Nothing to do" in pulsefuse(*study.words("-n")).stdout


def test_kalman_q_is_forecast_and_reruns_no_measurement(study):
    before = tables(study.out)
    study.settings["kalman.q"] = 0.3
    forecast = pulsefuse(*study.words("-n")).stdout.split("CPU  why")[1]
    assert "kalman.q: 0.1 → 0.3" in forecast and "of CPU time" in forecast
    ran = study.run()
    assert ran.keys() == {"references", "estimate", "score", "yardsticks"} | FINAL
    assert suffixes(ran["estimate"]) == {"KF"}
    assert {line.split()[0]: int(line.split()[1]) for line in forecast.splitlines()[1:-1]} == {
        rule: len(names) for rule, names in ran.items()
    }
    assert tables(study.out)["errors"] != before["errors"]


def test_a_selection_threshold_is_forecast_behind_the_checkpoint_and_reruns_no_scan(study):
    study.settings["select.max_duration_s"], study.settings["select.min_duration_s"] = 120, 60
    forecast = pulsefuse(*study.words("-n")).stdout.split("CPU  why")[1]
    assert "measure" in forecast and "scan" not in forecast
    ran = study.run()
    assert "select" in ran and "scan" not in ran
    assert query(study.out, "SELECT max(duration_s) FROM segments") == [(120,)]


def test_one_artifacts_parameter_reruns_only_that_artifact(study):
    study.settings["artifacts.square.high_mmhg"] = "180,180"
    ran = study.run()
    assert suffixes(ran["inject"]) == suffixes(ran["measure"]) == {"square"}
    assert not ran.keys() & {"scan", "select", "references"}


def test_an_added_patient_reruns_only_its_shard_and_a_removed_one_leaves_the_tables(study):
    before = tables(study.out)
    added = write_patient(study.own_records(), 3)
    ran = study.run()
    sharded = {name[:4] for rule, names in ran.items() if rule not in {"select", *FINAL} for name in names}
    assert sharded == {shard_of("r3", 2)}
    assert {job[:4] for (job,) in query(study.out, "SELECT name FROM jobs WHERE rule = 'scan'")} == {
        "s000",
        "s001",
    }
    assert query(study.out, "SELECT count(DISTINCT segment_id) FROM errors") == [(4,)]
    for path in added:
        path.unlink()
    study.run()
    assert tables(study.out) == before


def test_an_edit_to_an_estimator_reruns_that_method_and_a_caption_the_report(study, tmp_path):
    study.code = copy_code(tmp_path / "edited")
    with (study.code / "workflow_lib/papers/estimate/sh.py").open("a") as module:
        module.write("\nEDITED = True\n")
    ran = study.run()
    assert ran.keys() == {"estimate", "score"} | FINAL
    assert suffixes(ran["estimate"]) == suffixes(ran["score"]) == {"SH"}

    captions = study.code / "reports/captions.yaml"
    captions.write_text(captions.read_text().replace("What became of each record.", "A new caption."))
    assert study.run().keys() == {"report", "publish"}
    assert "A new caption." in (study.out / "report.html").read_text()


def test_a_key_covers_a_packages_init_and_only_the_readers_that_the_job_uses(study, tmp_path):
    study.code = copy_code(tmp_path / "edited")

    def forecast_after_editing(module):
        with (study.code / "workflow_lib" / module).open("a") as file:
            file.write("# edited\n")
        return pulsefuse(*study.words("-n"), code=study.code).stdout

    assert "Nothing to do" in forecast_after_editing("inputs/records/tables/excel.py")
    assert "estimate/__init__.py changed" in forecast_after_editing("papers/estimate/__init__.py")
    assert "records/wfdb/source.py changed" in forecast_after_editing("inputs/records/wfdb/source.py")


def test_changed_content_is_noticed_under_the_old_size_and_time(study):
    signal = study.own_records() / "r0.dat"
    study.run()
    before, state = tables(study.out), signal.stat()
    content = signal.read_bytes()
    signal.write_bytes(content[6000:] + content[:6000])
    os.utime(signal, ns=(state.st_atime_ns, state.st_mtime_ns))
    assert study.run()["scan"] == {shard_of("r0", 2)}
    assert tables(study.out)["errors"] != before["errors"]


def test_a_sweep_of_a_detectors_setting_measures_anew_and_changes_no_result(study):
    before = tables(study.out)["errors"]
    study.settings["sweep.measure.wsqi.jsqi_penalty"] = "0.1,0.7"
    ran = study.run()
    assert "measure" in ran and "scan" not in ran and tables(study.out)["errors"] == before
    other, published = query(
        study.out,
        "SELECT change FROM sweep_summary WHERE (method, variable) = ('KF', 'sbp') ORDER BY variant",
    )
    assert other != published == (0,)


def test_a_sweep_shares_the_measurements_and_the_report_compares_it(study):
    study.settings["sweep.kalman.q"] = "0.01,0.1,1"
    ran = study.run()
    assert not ran.keys() & {"scan", "inject", "measure"}
    errors = dict(query(study.out, "SELECT variant, rmse FROM sweep_summary WHERE variable = 'sbp'"))
    assert list(errors) == ["kalman.q=0.01", "kalman.q=0.1", "kalman.q=1.0"]
    assert len(set(errors.values())) == 3
    ((own,),) = query(
        study.out,
        "SELECT rmse FROM artifact_summary WHERE (method, variable, reference) = ('KF', 'sbp', 'raw')",
    )
    assert errors["kalman.q=0.1"] == pytest.approx(own)
    assert_the_rules_are_the_map(study.out)
    assert "kalman.q=0.01" in (study.out / "report.html").read_text()
    assert query(study.out, "SELECT count(*) FROM ranges") == [(3 * 4,)]
    sql = "SELECT rmse, change, change_low, change_high FROM sweep_summary WHERE variable = 'sbp'"
    for rmse, change, low, high in query(study.out, sql):
        assert change == pytest.approx(rmse - own, abs=2e-4) and low <= change <= high
        assert (low == high) == (change == 0)


def test_a_swept_seed_and_selection_give_what_a_run_with_them_gives(study):
    before, own = tables(study.out), dict(study.settings)
    study.settings |= {
        "sweep.seed": "7,2009",
        "sweep.select.min_duration_s": "60",
        "sweep.select.max_duration_s": "120",
    }
    assert "scan" not in study.run()
    assert_the_rules_are_the_map(study.out)
    swept = tables(study.out)
    assert {name for name in before if before[name] != swept[name]} == {
        *("sweep_errors", "sweep_segments", "sweep_changes", "sweep_summary.csv")
    }
    label = "seed=7, select.max_duration_s=120.0, select.min_duration_s=60.0"
    said = pulsefuse("explain", study.out, "sweep_summary", f"variant={label}", "method=KF").stdout
    assert "r1@120" in said and "r1.dat" in said
    study.settings = own | {"seed": 7, "select.min_duration_s": 60, "select.max_duration_s": 120}
    assert not study.run().keys() & {"inject", "measure", "estimate"}
    assert [row[1:] for row in swept["sweep_errors"] if row[0] == label] == tables(study.out)["errors"]


def test_each_reading_reruns_only_what_it_can_change(tmp_path):
    def jobs(**settings):
        config = load_config("demo", {"simulate.patients": 1, "out": str(tmp_path), **settings})
        return {job.folder: job.rule for job in Forecaster(config, Workspace(tmp_path)).plan().jobs.values()}

    def rerun(**settings):
        return {rule for folder, rule in jobs(**settings).items() if folder not in printed}

    printed = jobs()
    assert {"readings", "alarms", "abnormality"} <= set(printed.values())
    by_update, by_reading = rerun(**{"kalman.update": "epoch"}), rerun(**{"ecg_sqi.reading": "inferred"})
    assert {"references", "estimate"} <= by_update and {"scan", "measure"} <= by_reading
    assert not by_update & {"scan", "inject", "measure", "alarms", "abnormality", "morphogram", "readings"}
    assert not by_reading & {"simulate", "noise", "amplitude", "inject", "abnormality", "readings"}
