"""One timeline for each patient, however the recording is cut into files."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
from pulsefuse import open_record
from rule_map import assert_the_rules_are_the_map
from runs import pulsefuse, query, receipts

START, FS = pd.Timestamp("2024-03-01 23:56"), 125
BY_PATIENT = "SELECT * EXCLUDE (patient, records) FROM hypotension_by_patient WHERE patient = ?"
# A fall with a failing pulse, and then a line that is flushed and left open. Nothing is recorded in GAP_S.
GAP_S, END_S = (320, 345), 600
CUTS_S = {
    "whole": [(0, END_S)],
    "anywhere": [(0, 7.3), (7.3, 200.504), (200.504, 201), (201, 431.88), (431.88, END_S)],
    "at the gap": [(0, GAP_S[0]), (GAP_S[1], END_S)],
    "overlaps": [(0, 250), (100.2, 500), (130, 140), (480, END_S), (480, END_S)],
    "no date": [(0, 230), (230, 270), (270, END_S)],
}


def write(path, table, start_s, stop_s, time_format="%Y-%m-%d %H:%M:%S.%f"):
    part = table[round(start_s * FS) : round(stop_s * FS)].dropna()
    path.parent.mkdir(parents=True, exist_ok=True)
    part.assign(time=part["time"].dt.strftime(time_format)).to_csv(path, index=False)


@pytest.fixture(scope="module")
def table(data):
    parts = [(data / "challenge-2015/a172s", 0), (data.parent / "cases/lines/1071", 100)]
    traces = [open_record(path).read(start_s, start_s + 300) for path, start_s in parts]
    columns = {
        name: np.concatenate([next(each for each in own if each.kind == kind).samples for own in traces])
        for name, kind in (("II (mV)", "ecg"), ("ABP (mmHg)", "abp"))
    }
    table = pd.DataFrame({"time": pd.date_range(START, periods=END_S * FS, freq="8ms"), **columns})
    table.iloc[GAP_S[0] * FS : GAP_S[1] * FS, 1:] = np.nan
    return table


@pytest.fixture(scope="module")
def cohort(data, table, tmp_path_factory):
    folder = tmp_path_factory.mktemp("timelines")
    for patient, cuts_s in CUTS_S.items():
        for number, cut_s in enumerate(cuts_s):
            extra = ["%H:%M:%S.%f"] if patient == "no date" else []
            write(folder / f"records/{patient}/{number}.csv", table, *cut_s, *extra)
    write(folder / "records/two days/monday.csv", table, 0, 100)
    write(
        folder / "records/two days/tuesday.csv", table.assign(time=table["time"] + pd.Timedelta("1D")), 0, 100
    )
    write(folder / "records/same clock/a.csv", table, 0, 100)
    write(
        folder / "records/same clock/b.csv", table.assign(time=table["time"] - pd.Timedelta("60s")), 100, 200
    )
    for case in ("overlap", "hourly-cut", "cuff-only"):
        shutil.copytree(data.parent / "cases/files" / case / "patient1", folder / "records" / case)
    tracked(folder)
    return folder


def tracked(folder, *more):
    settings = ["read.patient_from=folder", "methods=ROBUST", "report.pages_mb=0", *more]
    return pulsefuse("track", "records", "--out=out", *(f"--set={each}" for each in settings), cwd=folder)


def at_65(cohort, patient):
    columns = "minutes, minutes_under, minutes_unknown, minutes_maybe_under, episodes"
    sql = f"SELECT {columns} FROM hypotension_by_patient WHERE patient = ? AND threshold_mmhg = 65"
    return query(cohort / "out", sql, patient)[0]


@pytest.mark.parametrize("patient", list(CUTS_S)[1:])
def test_the_table_is_the_same_however_the_recording_is_cut(cohort, patient):
    minutes, under, unknown, _, episodes = at_65(cohort, "whole")
    assert minutes == 10 and under > 4 and unknown > 2 and episodes >= 1
    assert query(cohort / "out", BY_PATIENT, patient) == query(cohort / "out", BY_PATIENT, "whole")
    sql = """SELECT right(clock, 12), minutes, minutes_under, area_mmhg_min, lowest_mmhg
        FROM hypotension_episodes WHERE patient = ?"""
    assert query(cohort / "out", sql, patient) == query(cohort / "out", sql, "whole")


def test_each_file_has_the_rows_of_its_own_time(cohort):
    for table in ("vitals", "heartbeats", "pulses"):
        sql = f"SELECT DISTINCT timestamp, mbp FROM {table} WHERE starts_with(record, ?) ORDER BY ALL"
        assert query(cohort / "out", sql, "anywhere") == query(cohort / "out", sql, "whole")
    sql = "SELECT min(time_s), max(time_s), min(clock) FROM vitals WHERE record = 'no date/2'"
    assert query(cohort / "out", sql) == [(0, 329, "00:00:30.000")]
    assert_the_rules_are_the_map(cohort / "out")


def test_time_between_files_is_unknown_and_clashing_clocks_are_noted(cohort):
    minutes, under, unknown, *_ = at_65(cohort, "two days")
    assert minutes == pytest.approx(1440 + 100 / 60, abs=0.001) and under > 3 and unknown > 1438
    assert at_65(cohort, "same clock")[0] == pytest.approx(140 / 60, abs=0.001)
    for (notes,) in query(cohort / "out", "SELECT notes FROM records WHERE patient = 'same clock'"):
        assert "same clock/a and same clock/b share" in notes and "check the clocks" in notes


def test_the_cases_of_a_vital_recorder(cohort):
    for case in ("overlap", "hourly-cut"):
        assert at_65(cohort, case) == (4, pytest.approx(1.6, abs=0.1), 0, 0, 1)
    ((notes,),) = query(cohort / "out", "SELECT notes FROM records WHERE record = 'overlap/b'")
    assert "overlap/a and overlap/b share 2 min, which counts once" in notes
    _, under, _, maybe, _ = at_65(cohort, "cuff-only")
    assert under == 1.5 and under + maybe >= 7.5
    sql = """SELECT mbp_lo, mbp_hi FROM vitals
        WHERE record = 'cuff-only/induction' AND time_s IN (10, 130, 280, 430, 580) ORDER BY time_s"""
    for (low, high), reading in zip(query(cohort / "out", sql), (102, 57, 54, 56, 80), strict=True):
        assert low < reading < high


def test_a_figure_is_traced_to_the_files_that_it_rests_on(cohort):
    words = [
        "explain",
        "out",
        "hypotension",
        "record=hourly-cut/or1_000101_010000",
        "threshold_mmhg=65",
        "--json",
    ]
    assert len(json.loads(pulsefuse(*words, cwd=cohort).stdout)["source_files"]) == 2


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("bed/0,0,9,ARP", "bed/0: exclude names the channel ARP"),
        ("bed/0,40,50,", "bed/0: an exclusion begins at 40 s, but the record ends at 30 s"),
    ],
)
def test_a_bad_exclusion_in_one_of_several_files_is_refused_before_anything_runs(table, tmp_path, row, cause):
    for number, cut_s in enumerate([(0, 30), (30, 60)]):
        write(tmp_path / f"records/bed/{number}.csv", table, *cut_s)
    (tmp_path / "rows.csv").write_text(f"record,start_s,stop_s,channel\n{row}\n")
    words = ["track", "records", "--out=out", "--set=read.patient_from=folder", "--set=exclude=rows.csv"]
    assert cause in pulsefuse(*words, cwd=tmp_path, status=2).stderr
    assert not (tmp_path / "out/work").exists()


def test_an_exclusion_in_a_later_file_is_that_of_the_whole_and_reruns_only_its_patient(cohort, tmp_path):
    (tmp_path / "x.csv").write_text("record,start_s,stop_s\nwhole/0,211,241\nanywhere/3,10,40\n")
    shutil.copytree(cohort / "out", tmp_path / "out")
    (tmp_path / "records").symlink_to(cohort / "records")
    done = receipts(tmp_path / "out")
    tracked(tmp_path, "exclude=x.csv")
    ran = sorted(label[:5] for rule, label, _ in receipts(tmp_path / "out") - done if rule == "track")
    assert ran == ["anywh", "whole"] and at_65(tmp_path, "whole") != at_65(cohort, "whole")
    assert query(tmp_path / "out", BY_PATIENT, "anywhere") == query(tmp_path / "out", BY_PATIENT, "whole")
