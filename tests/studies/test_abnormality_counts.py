from dataclasses import replace

import numpy as np
import pytest
import waves

from workflow_lib.compat.retired.abnormality import abnormality_rows, sensitivity_rows
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.papers.quality.abnormal_beats import beat_flags
from workflow_lib.papers.quality.jsqi import CRITERIA
from workflow_lib.papers.quality.settings import JsqiSettings
from workflow_lib.studies.abnormality import ABNORMALITY_COLUMNS, SENSITIVITY_COLUMNS, abnormality_tables
from workflow_lib.studies.settings import AbnormalitySettings


@pytest.fixture(scope="module")
def troubled():
    """Irregular beats, drift, noise, a gap, and pauses shorter and longer than a chunk."""
    rng = np.random.default_rng(0)
    pressure = waves.abp(rng.uniform(0.3, 1.6, 2100).cumsum(), 2000)
    pressure += 70 * np.sin(np.arange(len(pressure)) / 5000) + 20
    pressure[5000:8000] += rng.normal(0, 6, 3000)
    pressure[270 * 125 : 320 * 125] = pressure[500 * 125 : 950 * 125] = 60
    pressure[1190 * 125 : 1210 * 125] = np.nan
    return waves.record({"ABP": pressure})


def test_a_missing_pulse_flags_its_beat_and_the_next():
    beats_s = np.delete(np.arange(40) + 0.4, 20)
    recording = waves.record({"ABP": waves.abp(beats_s, 40)})
    beats = beat_flags(recording.read(0, 40)[0])
    assert beats.time_s[beats.abnormal] == pytest.approx([19.6, 21.6], abs=0.02)
    counts = {row["criterion"]: (row["flagged"], row["beats"]) for row in abnormality_rows(recording)}
    assert counts == {**dict.fromkeys(CRITERIA, (0, 38)), "period_jump": (2, 38), "any": (2, 38)}


@pytest.mark.parametrize("chunk_s", [150, 217, 7200])
def test_chunks_equal_one_piece(troubled, chunk_s):
    beats = beat_flags(troubled.read(0, 2000)[0])
    rows, scaled = abnormality_tables(troubled, chunk_s=chunk_s)
    expected = {name: flag.sum() for name, flag in {**beats.flags, "any": beats.abnormal}.items()}
    assert {row["criterion"]: row["flagged"] for row in rows} == expected
    assert {row["beats"] for row in rows} == {len(beats.time_s)}
    assert scaled == sensitivity_rows(troubled)
    assert (list(rows[0]), list(scaled[0])) == (list(ABNORMALITY_COLUMNS), list(SENSITIVITY_COLUMNS))


@pytest.mark.parametrize(
    ("threshold", "criterion", "change"),
    [
        ("systolic", "systolic", {"max_systolic_mmhg": 150}),
        ("diastolic", "diastolic", {"min_diastolic_mmhg": 30}),
        ("mean_min", None, {"mean_mmhg": (45, 200)}),
        ("mean_max", None, {"mean_mmhg": (30, 100)}),
        ("rate_min", None, {"rate_bpm": (30, 200)}),
        ("rate_max", None, {"rate_bpm": (20, 100)}),
        ("pulse_pressure", "pulse_pressure", {"min_pulse_mmhg": 30}),
        ("noise", "noise", {"max_fall_mmhg_per_s": 200}),
        ("systolic_jump", "systolic_jump", {"systolic_jump_mmhg": 10}),
        ("diastolic_jump", "diastolic_jump", {"diastolic_jump_mmhg": 10}),
        ("period_jump", "period_jump", {"period_jump_s": 1 / 3}),
    ],
)
def test_scaling_a_threshold_equals_setting_it(troubled, threshold, criterion, change):
    scale = 1.5 if threshold in ("diastolic", "mean_min", "rate_min", "pulse_pressure") else 0.5
    row = next(r for r in sensitivity_rows(troubled) if (r["threshold"], r["scale"]) == (threshold, scale))
    beats = beat_flags(troubled.read(0, 2000)[0], MeasureSettings(jsqi=replace(JsqiSettings(), **change)))
    assert row["flagged_any"] == beats.abnormal.sum()
    assert row["flagged"] > 0
    if criterion:
        assert row["flagged"] == beats.flags[criterion].sum()


def test_only_the_first_hours_are_read():
    rows = abnormality_rows(waves.record(waves.steady(120, 60)), AbnormalitySettings(max_hours=1 / 60))
    assert rows[0]["beats"] == 59


def test_without_pulses_there_are_no_beats_and_without_a_line_no_rows():
    assert {row["beats"] for row in abnormality_rows(waves.record({"ABP": np.full(5000, 80)}))} == {0}
    assert abnormality_tables(waves.record({"II": np.zeros(5000)})) == ([], [])
