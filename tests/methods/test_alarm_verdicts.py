import json

import numpy as np
import pytest
import waves

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records.open import open_record
from workflow_lib.inputs.user_tables.labels import challenge_alarm
from workflow_lib.methods.alarms.judge import ALARM_COLUMNS, alarm_rows, judge_alarm
from workflow_lib.methods.alarms.settings import ALARM_METHODS, AlarmSettings
from workflow_lib.papers.alarm_rates import extreme_rate_bpm

PUBLISHED = ALARM_METHODS[:5]


def verdicts(signals, alarm_type, at_s=100, methods=PUBLISHED):
    rows = alarm_rows(waves.record(signals), [{"time_s": at_s, "type": alarm_type, "true": None}], methods)
    return {row["method"]: row for row in rows}


def suppressing(*arguments):
    return {method for method, row in verdicts(*arguments).items() if row["suppress"]}


def changing_to(bpm):
    return waves.patient(np.r_[waves.beat_times(72, 0.4, 85), waves.beat_times(bpm, 85.4, 120)], 120)


def test_extreme_rates_by_hand():
    marks = np.cumsum([10, 50, 60, 70, 80, 100, 125, 150, 200])
    signal = np.zeros(20 * 125, np.float32)
    assert extreme_rate_bpm(marks, signal, False, 2500)[6] == pytest.approx(7500 / 65)
    slowest = extreme_rate_bpm(marks, signal, True, 2500)
    assert slowest[7] == pytest.approx(7500 / 137.5)
    assert slowest[8] == pytest.approx(7500 / 175)  # 280 samples without a beat are now the longest interval
    assert slowest[19] == pytest.approx(7500 / 1655)
    assert extreme_rate_bpm(marks, signal, True, 1000)[19] == slowest[7]


@pytest.mark.parametrize("alarm_type", ["bradycardia", "tachycardia"])
@pytest.mark.parametrize("at_s", [100, 100.37, 120])
def test_a_normal_rhythm_is_a_false_alarm(alarm_type, at_s):
    for row in verdicts(waves.steady(), alarm_type, at_s).values():
        assert row["suppress"]
        assert row["hr"] == pytest.approx(72, abs=1)


@pytest.mark.parametrize(
    ("alarm_type", "bpm"),
    [("bradycardia", 33), ("bradycardia", 43), ("tachycardia", 138), ("tachycardia", 165)],
)
def test_an_alarm_stands_beyond_the_limit_and_within_the_margin(alarm_type, bpm):
    assert not suppressing(changing_to(bpm), alarm_type)


def test_an_arrest_is_never_suppressed():
    assert not suppressing(waves.patient(waves.beat_times(72, 0.4, 88), 120), "bradycardia")


def test_the_limit_is_a_setting():
    settings = AlarmSettings(bradycardia_bpm=70)
    assert not judge_alarm(waves.record(waves.steady()), "bradycardia", 100, "FUSE", settings).suppress


def test_a_steady_pulse_refutes_a_noisy_ecg():
    signals = waves.steady()
    for name in ("II", "V"):
        signals[name][80 * 125 :] += np.random.default_rng(0).normal(0, 1, 40 * 125)
    assert suppressing(signals, "tachycardia") == {"FUSE", "ABP", "SH", "SH_NOSQI"}


def test_poor_quality_lets_the_alarm_stand():
    pressure = waves.steady()["ABP"]
    pressure[80 * 125 :] += 80
    rows = verdicts({"ABP": pressure}, "tachycardia")
    assert [method for method, row in rows.items() if row["suppress"]] == ["SH_NOSQI"]
    assert "quality" in rows["FUSE"]["reason"]
    assert rows["FUSE"]["hr"] is None
    assert rows["ECG"]["reason"] == "no ECG signal before the alarm"


@pytest.mark.parametrize("alarm_type", ["bradycardia", "tachycardia"])
@pytest.mark.parametrize("value", [np.nan, 0.0])
def test_an_alarm_stands_once_the_signals_are_gone(alarm_type, value):
    signals = waves.steady()
    for samples in signals.values():
        samples[70 * 125 :] = value
    assert not suppressing(signals, alarm_type)


@pytest.mark.parametrize("at_s", [0, 4.5, 10])
def test_an_alarm_stands_without_enough_history(at_s):
    assert not suppressing(waves.steady(), "tachycardia", at_s)


@pytest.mark.parametrize("at_s", [400, 400.6])
def test_only_300_s_before_and_3_s_after_have_any_effect(at_s):
    fs, rng = 360, np.random.default_rng(0)
    beats_s = rng.uniform(0.6, 1.0, 600).cumsum()
    signals = {"II": waves.ecg(beats_s, 430, fs), "ABP": waves.abp(beats_s, 430, fs)}
    alarms = [{"time_s": at_s, "type": kind} for kind in ("bradycardia", "tachycardia")]
    before = alarm_rows(waves.record(signals, fs), alarms, PUBLISHED)
    time_s = np.arange(430 * fs) / fs
    hidden = (time_s < at_s - 300) | (time_s > at_s + 3)
    for samples in signals.values():
        samples[hidden] = rng.normal(0, 1000, hidden.sum())
    assert alarm_rows(waves.record(signals, fs), alarms, PUBLISHED) == before
    assert all(row["suppress"] for row in before)


@pytest.mark.parametrize("at_s", [-1, 120.5, np.nan, np.inf])
def test_an_alarm_outside_the_record_is_refused(at_s):
    with pytest.raises(InputError, match="outside the record"):
        judge_alarm(waves.record(waves.steady()), "bradycardia", at_s)


def test_unknown_names_are_refused():
    recording = waves.record(waves.steady())
    with pytest.raises(InputError, match="unknown alarm type 'apnoea'"):
        judge_alarm(recording, "apnoea", 100)
    with pytest.raises(InputError, match="use ROBUST for asystole"):
        judge_alarm(recording, "asystole", 100)
    with pytest.raises(InputError, match="MAGIC"):
        judge_alarm(recording, "bradycardia", 100, "MAGIC")


def test_the_challenge_alarms(data):
    rows = []
    for header in sorted((data / "challenge-2015").glob("[bt]*.hea")):
        recording = open_record(header)
        rows += alarm_rows(recording, [challenge_alarm(recording.comments)], PUBLISHED)
    assert len(rows) == 94 * len(PUBLISHED)
    assert all(list(row) == list(ALARM_COLUMNS) for row in json.loads(json.dumps(rows, allow_nan=False)))
    suppressed = [row for row in rows if row["suppress"]]
    assert all(row["has_abp"] for row in suppressed if row["method"] not in ("FUSE", "ECG"))
    fused = [row["true_alarm"] for row in suppressed if row["method"] == "FUSE"]
    # The three true ones are abrupt bradycardias that the published filter follows too slowly.
    assert fused.count(False) >= 14
    assert fused.count(True) <= 3
