"""The heartbeats of real records. Those with reference beats are all of the tuning half."""

import numpy as np
import pandas as pd
import pytest
import wfdb

from workflow_lib.core.signals import EVERY_KIND
from workflow_lib.inputs.records.open import open_record
from workflow_lib.inputs.records.wfdb.reference import read_reference_beats
from workflow_lib.robust.heart.beats import find_heartbeats
from workflow_lib.studies.reference_beats import count_matches, true_rate_bpm
from workflow_lib.tracking.record import track_config, track_recording

ROBUST = track_config({"methods": ["ROBUST"]})


@pytest.mark.parametrize("name", ["beats-hard/1033", "beats-hard/2639", "beats-hard/1954", "mitdb/105"])
def test_pacing_wide_complexes_and_noise(data, name):
    recording, true_s = open_record(data / name), read_reference_beats(data / f"{name}.atr")
    tracked = track_recording(recording, ROBUST)
    found_s = tracked.heartbeats["time_s"].to_numpy(copy=True)
    assert 2 * count_matches(found_s, true_s) / (len(found_s) + len(true_s)) > 0.99
    wrong_bpm = np.abs(tracked.vitals["hr"] - true_rate_bpm(true_s, recording.duration_s))
    assert (wrong_bpm <= 5).mean() > 0.95 and ((wrong_bpm > 10) & tracked.vitals["hr_trusted"]).mean() < 0.005


@pytest.mark.parametrize(
    ("name", "start_s", "stop_s"), [("f545l", 85, 110), ("f545l", 275, 300), ("a670s", 296, 299.4)]
)
def test_fibrillation_and_pacing_without_capture_have_no_beats(data, name, start_s, stop_s):
    times_s = find_heartbeats(open_record(data / "alarms-lethal" / name).read(0, 300, EVERY_KIND)).times_s
    assert len(times_s) and not ((times_s > start_s) & (times_s < stop_s)).any()


@pytest.mark.parametrize("name", ["beats-hard/2247", "beats-hard/1906", "alarms-lethal/f563l"])
def test_robust_looks_no_more_than_5_s_ahead(data, name):
    recording = open_record(data / name).until(300)
    whole = track_recording(recording, ROBUST).vitals
    columns = [each for each in whole if each.startswith(("hr", "sbp", "mbp", "dbp", "trusted"))]
    for stop_s in (31, 64, 125, 128, 203, 288, 293):
        cut = track_recording(recording.until(stop_s), ROBUST).vitals
        pd.testing.assert_frame_equal(cut[columns][:-5], whole[columns][: stop_s - 5], check_exact=True)


@pytest.mark.parametrize("name", ["beats-hard/1804", "beats-hard/1993", "beats-hard/2247", "mitdb/203"])
def test_chunks_give_the_heartbeats_of_one_piece(data, name):
    whole, cut = (track_recording(open_record(data / name), ROBUST, size) for size in (10**6, 163))
    pd.testing.assert_frame_equal(whole.heartbeats, cut.heartbeats, check_exact=True)
    pd.testing.assert_frame_equal(whole.vitals, cut.vitals, check_exact=True)


def rmssd_ms(times_s, is_normal):
    three_in_a_row = is_normal[:-2] & is_normal[1:-1] & is_normal[2:]
    return 1000 * np.sqrt(np.mean(np.diff(times_s, 2)[three_in_a_row] ** 2))


def test_the_normal_beats_give_the_rate_variability_of_the_experts(data):
    errors = {}
    for name in (100, 105, 108, 113, 118, 119, 208, 228):  # all of ours that are in sinus rhythm
        marks = wfdb.rdann(str(data / f"mitdb/{name}"), "atr")
        symbols = np.array(marks.symbol)
        is_beat = np.isin(symbols, list("NLRAaJSVFejEQ"))
        experts = rmssd_ms(marks.sample[is_beat] / marks.fs, np.isin(symbols[is_beat], list("NLR")))
        beats = track_recording(open_record(data / f"mitdb/{name}"), ROBUST).heartbeats
        errors[name] = abs(rmssd_ms(beats["time_s"].to_numpy(), beats["normal"].to_numpy(bool)) / experts - 1)
    assert errors[100] < 0.1 and np.median(list(errors.values())) < 0.1, errors
