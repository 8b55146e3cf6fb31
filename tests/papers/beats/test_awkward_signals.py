"""From samples to the fused heart rate, which must be right or untrusted."""

import numpy as np
import pytest
import waves

from workflow_lib.core.sources import Measurements
from workflow_lib.papers.estimate import fuse
from workflow_lib.papers.measure.analysis import analyse
from workflow_lib.robust.settings import EstimateSettings

SECONDS = 90
BEATS_S = waves.beat_times(72, 0.4, SECONDS)


def track(signals, fs=125):
    traces = waves.traces(signals, fs)
    analysis = analyse(traces)
    measurements = Measurements(len(traces[0].samples) // 125, tuple(analysis.sources))
    return analysis, next(e for e in fuse.estimate(measurements, EstimateSettings()) if e.variable == "hr")


def assert_rate(signals, bpm=72, fs=125):
    _, hr = track(signals, fs)
    assert hr.trusted.all()
    np.testing.assert_allclose(hr.values, bpm, rtol=0.02)


@pytest.mark.parametrize("bpm", [32, 72, 180])
@pytest.mark.parametrize("name", ["II", "V", "ABP"])  # V is inverted
def test_each_channel_alone(name, bpm):
    assert_rate({name: waves.steady(SECONDS, bpm)[name]}, bpm)


def test_marks_lie_where_they_should():
    analysis, _ = track(waves.steady(SECONDS))
    np.testing.assert_allclose(analysis.leads[0].df / 125, BEATS_S, atol=0.04)
    np.testing.assert_allclose(analysis.leads[0].lt / 125, BEATS_S - 0.04, atol=0.02)
    np.testing.assert_allclose(analysis.lines[0].pulses.onsets / 125, BEATS_S + 0.2, atol=0.02)


@pytest.mark.parametrize("name", ["II", "ABP"])
@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_one_invalid_sample(name, value):
    signal = waves.steady(SECONDS)[name]
    signal[5000] = value
    assert_rate({name: signal})


@pytest.mark.parametrize("dead", [("II",), ("II", "V"), ("ABP",)])
@pytest.mark.parametrize("value", [np.nan, 0.0])
def test_dead_channels_leave_the_others_to_speak(dead, value):
    assert_rate({**waves.steady(SECONDS), **{name: np.full(SECONDS * 125, value) for name in dead}})


@pytest.mark.parametrize("fs", [125, 360])
@pytest.mark.parametrize(("level", "noise"), [(0, 0), (80, 0), (80, 0.005), (np.nan, 0)])
def test_a_flat_line_has_no_beats_and_is_never_trusted(level, noise, fs):
    hiss = np.random.default_rng(0).normal(0, 1, SECONDS * fs) * noise
    analysis, hr = track({"II": level / 80 + hiss, "ABP": level + 50 * hiss}, fs)
    assert len(analysis.leads[0].df) == len(analysis.leads[0].lt) == len(analysis.lines[0].pulses.onsets) == 0
    assert not any((source.series["sqi"] > 0).any() for source in analysis.sources)
    assert np.isnan(hr.values).all()
    assert not hr.trusted.any()


@pytest.mark.parametrize("bpm", [50, 72, 110])
@pytest.mark.parametrize("t_wave_mv", [1.2, 2.0])
def test_t_waves_taller_than_r(bpm, t_wave_mv):
    lead = waves.ecg(waves.beat_times(bpm, 0.4, SECONDS), SECONDS, t_wave_mv=t_wave_mv)
    _, hr = track({"II": lead, "V": -lead})
    assert hr.trusted.mean() > 0.5
    np.testing.assert_allclose(hr.values[hr.trusted], bpm, rtol=0.02)


@pytest.mark.parametrize("spike_mv", [2, 20])
def test_paced_beats_at_1000_hz(spike_mv):
    assert_rate({"II": waves.ecg(BEATS_S, SECONDS, 1000, spike_mv=spike_mv, qrs_s=0.03)}, fs=1000)


@pytest.mark.parametrize("fs", [125, 1000])
@pytest.mark.parametrize("mains_hz", [50, 60])
def test_mains_hum(fs, mains_hz):
    hum = 0.5 * np.sin(2 * np.pi * mains_hz * np.arange(SECONDS * fs) / fs)
    assert_rate({"II": waves.ecg(BEATS_S, SECONDS, fs) + hum}, fs=fs)


def test_asystole_ends_the_trust_and_a_restart_restores_it():
    signals = waves.patient(BEATS_S[(BEATS_S < 30) | (BEATS_S > 60)], SECONDS)
    rng = np.random.default_rng(0)
    _, hr = track({name: signal + rng.normal(0, 0.01, len(signal)) for name, signal in signals.items()})
    assert not hr.trusted[35:55].any()
    assert hr.trusted[62:].all()
    np.testing.assert_allclose(hr.values[hr.trusted], 72, rtol=0.02)


@pytest.mark.parametrize("seconds", [2, 3, 5, 9])
def test_a_few_seconds(seconds):
    assert_rate(waves.steady(seconds))


def test_one_beat_gives_no_rate():
    assert not track(waves.steady(1))[1].trusted.any()


def test_one_detector_finding_nothing_gives_no_trust():
    analysis, hr = track({"II": 0.11 * waves.steady(SECONDS)["II"]})
    assert (len(analysis.leads[0].df), len(analysis.leads[0].lt)) == (len(BEATS_S), 0)
    assert not hr.trusted.any()


@pytest.mark.parametrize("name", ["II", "ABP"])
@pytest.mark.parametrize("at_s", [2, 30])
def test_one_huge_sample_does_not_blind_the_detectors_for_long(name, at_s):
    signal = waves.steady(SECONDS)[name]
    signal[at_s * 125] = 30_000
    _, hr = track({name: signal})
    assert hr.trusted[at_s + 45 :].all()
    np.testing.assert_allclose(hr.values[at_s + 45 :], 72, rtol=0.02)
