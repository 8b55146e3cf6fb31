"""The papers' parts, called on arrays."""

import numpy as np
import pandas as pd
import pulsefuse
import pytest
from pulsefuse import InputError
from scipy.signal import resample_poly

from workflow_lib.inputs.records.wfdb.reference import read_reference_beats
from workflow_lib.papers.corrupt.settings import ARTIFACTS
from workflow_lib.papers.measure.analysis import analyse
from workflow_lib.papers.quality.morphogram import judge_morphogram
from workflow_lib.studies.reference_beats import count_matches
from workflow_lib.studies.settings import MorphogramSettings


@pytest.fixture(scope="module")
def real(data):
    """Three minutes at 125 Hz."""
    recording = pulsefuse.open_record(data / "awkward/flushes/3975656_0015").until(180)
    return recording, *(recording.read_native(name)[0] for name in ("II", "V", "ABP"))


def test_the_tables_are_those_of_the_study_and_of_track(real):
    recording, first, second, abp = real
    analysis = analyse(recording.read(0, 180))
    pulses = pulsefuse.abp_beats(pd.Series(abp), 125, [first, second])
    assert pulses["time_s"].tolist() == (analysis.lines[0].pulses.onsets[:-1] / 125).tolist()
    assert pulses.query("time_s < 10")["sai"].all() and not pulses.query("20 < time_s < 100")["sai"].any()
    tracked = pulsefuse.track(recording, settings={"methods": ["FE"]}).pulses[pulses.columns]
    later = [each.query("time_s > 20").reset_index(drop=True) for each in (pulses, tracked)]
    pd.testing.assert_frame_equal(*later)
    quality = pulsefuse.ecg_quality(np.column_stack([first, second]), 125)
    assert quality["ecg_sqi"].tolist() == analysis.leads[0].source.series["sqi"].tolist()
    agreement = quality["bsqi"].where(quality["ssqi"] == 0, quality[["bsqi", "isqi"]].max(axis=1))
    assert quality["ecg_sqi"].to_numpy() == pytest.approx(agreement * np.where(quality["ksqi"], 1, 0.7))


@pytest.mark.parametrize("detector", ["df", "lt"])
def test_the_beats_of_a_real_lead_at_360_hz_with_a_gap(data, detector):
    ecg, fs_hz = pulsefuse.open_record(data / "mitdb/100").until(120).read_native("MLII")
    ecg[50 * 360 : 60 * 360] = np.nan
    true_s = read_reference_beats(data / "mitdb/100.atr")
    true_s = true_s[(true_s < 50) | ((true_s > 60) & (true_s < 120))]
    found_s = pulsefuse.ecg_beats(ecg, fs_hz, detector)
    assert count_matches(found_s, true_s) >= max(len(true_s), len(found_s)) - 2


@pytest.mark.parametrize("kind", ARTIFACTS)
@pytest.mark.parametrize("fs_hz", [100, 500])
def test_an_artifact_is_the_same_at_any_rate_and_leaves_the_rest_alone(real, kind, fs_hz):
    at_125 = real[3][20 * 125 :].astype(float)
    clean = pd.Series(resample_poly(at_125, fs_hz, 125, padtype="line"), name="ABP")
    clean[70 * fs_hz : 73 * fs_hz] = np.nan
    given = clean.copy()
    corrupted, episodes = pulsefuse.add_artifact(given, fs_hz, kind, duty_percent=50, seed=3)
    expected, same_episodes = pulsefuse.add_artifact(at_125, 125, kind, duty_percent=50, seed=3)
    assert given.equals(clean) and episodes.equals(same_episodes) and corrupted.isna().equals(clean.isna())
    assert (episodes["stop_s"] - episodes["start_s"]).sum() == pytest.approx(80)
    time_s = clean.index / fs_hz
    inside = np.any([(time_s >= start) & (time_s < stop) for start, stop, *_ in episodes.to_numpy()], axis=0)
    assert corrupted[~inside].equals(clean[~inside]) and (corrupted - clean).abs().max() > 10
    assert np.nanmedian(np.abs(corrupted[:: fs_hz // 25] - expected[::5])[inside[:: fs_hz // 25]]) < 1
    assert not pulsefuse.add_artifact(at_125, 125, kind, 50, seed=4)[1].equals(episodes)


def test_noise_has_the_ratio_that_was_asked_for(real):
    ecg = real[1].astype(float)
    noise = np.random.default_rng(1).normal(0, 2, 20_000)
    noisy, episodes = pulsefuse.add_ecg_noise(ecg, 125, noise, snr_db=6, block_s=60)
    assert episodes[["start_s", "stop_s"]].to_numpy().tolist() == [[60, 120]]
    added = (noisy - ecg).reshape(3, -1)
    amplitude_mv = np.median(np.ptp(ecg.reshape(-1, 250), axis=1))
    assert 10 * np.log10(amplitude_mv**2 / 8 / added[1].var()) == pytest.approx(6, abs=1.5)
    assert np.ptp(added[[0, 2]], axis=1) == pytest.approx(0, abs=1e-6)


def test_the_filters_by_hand():
    filtered = pulsefuse.kalman(pd.Series([100, 110, 300, np.nan], [3, 4, 7, 9]), [1, 1, 0.4, 1], q=1)
    assert filtered["value"].to_dict() == pytest.approx({3: 100, 4: 106.6667, 7: 106.6667, 9: 106.6667})
    assert filtered["trusted"].tolist() == [True, True, False, False]
    # Innovations of 2 and 4 weigh 4 to 1.
    fused = pulsefuse.fuse(pd.DataFrame({"ecg": [60, 62], "abp": [60, 64]}), q=1)
    assert fused["value"].tolist() == pytest.approx([60, 60 + (4 * 2 + 4) / 5 * 2 / 3])


def test_the_morphogram_and_cardiac_output_of_a_real_line(real):
    recording, first, second, abp = real
    judged = pulsefuse.morphogram(abp, 125, [first, second]).set_index("time_s")
    of_the_study = [
        judge_morphogram(recording.read(0, 180), at_s, MorphogramSettings()) for at_s in judged.index
    ]
    assert judged["reason"].tolist() == [each.reason for each in of_the_study]
    assert (
        len(judged) == 12 and judged["artifact"][15] and not judged["artifact"][30]
    )  # it begins with a flush
    output = pulsefuse.cardiac_output(abp, 125, pd.DataFrame({"time_s": [120], "co_l_min": [5]}))
    pulses = pulsefuse.abp_beats(abp, 125).query("60 <= time_s < 119")
    by_hand = (pulses.eval("(sbp - dbp) / (sbp + dbp) * 60 / period_s")).median()
    assert output["liljestrand"][1] == pytest.approx(by_hand, rel=0.01)
    assert output["liljestrand_l_min"][1] == pytest.approx(5) and output["csai"][0] > output["csai"][1]


@pytest.mark.parametrize(
    "samples", [np.full(2000, np.nan), np.zeros(2000), np.array([80.0]), np.full(9, np.inf)]
)
def test_a_signal_without_beats_gives_empty_tables(samples):
    assert pulsefuse.abp_beats(samples, 100, samples).empty and not len(pulsefuse.ecg_beats(samples, 100))
    assert not (pulsefuse.ecg_quality(samples, 100)["ecg_sqi"] > 0).any()
    assert pulsefuse.cardiac_output(samples, 100).empty
    assert len(pulsefuse.morphogram(samples, 100)) == len(samples) // 1500
    for kind in ARTIFACTS:
        assert len(pulsefuse.add_artifact(samples, 100, kind, 100)[0]) == len(samples)


FLAT = np.full(1000, 80.0)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        ("abp_beats", (FLAT, 0), "fs_hz"),
        ("abp_beats", (FLAT, "125"), "fs_hz must be a number"),
        ("abp_beats", ([], 125), "abp_mmhg: no samples"),
        ("abp_beats", (None, 125), "abp_mmhg"),
        ("abp_beats", (FLAT.reshape(2, -1), 125), "one dimension"),
        ("abp_beats", (FLAT, 125, FLAT[:100]), "start and end together"),
        ("abp_beats", (pd.Series(FLAT).drop(range(100, 300)), 125), "uneven steps"),
        ("ecg_beats", (FLAT, 125, "xqrs"), "df or lt"),
        ("ecg_quality", (["a", "b"], 125), "ecg_mv"),
        ("add_artifact", (FLAT, 125, "flush"), "one of sat_max"),
        ("add_artifact", (FLAT, 125, "square", 101), "duty_percent must be from 0 to 100"),
        ("add_artifact", (FLAT, 125, "square", 50, -1), "seed"),
        ("add_ecg_noise", (FLAT, 125, "hum"), "choose from ma"),
        ("add_ecg_noise", (FLAT, 125), "no QRS complex"),
        ("kalman", ([1, 2], [1]), "1 entries for 2 values"),
        ("kalman", ([1, 2], [1, 100]), "from 0 to 1"),
        ("fuse", ([[1, 2], [1]],), "equally long"),
        ("fuse", ([[1, 2], [1, 2]], [[1, 1]]), "each of the 2 channels"),
        ("morphogram", (FLAT, 125, None, 99), "at_s must be from 0 to 8"),
        ("cardiac_output", (FLAT, 125, {"time_s": [5]}), "co_l_min"),
        ("example", (0,), "minutes"),
        ("ecg_beats", (FLAT, 1), "at least 20 Hz"),
        ("abp_beats", (FLAT, 0.008), "not the time between samples"),
    ],
)
def test_bad_input_is_refused_with_its_cause(function, arguments, message):
    with pytest.raises(InputError, match=message):
        getattr(pulsefuse, function)(*arguments)
