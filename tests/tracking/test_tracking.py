import numpy as np
import pandas as pd
import pytest
import waves

from workflow_lib.compat.retired.files import find_records
from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records.open import open_record
from workflow_lib.tracking.record import track, track_recording
from workflow_lib.tracking.settings import TRACK_METHODS, track_config


def test_arrays_give_a_row_per_second_and_method_with_the_known_values():
    tracked = track(waves.steady(60), 125)
    assert tracked.vitals.groupby("method").size().to_dict() == dict.fromkeys(TRACK_METHODS, 60)
    middle = tracked.vitals[tracked.vitals["time_s"].between(25, 50)]
    np.testing.assert_allclose(middle["hr"], 72, atol=1)
    np.testing.assert_allclose(middle["sbp"], waves.steady(60)["ABP"].max(), atol=1)
    assert middle["trusted"].all()
    assert set(middle.dropna(subset="sbp_lo")["method"]) == {"ROBUST", "SMOOTH"}
    assert set(zip(tracked.beats["channel"], tracked.beats["detector"], strict=True)) == {
        ("ABP", "wabp"),
        *((lead, detector) for lead in ("II", "V") for detector in ("df", "lt")),
    }


@pytest.mark.parametrize("name", ["II", "ABP"])
def test_one_signal_is_enough(name):
    vitals = track({name: waves.steady(60)[name]}, 125).vitals.query("25 <= time_s <= 50")
    np.testing.assert_allclose(vitals["hr"], 72, atol=1)
    assert vitals["trusted"].all()
    assert vitals["sbp"].isna().all() == (name == "II")


@pytest.mark.parametrize("level", [0.0, 80.0, np.nan])
@pytest.mark.parametrize("seconds", [0.3, 3, 60])
def test_a_flat_or_empty_line_has_no_beats_and_is_never_trusted(level, seconds):
    flat = np.full(round(seconds * 125), level)
    tracked = track({"II": flat / 100, "ABP": flat, "PLETH": flat}, 125)
    assert tracked.beats.empty and not tracked.vitals["trusted"].any()
    assert tracked.vitals["hr"].isna().all()


def test_a_very_slow_pulse_keeps_its_systolic_pressure():
    signals = waves.steady(120, bpm=26)
    vitals = track(signals, 125).vitals.query("30 <= time_s <= 100 and method in ('FE', 'ROBUST')")
    np.testing.assert_allclose(vitals["sbp"], signals["ABP"].max(), atol=2)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (({"RESP": np.zeros(500)}, 125), "no ECG, arterial pressure or plethysmogram.*RESP"),
        (({"II": np.zeros(500)},), "sampling rate"),
        (({"II": np.zeros(500)}, 125, {"kalman.qq": 1}), "unknown key kalman.qq"),
    ],
)
def test_bad_calls_say_why(arguments, cause):
    with pytest.raises(InputError, match=cause):
        track(*arguments)


@pytest.mark.parametrize(
    "name", ["awkward/clipped/3000063_0010", "challenge-2015/b330s", "challenge-2015/v479l"]
)
def test_chunks_give_the_tables_of_one_piece(data, name):
    whole, cut = (track_recording(open_record(data / name), track_config(), size) for size in (10**6, 150))
    pd.testing.assert_frame_equal(whole.vitals, cut.vitals, check_exact=True)
    pd.testing.assert_frame_equal(whole.beats, cut.beats, check_exact=True)


def test_every_real_record_is_tracked_with_ordered_pressures(data):
    records = [each for each in find_records(data) if each.name not in ("nstdb/bw", "nstdb/em", "nstdb/ma")]
    assert len(records) > 260
    config = track_config()
    for record in records:
        tracked = track_recording(open_record(record.path), config)
        ours = tracked.vitals[tracked.vitals["method"].isin(["ROBUST", "SMOOTH"])]
        assert not ((ours["dbp"] > ours["mbp"]) | (ours["mbp"] > ours["sbp"])).any(), record.name
        has_flat_leads = record.name.endswith("82284982")
        assert tracked.beats.empty == has_flat_leads, record.name
