import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from read_helpers import by_name, sine

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records.channels import channel_kind
from workflow_lib.inputs.records.open import open_record
from workflow_lib.inputs.records.recording import recording_from_arrays
from workflow_lib.inputs.records.settings import ReadSettings

RATES_HZ = [50, 100, 124.945, 125, 128, 249.89, 250, 360, 1000]


def at_125_hz(values, fs_hz, name="II"):
    return by_name(recording_from_arrays({name: values}, fs_hz))[name]


def messy(fs_hz, seed, duration_s=40):
    """Noise with a stretch of hum and gaps of all lengths."""
    random = np.random.default_rng(seed)
    values = random.normal(0, 0.05, round(duration_s * fs_hz))
    humming = slice(*sorted(random.integers(0, len(values), 2)))
    values[humming] += sine(60, fs_hz, duration_s)[humming]
    for start in random.integers(0, len(values), 25):
        values[start : start + round(random.choice([0.01, 0.024, 0.04, 0.1, 0.3]) * fs_hz)] = np.nan
    return values


@given(st.sampled_from(RATES_HZ), st.integers(0, 1000), st.sets(st.integers(1, 39), max_size=8))
def test_reading_in_pieces_is_bit_identical(fs_hz, seed, cuts):
    recording = recording_from_arrays({"II": messy(fs_hz, seed), "ABP": messy(fs_hz, seed + 1)}, fs_hz)
    pieces = [recording.read(*span) for span in itertools.pairwise([0, *sorted(cuts), 40])]
    for i, whole in enumerate(recording.read(0, 40)):
        assert whole.samples.dtype == np.float32
        np.testing.assert_array_equal(np.concatenate([piece[i].samples for piece in pieces]), whole.samples)


@pytest.mark.parametrize(
    "name", ["037/03700181", "mixedsignals/mixedsignals", "s25047/s25047-2704-05-04-10-44"]
)
def test_real_records_in_pieces(data, name):
    recording = open_record(data / "awkward" / name)
    stop_s = recording.duration_s
    pieces = [recording.read(at, min(at + 97, stop_s)) for at in range(0, stop_s, 97)]
    for i, whole in enumerate(recording.read(0, stop_s)):
        np.testing.assert_array_equal(np.concatenate([piece[i].samples for piece in pieces]), whole.samples)


@pytest.mark.parametrize("fs_hz", RATES_HZ)
def test_until_sees_nothing_later(fs_hz):
    values = messy(fs_hz, 3)
    changed = np.where(np.arange(len(values)) / fs_hz >= 21, 1000, values)
    one, other = (recording_from_arrays({"II": v}, fs_hz).until(21) for v in (values, changed))
    assert (one.duration_s, one.spans("ecg"), one.until(30).duration_s) == (21, [(0, 21)], 21)
    np.testing.assert_array_equal(one.read(0, 30)[0].samples, other.read(0, 30)[0].samples)
    np.testing.assert_array_equal(one.read_native("II")[0], other.read_native("II")[0])
    assert np.isfinite(
        recording_from_arrays({"II": sine(1, fs_hz, 9)}, fs_hz).until(5).read(0, 5)[0].samples
    ).all()


@pytest.mark.parametrize("fs_hz", RATES_HZ)
def test_resampling_keeps_amplitude_timing_and_flat_lines(fs_hz):
    inner = slice(30, 1220)
    np.testing.assert_allclose(
        at_125_hz(sine(12, fs_hz, 10), fs_hz)[inner], sine(12, 125, 10)[inner], atol=0.01
    )
    assert set(at_125_hz(np.full(round(10 * fs_hz), 87.3), fs_hz, "ABP")[:1240]) == {np.float32(87.3)}


@pytest.mark.parametrize("fs_hz", RATES_HZ)
def test_short_gaps_are_bridged_and_long_ones_do_not_spread(fs_hz):
    values, time_s = 90 + sine(1, fs_hz, 10, 20), np.arange(round(10 * fs_hz)) / fs_hz
    values[100 : 100 + int(0.024 * fs_hz)] = np.nan
    values[(time_s >= 5) & (time_s < 5.2)] = np.nan
    abp = at_125_hz(values, fs_hz, "ABP")[:1240]
    missing = np.flatnonzero(np.isnan(abp))
    assert (missing[0], len(missing)) == pytest.approx((625, 25), abs=1)
    assert np.nanmax(np.abs(abp - 90 - sine(1, 125, 10, 20)[:1240])) < 1.5


def test_the_longest_bridged_gap_is_24_ms():
    values = np.arange(125.0)
    values[10:13] = values[20:24] = np.nan
    expected = np.where(np.isin(np.arange(125), range(20, 24)), np.nan, np.arange(125))
    np.testing.assert_array_equal(at_125_hz(values, 125, "ABP"), expected)


@pytest.mark.parametrize("fs_hz", [100, 125, 128, 250, 360, 1000])
@pytest.mark.parametrize("mains_hz", [49.8, 50, 60, 60.2])
def test_hum_is_removed_up_to_the_edges(fs_hz, mains_hz):
    clean = sine(1.2, fs_hz, 20, 0.5) + sine(14, fs_hz, 20, 0.3)
    clean[round(9 * fs_hz) : round(10 * fs_hz)] = np.nan
    error_mv = at_125_hz(clean + sine(mains_hz, fs_hz, 20, 0.5), fs_hz) - at_125_hz(clean, fs_hz)
    assert np.nanstd(error_mv) < 0.015
    assert np.nanmax(np.abs(error_mv)) < 0.25


@pytest.mark.parametrize(("fs_hz", "harmonic_hz"), [(250, 100), (250, 120), (360, 150), (1000, 120)])
def test_harmonics_of_hum_do_not_alias(fs_hz, harmonic_hz):
    assert np.abs(at_125_hz(sine(harmonic_hz, fs_hz, 4), fs_hz)[20:-20]).max() < 0.005


def test_real_ecg_passes_unchanged_except_where_it_hums(data):
    clean = open_record(data / "awkward/flushes/3975656_0015").read_native("II")[0][: 125 * 100]
    np.testing.assert_array_equal(at_125_hz(clean, 125), clean)
    time_s = np.arange(len(clean)) / 125
    error_mv = at_125_hz(clean + sine(60, 125, 100) * ((time_s > 41) & (time_s < 62)), 125) - clean
    assert not error_mv[(time_s < 35) | (time_s > 69)].any()
    assert error_mv[(time_s > 42) & (time_s < 61)].std() < 0.01


def test_pacing_spikes_are_alike_wherever_they_fall():
    values = np.zeros(9000)
    for beat in range(8):
        values[500 + 1001 * beat] = 10
    beats = at_125_hz(values, 1000)[:1000].reshape(8, 125)
    assert 0.7 < beats.max(axis=1).min() <= beats.max() < 1.2
    assert not beats[:, :50].any()
    assert not beats[:, 75:].any()


def test_arrays_of_several_rates_units_and_lengths():
    signals = {"ECG": np.full(1100, 500), "Resp": [1, 2, 3], "art": np.full(125, 12.0), "V": [np.inf] * 250}
    rates_hz = {"ECG": 500, "Resp": 2, "art": 125, "V": 250}
    recording = recording_from_arrays(signals, rates_hz, units={"ECG": "µV", "art": "kPa"})
    traces = by_name(recording)
    assert (recording.duration_s, recording.other_channels, recording.cuff) == (3, ("Resp",), None)
    np.testing.assert_allclose(traces["ECG"], np.repeat([0.5, np.nan], [275, 100]))
    np.testing.assert_allclose(traces["art"], np.repeat([90.0074, np.nan], [125, 250]), rtol=1e-6)
    assert np.isnan(traces["V"]).all()
    assert [trace.name for trace in recording.read(0, 1, ["abp"])] == ["art"]
    assert recording.read_native("Resp")[1] == 2


def test_masked_samples_are_missing_and_the_callers_array_is_not_touched():
    values = np.ma.masked_equal(np.repeat([80, -1, 80], [50, 25, 50]), -1)
    assert np.isnan(at_125_hz(values, 125, "ABP")).sum() == 25
    humming = sine(50, 125, 8).astype(np.float32)
    at_125_hz(humming, 125)
    np.testing.assert_array_equal(humming, sine(50, 125, 8).astype(np.float32))


@pytest.mark.parametrize(
    ("signals", "fs_hz", "cause"),
    [
        ({}, 125, "no samples"),
        ({"II": ["a"]}, 125, "real numbers"),
        ({"II": np.zeros((3, 3))}, 125, "one dimension"),
        ({"II": [1]}, {"V": 125}, "no sampling rate"),
        ({"II": [1]}, float("nan"), "sampling rate"),
    ],
)
def test_bad_arrays(signals, fs_hz, cause):
    with pytest.raises(InputError, match=cause):
        recording_from_arrays(signals, fs_hz)


NAMES = {
    "abp": "ABP|abp|ART|ART1|Art 2|AOBP|Ao|BP|UAP|FAP|Arterial Pressure|SNUADC/ART|abp_mmhg|ABP (kPa)|A-line",
    "ecg": "I|II|III+|aVF|V|V5|MCL1|MLII|ECG|ecg1|ECG lead II|Lead II|EKG|ECG_II|ecg_mv|II [uV]|ECG V|"
    "raw_ecg",
    "pleth": "PLETH|Pleth|PPG|PLETH L|SpO2 wave",
    None: "PAP|CVP|ICP|LAP|UVP|Pulmonary Arterial Pressure|ABPSys|ABP Mean|ART_MBP|NBP|RESP|SpO2|ECG_HR|EEG|",
}


@pytest.mark.parametrize("kind", NAMES)
def test_channel_names(kind):
    names = NAMES[kind].split("|")
    assert {name: channel_kind(name) for name in names} == dict.fromkeys(names, kind)


def test_units_can_contradict_a_name():
    assert [channel_kind("II", "mmHg"), channel_kind("ABP", "%"), channel_kind("II", "NU")] == [
        None,
        None,
        "ecg",
    ]


def test_overrides_and_duplicates():
    signals = {name: np.full(125, 80.0) for name in ("II", "ii", "ABP", "P1")}

    def kinds(**chosen):
        return [
            (c.name, c.kind) for c in recording_from_arrays(signals, 125, ReadSettings(**chosen)).channels
        ]

    assert kinds() == [("II", "ecg"), ("ii#2", "ecg"), ("ABP", "abp")]
    assert kinds(abp=("p1",), ecg=("II#2",)) == [("ii#2", "ecg"), ("P1", "abp")]
    assert kinds(ecg=("II",)) == [("II", "ecg"), ("ABP", "abp")]
    with pytest.raises(InputError, match=r"read\.abp names P2, but the channels are II, ii#2, ABP, P1"):
        kinds(abp=("P2",))


def test_a_trend_is_no_waveform():
    recording = recording_from_arrays({"ABP": [80, 81]}, 1)
    assert (recording.channels, recording.other_channels) == ((), ("ABP",))
    assert "trend" in recording.notes[0]
