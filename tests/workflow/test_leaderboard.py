"""A benchmark as its user runs it: real records, real artifacts, and a method with weights and an option."""

import json
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import wfdb
from browser import chromium, open_page
from old_duckdb import assert_the_old_client_reads_it
from pulsefuse import InputError, read_estimates
from rule_map import assert_the_rules_are_the_map
from runs import ROOT, Study, pulsefuse, query

LEVEL = """
import json
import numpy as np
import pandas as pd

def level(signals, fs_hz, shift=0):
    assert isinstance(shift, int) and len({len(each) for each in signals.values()}) == 1
    mmhg = json.load(open("weights.json"))["mmhg"] + shift + 1000 * ("pleth" in signals)
    return pd.DataFrame({"time_s": np.arange(len(signals["abp"]) // fs_hz), "mbp": mmhg})
"""
ERRORS = "(FROM errors UNION ALL FROM yardstick_errors)"


@pytest.fixture(scope="module")
def study(data, tmp_path_factory):
    """Two nights of one person and one of another; and a donor's record, renamed and cut."""
    folder = tmp_path_factory.mktemp("leaderboard")
    (records := folder / "records").mkdir()
    for path in (each for name in ("102", "114", "136") for each in data.glob(f"beats-easy/{name}.*")):
        shutil.copyfile(path, records / path.name)
    donor = wfdb.rdrecord(data / "challenge-2015/b659l", sampfrom=1001)
    formats = ["16"] * donor.n_sig
    wfdb.wrsamp("bed", 250, donor.units, donor.sig_name, donor.p_signal, fmt=formats, write_dir=str(records))
    (folder / "mine.py").write_text(LEVEL)
    (folder / "weights.json").write_text('{"mmhg": 90}')
    settings = {
        "studies": "artifacts",
        "methods": "FE,ROBUST",
        "select.min_duration_s": 120,
        "select.min_ecg_sqi": 0.5,
        "inject.artifacts": "square,dropouts,real_handling,real_motion",
        "inject.duty_percent": "40,100",
        "inject.donors": data,
        "report.resamples": 200,
        "plugins.methods.LIMITS": f"{{function: '{folder}/mine.py:level', files: [weights.json]}}",
        "sweep.plugins.methods.LIMITS.options.shift": "0,50",
    }
    study = Study(records, folder / "out", settings)
    study.run()
    return study


def board(study, artifacts, variable="sbp"):
    rows = pd.read_csv(study.out / "tables/leaderboard.csv")
    return rows.query("artifacts == @artifacts and variable == @variable").set_index("method")


def test_records_with_one_calibration_are_one_person_in_one_fold(study):
    people = query(study.out, "SELECT record, person, is_identified, development_fold FROM people ORDER BY 1")
    assert people == [
        ("102", "102", True, 1),
        ("114", "102", True, 1),
        ("136", "136", True, 0),
        ("bed", "bed", False, None),
    ]
    assert set(board(study, "real")["patients"]) == {3}
    assert "of 3 records were tested" in (study.out / "findings.txt").read_text()


def test_no_segment_gets_its_own_persons_artifact(study):
    sql = "SELECT DISTINCT record FROM donations JOIN segments USING (segment_id) WHERE donor = 'b659l'"
    receivers = {record for (record,) in query(study.out, sql)}
    assert "bed" not in receivers
    (manifest,) = study.out.glob("work/select/*/manifest.json")
    assert json.loads(manifest.read_text())["own_donors"] == {"bed": ["b659l"]}


def test_no_segment_is_measured_by_a_recogniser_that_has_learnt_from_its_donors(study):
    given = query(
        study.out, "SELECT DISTINCT noise, record, donor FROM donations JOIN segments USING (segment_id)"
    )
    folds = {}
    for recipe in study.out.glob("work/measure/*real_*/recipe.json"):
        params = json.loads(recipe.read_text())["params"]
        folds |= {(params["noise"], each["name"]): each["fold"] for each in params["records"]}
    assert {record for _, record, _ in given} == {"102", "114", "136", "bed"}
    models = [ROOT / f"workflow_lib/robust/recognition/without_fold_{fold}.json" for fold in (0, 1)]
    learnt = [
        {Path(name).name for name in json.loads(path.read_text())["training"]["records"]} for path in models
    ]
    for noise, record, donor in given:
        assert donor not in learnt[folds[noise, record]] and donor in learnt[1 - folds[noise, record]]


def test_the_leaderboard_is_the_errors_own_sums(study):
    sql = f"""SELECT method, avg(pooled) FROM (
        SELECT method, noise, level, sqrt(sum(rmse ^ 2 * epochs) / sum(epochs)) AS pooled FROM {ERRORS}
        WHERE noise LIKE 'real%' AND variable = 'sbp' AND reference = 'raw' AND method <> 'ORACLE'
        GROUP BY ALL
    ) GROUP BY method"""
    errors, real = pd.Series(dict(query(study.out, sql))), board(study, "real")
    assert set(real.index) == {"BLIND", "LIMITS (yardstick)", "MEDIAN", "FE", "KF", "ROBUST"}
    assert real["rmse"].to_dict() == pytest.approx(errors.to_dict(), abs=1e-3)
    assert real["share_of_blind"].to_dict() == pytest.approx((errors / errors["BLIND"]).to_dict(), abs=1e-3)
    # Paired: a method does not differ from itself in any resampling.
    assert real.loc["KF", ["difference_low", "difference_high"]].tolist() == [0, 0]
    assert real["coverage_percent"].notna().to_dict() == {name: name == "ROBUST" for name in real.index}
    assert (
        len({board(study, each).loc["BLIND", "rmse"] for each in ("trained on", "never seen", "real")}) == 1
    )


def test_a_plugin_gets_its_weights_its_options_and_the_pleth(study):
    rows = read_estimates(study.out, method="LIMITS")
    assert rows.groupby(rows["segment_id"].str.partition("@")[0])["value"].unique().map(list).to_dict() == {
        **{name: [90] for name in ("102", "114", "136")},
        "bed": [1090],
    }
    errors = board(study, "real", "mbp")["rmse"]
    assert errors["LIMITS (shift=0)"] == errors["LIMITS"] < errors["LIMITS (shift=50)"]


def test_the_errors_can_be_recomputed_from_the_estimates(study, tmp_path):
    pulsefuse("export", study.out, "--estimates", "--to", tmp_path)
    rows, keys = (
        pd.read_csv(tmp_path / "estimates.csv"),
        ["segment_id", "noise", "level", "method", "source", "variable"],
    )
    for reference in ("raw", "paper"):
        squares = ((rows["value"] - rows[reference]) ** 2).groupby([rows[key] for key in keys]).mean()
        stored = query(
            study.out, f"SELECT {', '.join(keys)}, rmse FROM {ERRORS} WHERE reference = ?", reference
        )
        assert np.sqrt(squares).to_dict() == pytest.approx({row[:-1]: row[-1] for row in stored}, abs=1e-3)
    chosen = read_estimates(study.out, "102@0", "square", 40, ["KF", "BLIND"])
    assert len(chosen) == len(
        rows.query(
            "segment_id == '102@0' and noise == 'square' and level == 40 and method in ('KF', 'BLIND')"
        )
    )
    with pytest.raises(InputError, match=r"no method kf; it has .*KF"):
        read_estimates(study.out, method="kf")


def test_the_worst_episode_and_the_limits_of_agreement_are_those_of_the_estimates(study):
    rows = read_estimates(study.out, method="KF").query("variable != 'hr'").eval("error = value - raw")
    worst = rows.loc[rows["error"].abs().idxmax()]
    assert query(study.out, "SELECT segment_id, noise, time_s FROM worst_episodes WHERE method = 'KF'") == [
        tuple(worst[["segment_id", "noise", "time_s"]])
    ]
    errors = rows.query("variable == 'sbp' and noise == 'square'")["error"]
    sql = (
        "SELECT upper_limit FROM agreement WHERE (method, variable, artifacts) = ('KF', 'sbp', 'trained on')"
    )
    assert query(study.out, sql)[0][0] == pytest.approx(errors.mean() + 1.96 * errors.std(ddof=0), abs=0.01)
    sql = "SELECT sum(epochs) FROM agreement_bins WHERE method = 'KF' AND noise = 'square'"
    assert query(study.out, sql) == [(len(errors),)]


def test_the_report_shows_it_and_the_audit_follows_it(study):
    assert_the_rules_are_the_map(study.out)
    assert_the_old_client_reads_it(study.out)
    with chromium() as browser, open_page(browser, study.out / "methods.html") as visit:
        header = visit.page.locator("#table-leaderboard th").all_inner_texts()[:5]
        assert header == ["method", "records", "trained on", "never seen", "real"]
        assert visit.page.locator("#figure-bland_altman img, #figure-worst_episodes img").count() == 2
    words = ("leaderboard", "artifacts=real", "variable=mbp", "method=LIMITS", "--json")
    found = json.loads(pulsefuse("explain", study.out, *words).stdout)
    assert {row["noise"] for row in found["rows_behind"]["errors"]} == {"real_handling", "real_motion"}
    assert "weights.json" in {each["file"] for each in found["plugin_files"]}
    assert "donor b659l" in {each["record"] for each in found["source_files"]}


def test_weights_count_in_the_audit_the_crate_and_the_key(study, tmp_path):
    pulsefuse("verify", study.out)
    for name, flags in (("plain", ()), ("whole", ("--with-plugins",))):
        pulsefuse("crate", study.out, "--to", tmp_path / f"{name}.zip", *flags)
        with zipfile.ZipFile(tmp_path / f"{name}.zip") as crate:
            held = {each for each in crate.namelist() if each.startswith("plugins/") and "." in each}
            assert held == ({"plugins/LIMITS/mine.py", "plugins/LIMITS/weights.json"} if flags else set())
            assert str(study.out.parent) not in crate.read("ro-crate-metadata.json").decode()
    refused = pulsefuse("run", tmp_path / "whole.zip", "--out", tmp_path / "again", status=2)
    assert "never names code to run" in refused.stderr
    copy, weights = study.copy(tmp_path), study.out.parent / "weights.json"
    try:
        weights.write_text('{"mmhg": 95}')
        assert f"altered: {weights}" in pulsefuse("verify", copy.out, status=1).stdout
        ran = copy.run()
    finally:
        weights.write_text('{"mmhg": 90}')
    assert "plugin_method" in ran and not {"measure", "estimate", "real_artifact"} & set(ran)


def test_real_artifacts_without_their_donors_are_refused_before_any_job(tmp_path):
    done = pulsefuse("run", "--out", tmp_path / "out", "--set=inject.artifacts=real_motion", status=2)
    assert "inject.donors" in done.stderr and "v176s" in done.stderr and not (tmp_path / "out/work").exists()
