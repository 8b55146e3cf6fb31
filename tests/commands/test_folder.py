"""`track FOLDER`, through the workflow."""

import re
import shutil

import duckdb
import pandas as pd
import pytest
import waves
from browser import chromium
from old_duckdb import assert_the_old_client_reads_it
from rule_map import assert_the_rules_are_the_map
from runs import copy_code, pulsefuse, query, receipts, write_patient

from workflow_lib.commands.track import track

ODD = "ward 'A'/<b>bed $(4); [x]"


@pytest.fixture(scope="module")
def tracked(data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("cohort")
    records = folder / "records"
    write_patient(records / "work", 0, 120)
    for path in data.glob("*/f545l.*"):
        shutil.copy(path, records)
    (records / ODD).parent.mkdir()
    signals = waves.steady(30)
    clock = pd.date_range("2024-03-01 23:59:50", periods=30 * 125, freq="8ms")
    pd.DataFrame({"time": clock, "II": signals["II"], "ABP": signals["ABP"]}).to_csv(
        records / f"{ODD}.csv", index=False
    )
    (records / "broken.edf").write_text("no")
    (records / "chart.adicht").touch()
    return folder, pulsefuse("track", records, "--out", folder / "out", "--cores", "2")


def test_a_bad_file_is_listed_with_its_reason_and_stops_nothing(tracked):
    folder, done = tracked
    rows = {name: rest for name, *rest in query(folder / "out", "SELECT record, status, reason FROM records")}
    assert {name for name, (status, _) in rows.items() if status == "used"} == {"work/r0", "f545l", ODD}
    assert rows["broken"][0] == "set aside" and rows["broken"][1].startswith("broken.edf")
    assert rows["chart.adicht"][0] == "skipped"
    assert "3 used, 1 skipped and 1 set aside" in done.stdout and "jobs done" in done.stderr
    last = query(folder / "out", "SELECT max(timestamp)::TEXT FROM vitals")
    assert last == [("2024-03-02 00:00:19",)]
    assert_the_rules_are_the_map(folder / "out")
    assert_the_old_client_reads_it(folder / "out")


@pytest.mark.parametrize(("name", "suffix"), [("f545l", ".hea"), (ODD, ".csv")])
def test_the_values_equal_those_of_one_record(tracked, tmp_path, name, suffix):
    folder, _ = tracked
    track(str(folder / "records" / (name + suffix)), str(tmp_path), [])
    with duckdb.connect(folder / "out/results.duckdb", read_only=True) as database:
        for table in ("vitals", "heartbeats", "pulses")[: 2 + (name == ODD)]:
            stored = database.execute(f"SELECT * EXCLUDE (record) FROM {table} WHERE record = ?", [name]).df()
            alone = pd.read_csv(tmp_path / f"{table}.csv", parse_dates=["timestamp"] * (name == ODD))
            assert len(alone) > 20 and ("clock" in alone) == (name == ODD)
            for column in stored.columns.intersection(alone.columns):
                ours, theirs = (each[column].astype(object).fillna("").tolist() for each in (stored, alone))
                assert ours == theirs, column
            assert set(stored) - set(alone) <= {"clock", "timestamp"}


@pytest.fixture
def browser():
    with chromium() as opened:
        yield opened


def test_the_report_puts_the_worst_first_and_keeps_names_as_text(tracked, browser):
    page = browser.new_page()
    page.goto((tracked[0] / "out/report.html").as_uri())
    rows = page.locator("#records tbody tr").all_inner_texts()
    assert [row.splitlines()[0] for row in rows] == [
        name
        for (name,) in query(
            tracked[0] / "out",
            "SELECT record FROM vitals WHERE method = 'ROBUST' GROUP BY 1 "
            "ORDER BY count(*) FILTER (event <> '') = 0, avg(trusted)",
        )
    ]
    assert any("f545l" in row and "ventricular fibrillation" in row for row in rows)
    assert page.locator("#records path.hr").count() == 3 and "broken.edf" in page.inner_text("body")


def test_explain_verify_and_crate_work_and_a_new_file_runs_alone(tracked):
    folder, _ = tracked
    out, before = folder / "out", receipts(folder / "out")
    said = pulsefuse("explain", out, "vitals", "record=f545l", "time_s=60", "method=ROBUST").stdout
    assert "f545l.hea" in said and "work/track/f545l" in said and "r0.dat" not in said
    assert "f545l.hea" in pulsefuse("explain", out, "events").stdout
    assert "same when recomputed: work/track/" in pulsefuse("verify", out, "--recompute", 3).stdout
    pulsefuse("verify", pulsefuse("crate", out).stdout.strip())
    write_patient(folder / "records", 1, 60)
    pulsefuse("track", folder / "records", "--out", out)
    ran = sorted((rule, label[:2]) for rule, label, _ in receipts(out) - before)
    assert ran == [("publish", "re"), ("track", "r1"), ("track_aggregate", "da"), ("track_report", "pa")]
    assert query(out, "SELECT count(DISTINCT record) FROM heartbeats") == [(4,)]
    said = pulsefuse("compare", out).stdout
    assert "The cohorts differ" in said and "hr_trusted method=ROBUST" in said


def test_small_records_share_jobs_and_one_that_ends_its_process_stops_nothing(tmp_path):
    records, out, code = tmp_path / "records", tmp_path / "out", copy_code(tmp_path / "code")
    records.mkdir()
    for number in range(12):
        pd.DataFrame(waves.steady(5)).rename_axis("time").rename(lambda row: row / 125).to_csv(
            records / f"r{number}.csv"
        )
    (flag := tmp_path / "fault").touch()
    with (code / "workflow_lib/workflow/steps/track.py").open("a") as source:
        source.write(f"""
_real = _track
def _track(task, files):
    if files.keys() & {{"r3", "r4"}} and os.path.exists({str(flag)!r}):
        os.kill(os.getpid(), 11)
    _real(task, files)
""")
    words = ["track", records, "--out", out, "--set", "shards=2"]
    assert "10 used and 2 set aside" in pulsefuse(*words, code=code).stdout
    assert query(out, "SELECT record FROM records WHERE reason LIKE '%Segmentation fault%' ORDER BY 1") == [
        ("r3",),
        ("r4",),
    ]
    assert len(re.findall(r"Rule: track(_batch)?\)", (out / "logs/snakemake.log").read_text())) == 2
    before = receipts(out)
    flag.unlink()
    assert "12 used" in pulsefuse(*words, code=code).stdout
    assert {label[:2] for rule, label, _ in receipts(out) - before if rule == "track"} == {"r3", "r4"}
