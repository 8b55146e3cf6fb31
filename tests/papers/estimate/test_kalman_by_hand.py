import math

import numpy as np
import pytest

from workflow_lib.papers.estimate.hold import hold
from workflow_lib.papers.estimate.kalman import kalman_filter, measurement_variance
from workflow_lib.papers.estimate.settings import KalmanSettings

NAN = np.nan


@pytest.mark.parametrize(
    ("psi", "r0", "expected"), [(1.0, 1.0, 1), (0.5, 1.0, 20.0855), (0.7, 1.0, 2.83153), (0.5, 2.0, 40.1711)]
)
def test_measurement_variance(psi, r0, expected):
    assert measurement_variance(psi, r0) == pytest.approx(expected, rel=1e-5)


def test_measurement_variance_is_large_but_finite_without_quality():
    assert 1e20 < measurement_variance(0.0, 1.0) == measurement_variance(0.01, 1.0) < math.inf


def test_three_steps():
    # P = 1.1, K = 11/21, x = 105.2381; then P = 0.62381, R = e^3, K = 0.030122, x = 105.2381 + K * 14.7619.
    states, innovations = kalman_filter([100, 110, 120], [1, 1, 0.5])
    assert states == pytest.approx([100, 105.2381, 105.6828], abs=1e-3)
    assert innovations == pytest.approx([0, 10, 14.7619], abs=1e-3)


def test_holds_below_the_gate_while_its_variance_grows():
    # Three steps of Q make P = 1.3, so K = 13/23.
    states, innovations = kalman_filter([50, 100, 0, NAN, 123], [0.4, 1, 0.49, 1, 1])
    np.testing.assert_allclose(states, [NAN, 100, 100, 100, 113])
    np.testing.assert_allclose(innovations, [NAN, 0, NAN, NAN, 23])


@pytest.mark.parametrize(("psi", "gain"), [(1, 0.270), (0.7, 0.171), (0.5, 0.068)])
def test_steady_gain(psi, gain):
    states, _ = kalman_filter([0] * 300 + [1], [psi] * 301)
    assert states[-1] == pytest.approx(gain, abs=5e-4)


def test_agrees_with_the_equations_on_random_input():
    rng = np.random.default_rng(0)
    values, sqi = rng.normal(90, 20, 500), rng.uniform(0, 1, 500)
    sqi[0] = 1
    x, p, expected = values[0], 1.0, [values[0]]
    for z, psi in zip(values[1:], sqi[1:], strict=True):
        p += 0.3
        if psi >= 0.4:
            k = p / (p + 2 * math.exp(psi**-2 - 1))
            x, p = x + k * (z - x), (1 - k) * p
        expected.append(x)
    states, _ = kalman_filter(values, sqi, 0.4, KalmanSettings(q=0.3, r0=2))
    np.testing.assert_allclose(states, expected, rtol=1e-5)


def test_hold_repeats_the_last_usable_value():
    held = hold(np.array([1.0, 2, 3, 4, 5]), np.array([0, 1, 0, 0, 1], bool))
    np.testing.assert_array_equal(held, [NAN, 2, 2, 2, 5])


def test_a_step_for_each_epoch_takes_the_second_whose_window_is_the_epoch():
    values, sqi = np.full(35, 500.0), np.ones(35)
    values[5], values[15], values[25], values[34] = 60, 70, 90, 80
    sqi[25] = 0
    states, innovations = kalman_filter(values, sqi, settings=KalmanSettings(update="epoch"))
    second = 60 + 10 * 1.1 / 2.1
    variance = 1.1 / 2.1 + 0.2  # one Q for the gated epoch, and one for the last
    last = second + (80 - second) * variance / (variance + 1)
    assert states == pytest.approx(np.repeat([60, second, second, last], [10, 10, 10, 5]))
    assert np.isnan(innovations[20:30]).all() and innovations[10:20] == pytest.approx(10)


def test_a_step_for_each_epoch_still_takes_a_lone_cuff_reading():
    values = np.full(30, np.nan)
    values[12] = 90
    states, _ = kalman_filter(values, np.ones(30), settings=KalmanSettings(update="epoch"))
    assert np.isnan(states[:10]).all() and (states[10:] == 90).all()
