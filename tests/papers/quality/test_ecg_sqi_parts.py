import numpy as np
import pytest
import waves

from workflow_lib.papers.quality.ecg_sqi import agreement, combine, ecg_sqi, kurtosis, spectral_ratio
from workflow_lib.papers.quality.settings import EcgSqiSettings

TIME_S = np.arange(20 * 125) / 125
MARKS = np.arange(20) * 125 + 50
NONE = np.empty(0, np.int64)


def tone(hz, amplitude=1.0):
    return (amplitude * np.sin(2 * np.pi * hz * TIME_S)).astype(np.float32)


def window(signal, second):
    return signal[max(second - 5, 0) * 125 : (second + 5) * 125].astype(float)


@pytest.mark.parametrize(
    ("others", "expected"),
    [
        (MARKS, 1),
        (MARKS + 18, 1),  # 144 ms
        (MARKS + 20, 0),  # 160 ms
        (MARKS[::2], 5 / 10),
        (np.sort(np.r_[MARKS, MARKS[::2] + 60]), 10 / 15),
        (np.sort(np.r_[MARKS - 5, MARKS + 5]), 10 / 20),  # one to one
        (NONE, 0),
    ],
)
def test_agreement_is_matched_over_all_beats(others, expected):
    assert agreement(MARKS, others, 20, 0.15)[10] == pytest.approx(expected)
    assert agreement(others, MARKS, 20, 0.15)[10] == pytest.approx(expected)


def test_an_empty_window_has_no_agreement():
    assert not agreement(NONE, NONE, 20, 0.15).any()


def test_kurtosis_by_hand():
    assert kurtosis(tone(5))[0][10] == pytest.approx(1.5)
    assert kurtosis(np.full(2500, 3, np.float32))[0][10] == 0


@pytest.mark.parametrize("offset_mv", [0, 20])
def test_kurtosis_is_the_fourth_standardised_moment(offset_mv):
    signal = (np.random.default_rng(0).laplace(0, 0.2, 2500) + offset_mv).astype(np.float32)
    signal[700:900] = np.nan
    valid = [part[~np.isnan(part)] for part in (window(signal, second) for second in range(20))]
    peakedness, share = kurtosis(signal)
    np.testing.assert_allclose(peakedness, [np.mean((x - x.mean()) ** 4) / x.var() ** 2 for x in valid], 1e-4)
    assert share[8] == pytest.approx(1 - 200 / 1250)


def test_spectral_ratio_by_hand():
    signal = tone(10, 2) + tone(30, 1) + tone(1, 9) + tone(60, 9)
    assert spectral_ratio(signal, np.array([10]))[0] == pytest.approx(4 / 5, abs=1e-4)


def test_spectral_ratio_is_that_of_the_periodogram():
    signal = np.random.default_rng(1).normal(0, 1, 2500).cumsum().astype(np.float32)
    seconds = np.arange(5, 16)
    power = np.abs(np.fft.rfft([window(signal, second) for second in seconds])) ** 2
    expected = power[:, 50:141].sum(axis=1) / power[:, 50:501].sum(axis=1)
    np.testing.assert_allclose(spectral_ratio(signal, seconds), expected, rtol=1e-4)


def test_the_four_cases_of_equation_7():
    ksqi, ssqi = np.array([[1, 1, 0, 0], [1, 0, 1, 0]], bool)
    assert combine(np.full(4, 0.6), np.full(4, 0.9), ksqi, ssqi, 0.7) == pytest.approx([0.9, 0.6, 0.63, 0.42])
    assert combine(np.full(4, 0.9), np.full(4, 0.6), ksqi, ssqi, 0.7) == pytest.approx([0.9, 0.9, 0.63, 0.63])


@pytest.mark.parametrize(("high_amplitude", "expected"), [(0.7, 0.7), (1.1, 0.35), (0.4, 0.35)])
def test_another_lead_counts_only_with_a_plausible_spectrum(high_amplitude, expected):
    # The ratios are 0.67, 0.45 and 0.86; tones fail kSQI; bSQI is 0.5 and the best iSQI is 1.
    signal = tone(10) + tone(30, high_amplitude)
    assert ecg_sqi(signal, MARKS, MARKS[::2], [NONE, MARKS])[10] == pytest.approx(expected)


def test_a_clean_lead_scores_one_and_a_gap_nothing():
    signal = waves.ecg(MARKS / 125, 20).astype(np.float32)
    assert (ecg_sqi(signal, MARKS, MARKS, []) == 1).all()
    signal[8 * 125 :] = np.nan
    np.testing.assert_array_equal(ecg_sqi(signal, MARKS[:8], MARKS[:8], [])[[6, 10, 14]], [1, 0, np.nan])


@pytest.mark.parametrize(
    ("hz", "printed", "inferred"), [((10, 20), 0.7, 0.7), ((10,), 0.7, 0), ((20,), 0.7, 0)]
)
def test_the_inferred_reading_gives_0_where_kurtosis_and_spectrum_both_fail(hz, printed, inferred):
    """Sines have a low kurtosis. The spectral ratio is 1 at 10 Hz, 0 at 20 Hz, and 0.69 for this mixture."""
    time_s = np.arange(30 * 125) / 125
    ecg = sum(size * np.sin(2 * np.pi * each * time_s) for size, each in zip((1.5, 1), hz, strict=False))
    marks = np.arange(60, len(ecg), 125)
    for reading, expected in (("printed", printed), ("inferred", inferred)):
        index = ecg_sqi(ecg.astype(np.float32), marks, marks, [], EcgSqiSettings(reading=reading))
        assert index[15] == pytest.approx(expected)
