"""The rules of the table of hypotension: by hand, and as bounds on the truth in real waves that we spoil."""

import altering
import duckdb
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pulsefuse import add_artifact, track
from runs import ROOT
from scipy.ndimage import maximum_filter1d, minimum_filter1d, uniform_filter1d

from workflow_lib.core.signals import CuffReadings
from workflow_lib.inputs.records.recording import recording_from_arrays
from workflow_lib.papers.corrupt.settings import ARTIFACTS
from workflow_lib.studies.scenarios import line_faults

THRESHOLD_MMHG, FS = 65, 125


def summarised(query, **files):
    """Each file is its first second on the patient's timeline, and its rows of vitals."""
    with duckdb.connect() as database:
        database.execute((ROOT / "reports/cohort.sql").read_text())
        database.execute(f"INSERT INTO _thresholds VALUES ({THRESHOLD_MMHG}, 60)")
        for name, (start_s, rows) in files.items():
            database.register("given", rows.assign(record=name))
            database.execute("INSERT INTO vitals BY NAME FROM given")
            database.execute(
                "INSERT INTO records (record, patient, status, duration_s, timeline, timeline_s) "
                "VALUES (?, 'p', 'used', ?, ?, ?)",
                [name, len(rows), next(iter(files)), start_s],
            )
        database.execute("CREATE VIEW _seconds AS FROM vitals; CREATE VIEW _group AS FROM records")
        database.execute((ROOT / "reports/cohort_summaries.sql").read_text())
        return database.execute(query).fetchall()


def seconds(*runs):
    """Each run is its length, mean pressure, trust and source. The interval reaches 10 mmHg either side."""
    rows = pd.DataFrame(
        [run[1:] for run in runs for _ in range(run[0])], columns=["mbp", "mbp_trusted", "mbp_source"]
    )
    rows = rows.assign(mbp_lo=rows["mbp"] - 10, mbp_hi=rows["mbp"] + 10)
    return rows.rename_axis("time_s").reset_index()


IN_SECONDS = """SELECT round(60 * minutes), round(60 * minutes_under), round(60 * minutes_unknown),
    round(60 * minutes_maybe_under), round(60 * area_mmhg_min), episodes, twa_mmhg
    FROM hypotension_by_patient"""
EPISODES = """SELECT record, start_s, round(60 * minutes), round(60 * minutes_under), lowest_mmhg
    FROM hypotension_episodes"""


def test_an_episode_ends_at_a_second_above_or_a_minute_of_unknown_ones():
    runs = [(30, 60, 1), (59, 60, 0), (30, 50, 0), (60, 80, 0), (70, 64, 1), (1, 65, 1), (59, 60, 1)]
    rows, area = seconds(*((*run, "line") for run in runs)), 30 * 5 + 30 * 15 + 70 + 59 * 5
    assert summarised(IN_SECONDS, a=(0, rows)) == [(309, 189, 119, 59, area, 2, round(area / 190, 3))]
    assert summarised(EPISODES, a=(0, rows)) == [("a", 0, 119, 60, 50), ("a", 179, 70, 70, 64)]


def test_only_what_was_measured_counts_and_a_cuff_counts_by_its_reading():
    rows = seconds(
        (10, 40, 0, ""), (10, 90, 0, ""), (30, 60, 0, "cuff"), (30, 70, 0, "cuff"), (30, 80, 0, "cuff")
    )
    assert summarised(IN_SECONDS, a=(0, rows)) == [(110, 30, 50, 50, 150, 0, 2.5)]


@pytest.mark.parametrize(
    ("start_s", "mbp", "expected"),
    [
        (40, 55, (80, 80, 0, 0, 800, 1, 10)),
        (99, 55, (139, 80, 59, 59, 800, 1, 10)),
        (100, 55, (140, 80, 60, 60, 800, 0, 10)),
        (10, 55, (50, 50, 0, 0, 500, 0, 10)),
        (10, 80, (50, 10, 30, 30, 100, 0, 5)),
    ],
    ids=["cut", "short gap", "long gap", "overlap", "contradiction"],
)
def test_two_files_lie_on_one_timeline(start_s, mbp, expected):
    files = {"a": (0, seconds((40, 55, 1, "line"))), "b": (start_s, seconds((40, mbp, 1, "line")))}
    assert summarised(IN_SECONDS, **files) == [expected]


def test_a_cuff_that_contradicts_the_held_value_wins(data):
    signals = altering.excerpt(data / "challenge-2015/a810s", 100)
    signals["ABP"] = np.where(np.arange(len(signals["ABP"])) < 40 * FS, signals["ABP"] + 20, np.nan)
    cuff = CuffReadings(*np.array([[70.0], [75], [53], [42]]))
    vitals = track(recording_from_arrays(signals, FS, cuff=cuff), settings={"methods": ["ROBUST"]}).vitals
    assert vitals["mbp"][69] > 75 and vitals["mbp"][70:100].between(51, 55).all()
    assert summarised(IN_SECONDS, a=(0, vitals))[0][1] == 30


FAULTS = {
    "absent": lambda abp, _: abp * np.nan,
    "open": lambda abp, _: abp * 0,
    "flush": lambda abp, _: abp * 0 + 300,
    "closed": lambda abp, _: abp[0] + np.linspace(0, 15, len(abp)),
    "replayed": lambda abp, _: np.resize(abp[: 3 * FS], len(abp)),
    "damped": lambda abp, _: line_faults.overdamping(abp, 1.0)[: len(abp)],
    **{name: lambda abp, seed, name=name: add_artifact(abp, FS, name, 100, seed)[0] for name in ARTIFACTS},
}


@pytest.fixture(scope="module")
def patients(data):
    return [altering.excerpt(data / name, 100) for name in ("challenge-2015/a810s", "alarms-lethal/v833l")]


@settings(max_examples=60)
@given(
    patient=st.integers(0, 1),
    fall=st.tuples(st.integers(20, 80), st.integers(10, 60), st.integers(40, 62)),
    fault=st.tuples(st.sampled_from(sorted(FAULTS)), st.integers(15, 100), st.integers(10, 80)),
    seed=st.integers(0, 99),
)
def test_the_true_time_under_lies_between_under_and_under_plus_maybe(patients, patient, fall, fault, seed):
    signals, (falls_s, low_s, low_mmhg), (name, start_s, length_s) = dict(patients[patient]), fall, fault
    time_s = np.arange(len(signals["ABP"])) / FS
    corners_s = falls_s + np.array([0, 15, 15 + low_s, 30 + low_s])
    abp = signals["ABP"] * np.interp(time_s, corners_s, [85, low_mmhg, low_mmhg, 85]) / signals["ABP"].mean()
    true_mmhg = uniform_filter1d(abp, 10 * FS)[FS // 2 :: FS]
    spoilt = slice(start_s * FS, (start_s + length_s) * FS)
    abp[spoilt] = FAULTS[name](abp[spoilt], seed)
    vitals = track(signals | {"ABP": abp}, FS, {"methods": ["ROBUST"]}).vitals
    ((_, under_s, _, maybe_s, *_),) = summarised(IN_SECONDS, a=(0, vitals))
    # A value that is measured over 10 s may lag by some seconds, and err by a mmHg.
    surely_s, possibly_s = (
        (extreme(true_mmhg, 7) < THRESHOLD_MMHG + error_mmhg).sum()
        for extreme, error_mmhg in ((maximum_filter1d, -1), (minimum_filter1d, 1))
    )
    assert under_s <= possibly_s and under_s + maybe_s >= surely_s


def test_what_is_excluded_in_one_of_two_overlapping_files_is_unknown():
    excluded = seconds((30, np.nan, 0, ""), (10, 55, 1, "line")).assign(reason=["excluded"] * 30 + [""] * 10)
    files = {"a": (0, excluded), "b": (0, seconds((40, 55, 1, "line")))}
    assert summarised(IN_SECONDS, **files) == [(40, 10, 30, 30, 100, 0, 10)]
