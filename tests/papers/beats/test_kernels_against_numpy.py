"""Each compiled loop against a plain statement of its definition."""

import numpy as np
import pytest

from workflow_lib.papers.beats.df import envelope_peaks, qrs_envelope
from workflow_lib.papers.beats.features import beat_features, cut_episodes
from workflow_lib.papers.beats.filters import fir
from workflow_lib.papers.beats.lt import length_transform
from workflow_lib.papers.beats.wabp import pressure_slope, slope_sum
from workflow_lib.papers.beats.windows import epoch_medians, heart_rate_bpm, window_medians, window_sums
from workflow_lib.papers.quality.wsqi import longest_run_above


@pytest.fixture(params=range(3))
def rng(request):
    return np.random.default_rng(request.param)


def walk(rng, size=2500):
    return rng.normal(0, 1, size).cumsum().astype(np.float32)


def convolve(signal, taps, ahead):
    return np.convolve(np.pad(signal, (len(taps) - 1 - ahead, ahead), "edge"), taps, "valid")


def median(values):
    values = values[~np.isnan(values)]
    return np.median(values) if len(values) else np.nan


def longest_run(flags):
    return max(map(len, "".join("x" if flag else " " for flag in flags).split(" ")))


@pytest.mark.parametrize("size", [1, 3, 21, 2048, 5000])
@pytest.mark.parametrize("length", [1, 4, 7, 21])
def test_fir(size, length):
    rng = np.random.default_rng(size + length)
    signal, taps, ahead = walk(rng, size), rng.normal(0, 1, length), int(rng.integers(length))
    np.testing.assert_allclose(fir(signal, taps, ahead), convolve(signal, taps, ahead), atol=1e-3)


def test_a_gap_costs_only_the_filters_width():
    signal = np.ones(100, np.float32)
    signal[50] = np.nan
    assert np.flatnonzero(np.isnan(fir(signal, np.ones(5), 2))).tolist() == [48, 49, 50, 51, 52]


def test_slope_sum(rng):
    pressure = walk(rng)
    rises = np.diff(convolve(pressure, np.array([1, 2, 3, 2, 1]) / 9, 2), prepend=0).clip(0)
    expected = convolve(rises, np.ones(16), 0)
    np.testing.assert_allclose(slope_sum(pressure_slope(pressure), 0.128)[20:], expected[20:], atol=1e-3)


def test_length_transform(rng):
    ecg = walk(rng) / 10
    steps = np.diff(convolve(ecg, np.array([1, 2, 1]) / 4, 1), prepend=0)
    expected = convolve(np.sqrt(0.01 + steps**2) - 0.1, np.ones(16), 0)
    np.testing.assert_allclose(length_transform(ecg, 0.128)[20:], expected[20:], atol=1e-4)
    assert not length_transform(np.full(500, 2.0), 0.128).any()


def test_qrs_envelope(rng):
    ecg = walk(rng) / 10
    low = convolve(ecg, np.array([1, 2, 3, 2, 1]) / 9, 2)
    band = low - convolve(low, np.ones(16) / 16, 8)
    expected = convolve(np.abs(1.25 * np.diff(band, append=0)), np.ones(10) / 10, 5)
    np.testing.assert_allclose(qrs_envelope(ecg)[30:-30], expected[29:-31], atol=1e-4)


def test_envelope_peaks_keep_the_larger_of_two_neighbours():
    envelope = np.zeros(200, np.float32)
    envelope[[10, 30, 50, 55, 100, 150, 151]] = 1, 2, 1.5, 1, 0.05, 1, 1
    assert envelope_peaks(envelope, 0.1, 25).tolist() == [30, 55, 150]


def test_episodes_end_at_a_pulse_or_after_two_seconds():
    bounds, is_onset = cut_episodes(np.array([40, 140, 700]), 1000)
    assert bounds.tolist() == [40, 140, 390, 640, 700, 950]
    assert is_onset.tolist() == [True, True, False, False, True, False]


def test_beat_features(rng):
    pressure = (80 + walk(rng)).round(1)
    slope = pressure_slope(pressure)
    bounds = rng.integers(20, 200, 12).cumsum()
    table = np.transpose(beat_features(pressure, slope, bounds))
    for row, start, stop in zip(table, bounds[:-1], bounds[1:], strict=True):
        wave, slopes = pressure[start:stop], slope[start:stop]
        steps = np.diff(wave)
        expected = [
            *(wave.max(), wave.min(), wave.mean()),
            *(125 * max(slopes.max(), 0), 125 * min(slopes.min(), 0), longest_run(slopes > 1e-3) / 125),
            *(pressure[start : start + 40].max(), pressure[max(start - 39, 0) : start + 1].min()),
            *(125 * steps[steps < 0].mean(), (stop - start) / 125),
        ]
        np.testing.assert_allclose(row, expected, rtol=1e-4)


def test_a_beat_with_a_gap_has_no_mean_or_minimum(rng):
    pressure = walk(rng)
    pressure[250] = np.nan
    beats = beat_features(pressure, pressure_slope(pressure), np.array([100, 200, 300, 400]))
    for values in (beats.mean_mmhg, beats.min_mmhg, beats.pd_mmhg):
        assert np.isnan(values).tolist() == [False, True, False]


def test_longest_run_above(rng):
    wave = walk(rng)
    assert longest_run_above(wave, 2.0) == longest_run(wave > 2)


def test_window_medians(rng):
    bounds = rng.choice([30, 90, 125, 250, 1500], 80, p=[0.3, 0.3, 0.25, 0.1, 0.05]).cumsum()
    values = rng.choice([np.nan, *range(12)], 79).astype(np.float32)
    seconds = int(bounds[-1]) // 125 + 8
    expected = [
        median(values[(bounds[:-1] >= (t - 5) * 125) & (bounds[1:] <= (t + 5) * 125)]) for t in range(seconds)
    ]
    np.testing.assert_array_equal(window_medians(bounds, values, seconds), expected)


def test_window_sums(rng):
    values = rng.normal(0, 1, 40)
    np.testing.assert_allclose(window_sums(values), [values[max(t - 5, 0) : t + 5].sum() for t in range(40)])


def test_epoch_medians(rng):
    values = rng.choice([np.nan, *range(5)], 95).astype(np.float32)
    values[20:30] = np.nan
    np.testing.assert_array_equal(epoch_medians(values), [median(row) for row in values[:90].reshape(9, 10)])


def test_no_interval_is_measured_across_a_gap():
    signal, marks = np.zeros(1250, np.float32), np.array([100, 200, 600, 1000])
    assert heart_rate_bpm(marks, signal)[5] == pytest.approx(60 / 3.2)
    signal[300:500] = signal[700:900] = np.nan
    assert heart_rate_bpm(marks, signal)[5] == pytest.approx(75)
