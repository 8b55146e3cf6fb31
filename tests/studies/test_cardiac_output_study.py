import numpy as np
import pytest
import waves

from workflow_lib.papers.cardiac_output import calibrate
from workflow_lib.studies.cardiac_output import CARDIAC_OUTPUT_COLUMNS, cardiac_output_rows


def rows_at(signals, time_s):
    return cardiac_output_rows(waves.record(signals), [{"time_s": time_s, "co_l_min": 5}])


def point(time_s, x, reference, csai=0.0):
    row = {**dict.fromkeys(CARDIAC_OUTPUT_COLUMNS), "record": "a", "estimator": "windkessel", "csai": csai}
    return {**row, "time_s": time_s, "uncalibrated": x, "reference_l_min": reference}


def test_the_three_estimators_on_the_minute_before():
    # Triangles from 80 to 120 mmHg that fill 65 % of each beat at 75 bpm, and other pressures elsewhere.
    pressure = np.interp(np.arange(300 * 125) % 100, [0, 15, 65], [80, 120, 80])
    pressure[: 130 * 125] *= 1.5
    pressure[200 * 125 :] *= 2
    rows = rows_at({"ABP": pressure}, 200)
    assert {row["estimator"]: row["uncalibrated"] for row in rows} == pytest.approx(
        {"mean_pressure": 93, "windkessel": 40 * 75, "liljestrand": 40 / 200 * 75}
    )
    assert list(rows[0]) == list(CARDIAC_OUTPUT_COLUMNS)
    assert rows[0]["csai"] == 0
    assert rows[0]["beats"] == pytest.approx(75, abs=2)


def test_flagged_beats_stay_in():
    rows = rows_at({"ABP": waves.abp(np.arange(120), 120, pulse=15)}, 100.5)
    assert rows[1]["csai"] == 1
    assert rows[1]["uncalibrated"] == pytest.approx(15 * 60, rel=0.03)


@pytest.mark.parametrize(
    ("name", "time_s", "note"),
    [
        ("ABP", 61, "outside the record"),
        ("ABP", 50, "too few beats"),
        ("ABP", 0, "too few beats"),
        ("II", 50, "no ABP signal"),
    ],
)
def test_a_note_says_why_there_is_no_estimate(name, time_s, note):
    rows = calibrate(rows_at({name: np.full(60 * 125, 80)}, time_s))
    assert [(row["note"], row["uncalibrated"], row["c1_l_min"]) for row in rows] == [(note, None, None)] * 3


def test_calibration_by_hand():
    rows = calibrate([point(3, 3, 5), point(1, 1, 2), point(0, None, 9), point(2, 2, 6)])
    assert [row["c1_l_min"] for row in rows] == pytest.approx([None, 29 / 14, 58 / 14, 87 / 14])
    assert [row["c2_l_min"] for row in rows] == pytest.approx([None, None, 4, 3 * 14 / 5])
    assert [row["c3_l_min"] for row in rows] == pytest.approx([None, None, 4, 6])


def test_one_moment_cannot_calibrate_itself():
    assert [row["c1_l_min"] for row in calibrate([point(1, 1, 2), point(1, 1, 3)])] == [None, None]
