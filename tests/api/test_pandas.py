"""An index says when, and a label says which. The calls give the right result or refuse."""

import numpy as np
import pandas as pd
import pulsefuse
import pytest
import waves
from pulsefuse import InputError, Tracker

ROBUST = {"methods": ["ROBUST"]}
SECONDS = np.arange(40 * 125) / 125
INDEXES = {
    "seconds": pd.Index(SECONDS),
    "milliseconds": pd.Index(np.arange(len(SECONDS)) * 8, name="time_ms"),
    "durations": pd.to_timedelta(SECONDS, "s"),
    "clock": pd.date_range("2024-03-01 12:00", periods=len(SECONDS), freq="8ms", tz="Europe/Berlin"),
    "text": pd.date_range("2024-03-01", periods=len(SECONDS), freq="8ms").strftime("%Y-%m-%d %H:%M:%S.%f"),
}
CALLS = {
    "track": lambda frame, fs_hz: pulsefuse.track(dict(frame), fs_hz, ROBUST),
    "track with rates": lambda frame, fs_hz: pulsefuse.track(frame, dict.fromkeys(frame, fs_hz), ROBUST),
    "push": lambda frame, fs_hz: Tracker(dict.fromkeys(frame, fs_hz)).push(frame),
    "abp_beats": lambda frame, fs_hz: pulsefuse.abp_beats(frame["ABP"], fs_hz),
    "ecg_beats": lambda frame, fs_hz: pulsefuse.ecg_beats(frame["II"], fs_hz),
    "ecg_quality": lambda frame, fs_hz: pulsefuse.ecg_quality(frame[["II", "V"]], fs_hz),
    "morphogram": lambda frame, fs_hz: pulsefuse.morphogram(frame["ABP"], fs_hz),
    "cardiac_output": lambda frame, fs_hz: pulsefuse.cardiac_output(frame["ABP"], fs_hz),
    "add_artifact": lambda frame, fs_hz: pulsefuse.add_artifact(frame["ABP"], fs_hz, "square"),
    "add_ecg_noise": lambda frame, fs_hz: pulsefuse.add_ecg_noise(frame["II"], fs_hz),
}


@pytest.fixture(scope="module")
def frame():
    return pd.DataFrame(waves.steady(40))


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("index", INDEXES)
def test_an_index_of_times_must_be_even_and_at_the_rate(frame, call, index):
    timed = frame.set_axis(INDEXES[index])
    CALLS[call](timed, 125)
    with pytest.raises(InputError, match="contradicts a rate of 250 Hz"):
        CALLS[call](timed, 250)
    with pytest.raises(InputError, match="uneven steps"):
        CALLS[call](timed.drop(timed.index[1000:1030]), 125)


def test_dropped_rows_show_in_row_numbers_too_but_a_concatenation_is_no_gap(frame):
    with pytest.raises(InputError, match="uneven steps"):
        pulsefuse.track(frame.drop(range(1000, 1500)), 125)
    with pytest.raises(InputError, match="uneven steps"):
        pulsefuse.abp_beats(frame["ABP"].drop(range(3000, 5000, 4)), 125)
    assert len(pulsefuse.track(pd.concat([frame, frame]), 125, ROBUST).vitals) == 80


@pytest.mark.parametrize("index", INDEXES)
def test_a_push_must_go_on_from_the_last_even_after_loading(frame, index, tmp_path):
    timed, tracker = frame.set_axis(INDEXES[index]), Tracker(dict.fromkeys(frame, 125))
    for start, stop in ((0, 1), (1, 2), (2, 2500)):
        tracker.push(timed.iloc[start:stop])
    tracker.save(tmp_path / "bed.npz")
    tracker = Tracker.load(tmp_path / "bed.npz")
    for start in (3000, 2400):
        with pytest.raises(InputError, match="uneven steps"):
            tracker.push(timed.iloc[start:])
    assert tracker.push(timed.iloc[2500:]).vitals["time_s"].max() == 34


def test_signals_must_begin_together(frame):
    timed = frame.set_axis(INDEXES["clock"])
    with pytest.raises(InputError, match="ABP: by its index it begins 4 s after II"):
        pulsefuse.track({"II": timed["II"].iloc[:-500], "ABP": timed["ABP"].iloc[500:]}, 125)


def test_a_column_of_times_is_no_lead(frame):
    timed = pd.DataFrame({"time": SECONDS, "II": frame["II"]})
    pd.testing.assert_frame_equal(pulsefuse.ecg_quality(timed, 125), pulsefuse.ecg_quality(frame["II"], 125))
    for table in (timed, {"time": SECONDS, "II": frame["II"].to_numpy()}):
        with pytest.raises(InputError, match="contradicts"):
            pulsefuse.ecg_quality(table, 360)


def test_rows_that_share_a_stamp_can_be_pushed_in_any_blocks(frame):
    timed, tracker = frame.set_axis(INDEXES["clock"].floor("s")), Tracker(dict.fromkeys(frame, 125))
    assert sum(len(tracker.push(timed.iloc[at : at + 50]).vitals) for at in range(0, len(timed), 50)) == 35


def test_a_pressure_in_kilopascals_is_refused_unless_it_is_said_to_be_mmhg(frame):
    with pytest.raises(InputError, match="unlike mmHg"):
        pulsefuse.abp_beats(frame["ABP"] / 7.5, 125)
    assert len(pulsefuse.abp_beats(frame["ABP"] / 4, 125, settings={"read.abp_units": "mmHg"})) > 40


def test_values_and_qualities_are_paired_by_their_labels():
    values = pd.DataFrame({"ecg": [80, 80, 160], "pulse": [82, 30, 82]}, [10, 11, 12])
    sqi = pd.DataFrame({"ecg": [1, 1, 0.2], "pulse": [1, 0.1, 1]}, values.index)
    shuffled = sqi.loc[[12, 10, 11], ["pulse", "ecg"]]
    assert pulsefuse.kalman(values["ecg"], shuffled["ecg"])["trusted"].to_dict() == {10: 1, 11: 1, 12: 0}
    assert pulsefuse.fuse(values, shuffled)["value"].tolist() == [81, 80, 82]
    assert pulsefuse.fuse(values, sqi, {"pulse": 1, "ecg": 0})["value"].iloc[0] == 82
    with pytest.raises(InputError, match="sqi: its index lacks"):
        pulsefuse.kalman(values["ecg"], sqi["ecg"].set_axis([11, 12, 13]))
    with pytest.raises(InputError, match="sqi: has no entry for pulse"):
        pulsefuse.fuse(values, sqi.rename(columns={"pulse": "pleth"}))


def test_a_column_of_times_neither_labels_the_rows_nor_shortens_a_channel():
    rows = pd.DataFrame({"time_s": [0, 1, 2, 3], "hr": [80, 200, 80, 80], "sqi": [1, 0, 1, 1]}, [1, 0, 3, 2])
    assert pulsefuse.kalman(rows[["time_s", "hr"]], rows["sqi"])["value"].tolist() == [80] * 4
    with pytest.raises(InputError, match="equally long"):
        pulsefuse.fuse([pd.Series([80, 80]), pd.Series([82] * 4)])
