"""Compiled lanes give what their Python bodies say, and local maxima are those of their definition."""

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from workflow_lib.core.lanes import at_least, lanes_of, load, lowest, multiply_add, root, store, total, zeros
from workflow_lib.papers.beats.maxima import local_maxima


def every_operation(table, out):
    first, second = load(table, 1, 5), load(table, 6, 5)
    sums = zeros(5)
    sums += first * second - first / 2 + 1
    store(out, 0, sums)
    store(out, 5, root(abs(first)) / second)
    store(out, 10, multiply_add(at_least(first, 0), 3, lanes_of((1, 2.0, 3, 4, 5))))
    return total(second), lowest(first)


@pytest.mark.parametrize("run", [every_operation, numba.njit(every_operation)], ids=["plain", "compiled"])
def test_values_worked_by_hand(run):
    table = np.array([[0, 4, -16, np.nan], [0, 1, 1, 2], [4, 8, -2, 0]], np.float32)
    out = np.zeros((3, 5), np.float32)
    assert run(table, out) == (13, -16)
    np.testing.assert_array_equal(out, [[3, -23, np.nan, 1, -1.5], [2, 2, np.nan, 0, -0.5], [13, 2, 3, 4, 8]])


@pytest.mark.parametrize("array", [np.zeros(32), np.zeros(64, np.float32)[::2]], ids=["float64", "strided"])
def test_an_array_that_would_be_misread_is_refused(array):
    with pytest.raises(numba.TypingError):
        numba.njit(lambda values: total(load(values, 0, 8)))(array)


@settings(derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([0, 1, 2, 3, np.nan]), max_size=70))
def test_local_maxima_are_those_of_the_definition(values):
    wave = np.array(values, np.float32)
    expected = [n for n in range(1, len(wave) - 1) if wave[n - 1] < wave[n] >= wave[n + 1] and wave[n] >= 2]
    assert list(local_maxima(wave, 1, len(wave) - 1, np.float32(2))) == expected
