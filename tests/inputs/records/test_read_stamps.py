"""Stamps that tell when a buffer arrived, in tables and in Vital Recorder's packets."""

import numpy as np
import pytest
from binary_writers import vital_file, vital_samples, vital_track
from read_helpers import by_name
from simulated import ABP, ECG, SECONDS, TIME_S, assert_holds

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records.open import open_record
from workflow_lib.inputs.records.settings import ReadSettings

UNIX_S = 1678881600
ROW = np.arange(len(ABP))


def table(path, times, kept=ROW, form="{:.6f}"):
    path.write_text("time,II,ABP\n" + "".join(f"{form.format(times[i])},{ECG[i]},{ABP[i]}\n" for i in kept))
    return path


def buffered_s(sizes, step_s, jitter_s=0.0):
    """Each buffer is emptied once it is full, a row every `step_s`."""
    rng = np.random.default_rng(0)
    ends = np.cumsum(np.resize(sizes, len(ROW)))
    buffer = np.searchsorted(ends, ROW, side="right")
    arrivals_s = ends / 125 + rng.uniform(0, jitter_s, len(ends))
    return arrivals_s[buffer] + step_s * (ROW - np.r_[0, ends][buffer])


@pytest.mark.parametrize("origin_s", [0, UNIX_S])
@pytest.mark.parametrize(
    ("sizes", "step_s", "jitter_s"),
    [(32, 0.001, 0), (625, 0.005, 0), (125, 0.007, 0), (10, 0.0005, 0.02), ([20, 31, 25, 40], 0.001, 0.01)],
    ids=str,
)
def test_stamps_that_fit_two_rates_are_refused_and_the_rate_cures_it(
    tmp_path, sizes, step_s, jitter_s, origin_s
):
    path = table(tmp_path / "r.csv", origin_s + buffered_s(sizes, step_s, jitter_s))
    with pytest.raises(InputError, match=r"fit two rates.*read\.fs_hz=12[45]"):
        open_record(path)
    np.testing.assert_allclose(by_name(open_record(path, ReadSettings(fs_hz=125)))["ABP"], ABP, rtol=1e-6)


def test_the_other_rate_keeps_the_pauses_as_gaps(tmp_path):
    path = table(tmp_path / "r.csv", TIME_S + 2 * (ROW // 500))
    with pytest.raises(InputError, match=r"gaps, --set read\.fs_hz=125"):
        open_record(path)
    assert open_record(path, ReadSettings(fs_hz=125)).spans("abp")[:2] == [(0, 4), (6, 10)]


@pytest.mark.parametrize(
    "stamps_s",
    [buffered_s(128, 0) + np.array([0, 0, 0.016, 0.032])[ROW // 32 % 4], buffered_s(25, 1e-5)],
    ids=["packets in bursts", "faster than any converter"],
)
def test_stamps_that_can_be_no_sample_times_are_spaced_evenly(tmp_path, stamps_s):
    recording = open_record(table(tmp_path / "r.csv", UNIX_S + stamps_s))
    np.testing.assert_allclose(by_name(recording)["ABP"], ABP, rtol=1e-6)
    assert "in bursts" in recording.notes[0]


@pytest.mark.parametrize("seed", range(12))
def test_rows_that_are_really_missing_stay_gaps(tmp_path, seed):
    rng = np.random.default_rng(seed)
    lost = np.zeros(len(ROW), bool)
    for start in rng.integers(10, 2300, rng.integers(2, 30)) if seed else range(200, 2300, 230):
        lost[start : start + (rng.integers(1, 80) if seed else 60)] = True
    read = open_record(table(tmp_path / "r.csv", TIME_S, ROW[~lost])).read_native("ABP")[0]
    np.testing.assert_allclose(read, np.where(lost, np.nan, ABP), rtol=1e-6)


def waves(late_s=lambda second: 0, lost=slice(0), montypes=(0, 0), names=("ECG_II", "ART")):
    yield vital_track(1, names[0], "mV", 125, montype=montypes[0])
    yield vital_track(2, names[1], "mmHg", 125, montype=montypes[1])
    for second in range(SECONDS):
        rows = ROW[125 * second :][:125]
        yield vital_samples(1, UNIX_S + second, ECG[rows].astype("f4"))
        rows = np.setdiff1d(rows, ROW[lost])
        yield vital_samples(2, UNIX_S + rows[0] / 125 + late_s(second), ABP[rows].astype("f4"))


def vital(tmp_path, *packets, **header):
    (tmp_path / "r.vital").write_bytes(vital_file(packets, **header))
    return open_record(tmp_path / "r.vital")


@pytest.mark.parametrize("samples", [4, 12, 60])
def test_a_short_loss_is_a_gap(tmp_path, samples):
    expected = ABP.copy()
    expected[lost := slice(1250, 1250 + samples)] = np.nan
    np.testing.assert_allclose(
        by_name(vital(tmp_path, *waves(lost=lost)))["Intellivue/ART"], expected, rtol=1e-6
    )


def test_a_late_packet_is_no_gap(tmp_path):
    assert_holds(
        vital(tmp_path, *waves(lambda second: 0.4 * (second == 9))), start="2023-03-15 12:00:00+00:00"
    )


def test_time_counts_from_the_headers_start_with_an_early_cuff_reading(tmp_path):
    cuff = vital_track(3, "NIBP_SBP", "mmHg", 0), vital_samples(3, UNIX_S - 10, np.float32(118))
    recording = vital(tmp_path, *cuff, *waves(), start_s=UNIX_S - 20)
    assert (recording.spans("abp"), list(recording.cuff.time_s)) == ([(20, 40)], [10])
    assert str(recording.start) == "2023-03-15 11:59:40+00:00"


ODD_TRACKS = {
    "far from the rest": [vital_track(3, "CO2", "%", 25), vital_samples(3, 0, np.ones(25, "f4"))],
    "beyond the limits": [vital_track(3, "PCG", "", 44100, 5), vital_samples(3, UNIX_S, np.ones(99, "i2"))],
    "another name, rate": [vital_track(3, "EEG", "uV", 128), vital_track(3, "EEG", "uV", 256)],
    "Damaged packets": [vital_track(3, "EEG", "uV", 128), vital_samples(3, UNIX_S, np.ones(9, "i2"))],
}


@pytest.mark.parametrize("note", ODD_TRACKS)
def test_one_odd_track_costs_no_other(tmp_path, note):
    recording = vital(tmp_path, *ODD_TRACKS[note], *waves(), start_s=UNIX_S)
    assert_holds(recording, start="2023-03-15 12:00:00+00:00")
    assert note in recording.notes[0]


@pytest.mark.parametrize(
    ("name", "montype", "kinds"),
    [("IBP1", 20, []), ("IBP2", 4, ["abp"]), ("Line", 4, ["abp"]), ("PAP", 4, []), ("ART", 20, ["abp"])],
)
def test_montype_tells_what_a_name_does_not(tmp_path, name, montype, kinds):
    recording = vital(tmp_path, *waves(montypes=(1, montype), names=("Wave1", name)))
    assert [channel.kind for channel in recording.channels] == ["ecg", *kinds]


@pytest.mark.parametrize(("packed", "top"), [(False, 255), (True, np.nan)])
def test_a_full_byte_is_a_gap_only_in_a_packed_file(tmp_path, packed, top):
    pleth = vital_track(3, "PLETH", "", 125, 4), vital_samples(3, UNIX_S, np.array([9, 255], "u1"))
    read = vital(tmp_path, *pleth, start_s=UNIX_S, packed=packed).read_native("Intellivue/PLETH")[0]
    np.testing.assert_array_equal(read, [9, top])
