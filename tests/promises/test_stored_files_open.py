"""What a release stored opens whole, and a rerun on it gives the same tables."""

import json
import shutil

import duckdb
import pandas as pd
import pytest
import wfdb
from pulsefuse import Tracker, open_record
from rocrate.rocrate import ROCrate
from runs import PROVENANCE, pulsefuse, query
from workflow_lib.config_load import load_config

from promises.conftest import RELEASES
from workflow_lib.tracking import track

SINCE_COHORTS = [release for release in RELEASES if release.name != "ad553e8"]
SINCE_TRACKERS = [release for release in SINCE_COHORTS if release.name != "8cd79c3"]
# These may give better estimates than they did.
OURS = ("ROBUST", "SMOOTH")
# Another kind of processor can move the last bit that is stored of a value.
TOLERANCE = {"check_dtype": False, "atol": 0.02, "rtol": 1e-4}


def columns(out):
    return set(
        query(out, "SELECT table_name, column_name, data_type FROM duckdb_columns() WHERE NOT internal")
    )


def published_rows(table):
    return table[~table["method"].isin(OURS)].reset_index(drop=True) if "method" in table else table


def stored_tables(out):
    with duckdb.connect(out / "results.duckdb", read_only=True) as database:
        names = {name for (name,) in database.execute("SELECT table_name FROM duckdb_tables()").fetchall()}
        return {name: database.execute(f"FROM {name} ORDER BY ALL").df() for name in names - PROVENANCE}


def test_a_results_folder_can_be_audited(stored):
    def command(*words):
        return pulsefuse(*words, cwd=stored).stdout

    checked = command("verify", "results", "--records=records")
    assert "as the run left them" in checked
    assert "r1.dat" in command("explain", "results", "table_s1", "noise=square", "method=KF")
    header = command(
        "export", "results", "--segment=r1@0", "--noise=square", "--level=40", "--records=records"
    )
    assert (wfdb.rdrecord(stored / header.strip().removesuffix(".hea")).p_signal[:, 2] == 200).any()
    command("crate", "results", "--to=again")
    assert ROCrate(stored / "again").get("results.duckdb")
    command("prune", "results")
    assert command("verify", "results", "--records=records") == checked


def test_its_work_files_feed_the_present_steps(stored):
    """Each job runs again from its stored recipe and inputs. Our own methods may come out otherwise."""
    done = pulsefuse("verify", "results", "--records=records", "--recompute=99", cwd=stored, status=None)
    assert "same when recomputed: work/estimate/s000-KF-" in done.stdout
    assert "could not be recomputed" not in done.stdout and "Traceback" not in done.stderr


def test_a_rerun_with_its_settings_file_gives_equal_tables(stored):
    out = stored / "results"
    offered, before = columns(out), stored_tables(out)
    files = {path.relative_to(out) for path in out.glob("[tf]*/*")}
    pulsefuse("run", "settings.yaml", "--records=records", "--out=results", cwd=stored)
    assert {each for each in offered if not each[0].startswith("_")} <= columns(out)
    assert all((out / file).exists() for file in files) and not list(out.rglob("*.changed-*"))
    after = stored_tables(out)
    assert len(published_rows(before["errors"])) and len(published_rows(before["alarms"]))
    # The claims' bounds, obstacles and wording were corrected where they misled.
    before["published_claims"] = before["published_claims"][["position", "claim"]]
    before["claim_results"] = before["claim_results"].drop(columns="obstacle")
    # Their intervals were percentiles, which are too narrow.
    for name in before.keys() & {"claim_results", "claim_readings"}:
        before[name] = before[name].drop(columns=["low", "high"])
    # Whole tables are further claims.
    for name in ("published_claims", "claim_results"):
        after[name] = after[name][after[name]["claim"].isin(before[name]["claim"])].reset_index(drop=True)
    # A claim about KF had readings for other methods, so its verdict depended on whether they ran.
    # Some named a table that they do not read.
    before["claim_results"] = before["claim_results"].drop(columns=["reading", "tables"], errors="ignore")
    for name in before.keys() & {"claim_readings"}:
        before[name] = before[name][before[name]["claim"].isin(after[name]["claim"])].reset_index(drop=True)
    # Further yardsticks add rows, and change none.
    for name in before.keys() & {"yardstick_errors", "kf_differences"}:
        after[name] = after[name][after[name]["method"].isin(before[name]["method"])]
    for name, table in before.items():
        present = published_rows(after[name])[table.columns]
        pd.testing.assert_frame_equal(present, published_rows(table), obj=name, **TOLERANCE)
    pulsefuse("verify", out)
    assert (out / "earlier/1/settings.yaml").exists()
    said = pulsefuse("compare", out, stored / "crate").stdout
    assert "commit: " in said and "cohorts differ" not in said and "altered" not in said


def test_a_crate_opens(stored):
    assert ROCrate(stored / "crate").get("results.duckdb")
    assert "as the run left them" in pulsefuse("verify", stored / "crate", "--no-sources").stdout
    assert "r1.dat" in pulsefuse("explain", stored / "crate", "table_s1", "method=KF").stdout


def test_a_track_folder_is_known_as_ours_and_keeps_its_columns(stored):
    before = shutil.copytree(stored / "tracked", stored / "before")
    pulsefuse("track", "records/r0", "--out=tracked", cwd=stored)
    assert {path.name for path in before.iterdir()} <= {path.name for path in (stored / "tracked").iterdir()}
    for name in ("vitals.csv", "beats.csv"):
        old, new = (published_rows(pd.read_csv(folder / name)) for folder in (before, stored / "tracked"))
        pd.testing.assert_frame_equal(new.iloc[:, : old.shape[1]], old, **TOLERANCE)


def test_every_setting_that_it_recorded_loads(stored):
    ((of_run,),) = query(stored / "results", "SELECT config FROM run")
    assert load_config(None, json.loads(of_run)).kalman.q == 0.2
    assert (
        load_config(None, json.loads((stored / "tracked/track.json").read_text())["config"]).kalman.q == 0.1
    )


def test_a_trained_model_is_used(stored):
    settings = {"methods": ["ROBUST"], "recognition.model": str(stored / "model.json")}
    vitals = track(stored / "records/r0", settings=settings).vitals
    assert vitals["artifact"].notna().all() and vitals["hr"].notna().any()


@pytest.mark.parametrize("release", SINCE_COHORTS, ids=lambda folder: folder.name, indirect=True)
def test_a_trained_heartbeat_model_is_used(stored):
    settings = {"methods": ["ROBUST"], "heartbeats.model": str(stored / "heart_model.json")}
    own, shipped = (track(stored / "records/r0", settings=each).heartbeats for each in (settings, None))
    assert len(own) > 100 and not own["confidence"].equals(shipped["confidence"])


@pytest.mark.parametrize("release", SINCE_COHORTS, ids=lambda folder: folder.name, indirect=True)
def test_a_tracked_cohort_can_be_audited_and_tracked_again(stored):
    out = stored / "cohort"
    offered, before = columns(out), stored_tables(out)
    checked = pulsefuse("verify", out, "--records=records", "--recompute=99", cwd=stored, status=None)
    assert "when recomputed: work/track/r0" in checked.stdout and "could not be" not in checked.stdout
    assert "r1.dat" in pulsefuse("explain", out, "vitals", "record=r1", "time_s=60").stdout
    pulsefuse("track", "records", "--out=cohort", cwd=stored)
    assert offered <= columns(out) and not list(out.rglob("*.changed-*"))
    old, new = (published_rows(tables["vitals"]) for tables in (before, stored_tables(out)))
    pd.testing.assert_frame_equal(new[old.columns], old, **TOLERANCE)


def test_a_download_cache_serves_a_run_offline(stored):
    settings = ["--set=download.cache=cache", "--set=download.offline=true"]
    pulsefuse("run", "archive.yaml", "selection", "--out=offline", *settings, cwd=stored)
    (segments,) = stored.glob("offline/work/select/*/segments.parquet")
    assert pd.read_parquet(segments)["patient"].tolist() == ["3000001"]


@pytest.mark.parametrize("release", SINCE_TRACKERS, ids=lambda folder: folder.name, indirect=True)
def test_a_saved_tracker_goes_on_where_it_stopped(stored):
    recording = open_record(stored / "records/r0")
    signals = {each.name: recording.read_native(each.name) for each in recording.channels}
    tracker = Tracker.load(stored / "tracker.npz")
    rest = tracker.push(
        {name: samples[round(100 * fs_hz) :] for name, (samples, fs_hz) in signals.items()}
    ).vitals
    whole = track(stored / "records/r0", settings={"methods": list(rest["method"].unique())}).vitals
    both = rest.merge(whole, on=["time_s", "method"], suffixes=("", "_whole"))
    assert 80 < rest["time_s"].min() <= 101 and len(both) == len(rest) and "ROBUST" in set(rest["method"])
    for value in ("sbp", "hr"):
        difference = (both[value] - both[f"{value}_whole"]).abs()
        assert difference[~both["method"].isin(OURS)].max() < 0.02 and difference.median() < 1


@pytest.mark.parametrize("release", SINCE_TRACKERS, ids=lambda folder: folder.name, indirect=True)
def test_an_earlier_run_opens_and_is_pruned_whole(stored):
    pulsefuse("verify", "rerun/earlier/1", "--records=records", cwd=stored)
    assert "kalman.q" in pulsefuse("compare", "rerun", cwd=stored).stdout
    said = pulsefuse("prune", "rerun", cwd=stored).stdout
    assert "1 earlier run" in said and not list(stored.glob("rerun/earlier/*/[!s]*"))
