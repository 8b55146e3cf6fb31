import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from scipy import signal, stats

from workflow_lib.core.draws import keyed_rng
from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import FS_HZ
from workflow_lib.papers.corrupt.abp import Plan, apply_artifact, plan_artifact
from workflow_lib.papers.corrupt.models.stream import uniform_at
from workflow_lib.papers.corrupt.settings import ARTIFACTS, ArtifactSettings

TIME_S = np.arange(240 * FS_HZ) / FS_HZ
CLEAN = (90 + 20 * np.sin(2 * np.pi * 1.2 * TIME_S) + 4 * np.sin(2 * np.pi * 13 * TIME_S)).astype(np.float32)
START, LENGTH = 1000, 2500
EPISODE = CLEAN[START : START + LENGTH].astype(float)
each_artifact = pytest.mark.parametrize("noise", ARTIFACTS)


def planned(noise, duty=60, duration_s=240):
    return plan_artifact(noise, getattr(ArtifactSettings(), noise), duration_s, 60, duty, keyed_rng(noise))


def one_episode(noise, **parameters):
    drawn = {name: np.array([float(value)]) for name, value in parameters.items()}
    return apply_artifact(noise, CLEAN, Plan(np.array([START]), np.array([LENGTH]), drawn))[START:][:LENGTH]


def test_sat_max_is_equation_1():
    diastolic = EPISODE[: 2 * FS_HZ].min()
    expected = np.tanh(np.pi * np.arange(LENGTH) / FS_HZ * 0.1) * (205 - diastolic) + diastolic
    np.testing.assert_allclose(one_episode("sat_max", ceiling_mmhg=205, rate_per_s=0.1), expected, atol=1e-4)


def test_sat_min_follows_its_four_parts():
    low, high = EPISODE.min(), EPISODE.max()
    floor, turn = low - 5, (low + high) / 2
    s1, s2, s34, s4 = (np.arange(count) / count for count in (350, 1150, 1000, 500))
    decay = floor + (turn - floor) * (1 - np.tanh(2.7 * s2))
    recovery = floor + (high - floor) * (1 + np.tanh(3 * s34 - 1.5) / np.tanh(1.5)) / 2
    under = floor + 0.7 * (recovery - floor)
    upper = np.r_[np.full(350, high), decay, recovery]
    settling = low + (under[500] - low) * (1 - s4) ** 2
    lower = np.r_[low + (turn - low) * s1**2, floor + 0.9 * (decay - floor), under[:500], settling]
    expected = lower + (upper - lower) * (EPISODE - low) / (high - low)
    np.testing.assert_allclose(
        one_episode("sat_min", undershoot_mmhg=5, recovery_ratio=0.7), expected, atol=1e-4
    )


def test_reduced_pp_is_a_kaiser_low_pass_with_a_falling_gain():
    count, beta = signal.kaiserord(60, 5 / (FS_HZ / 2))
    taps = signal.firwin(count | 1, 7.5, window=("kaiser", beta), fs=FS_HZ)
    smooth = np.convolve(CLEAN, taps, "same")[START : START + LENGTH]
    expected = EPISODE.min() + np.linspace(1, 0.1, LENGTH) * (smooth - EPISODE.min())
    np.testing.assert_allclose(one_episode("reduced_pp", final_gain=0.1), expected, atol=1e-3)


def test_square_alternates_from_high_with_the_seeds_holds():
    holds = [round((0.5 + 4 * uniform_at(7.0, index)) * FS_HZ) for index in range(40)]
    wave = one_episode("square", high_mmhg=200, low_mmhg=0, min_hold_s=0.5, max_hold_s=4.5, seed=7)
    np.testing.assert_array_equal(wave, np.repeat([200, 0] * 20, holds)[:LENGTH])


def test_stream_is_uniform_and_uncorrelated():
    numbers = np.array([uniform_at(2.0**53 - 1, index) for index in range(5000)])
    assert stats.kstest(numbers, "uniform").pvalue > 0.01
    assert abs(np.corrcoef(numbers[1:], numbers[:-1])[0, 1]) < 0.05


def test_high_freq_is_gaussian_brown_noise_in_its_band():
    plan = planned("high_freq", 100, 2400)
    added = apply_artifact("high_freq", np.zeros(2400 * FS_HZ), plan)
    pieces = np.array([added[start : start + 1000] for start in plan.start[plan.length >= 1000]])
    assert pieces.std() == pytest.approx(18, rel=0.03)
    assert abs(stats.kurtosis(pieces.ravel())) < 0.15
    frequency_hz, power = signal.periodogram(pieces, FS_HZ, "hann")
    power = power.mean(axis=0)
    band = (frequency_hz >= 1.5) & (frequency_hz <= 18)
    assert np.polyfit(np.log(frequency_hz[band]), np.log(power[band]), 1)[0] == pytest.approx(-2, abs=0.1)
    assert power[(frequency_hz < 0.9) | (frequency_hz > 19)].sum() < 1e-3 * power.sum()


def test_impulse_is_the_central_lobe():
    lobe = (np.arange(LENGTH) - LENGTH // 2) / (0.2 * LENGTH / 2)
    expected = EPISODE + 60 * np.sinc(lobe) * (np.abs(lobe) < 1)
    np.testing.assert_allclose(one_episode("impulse", height_mmhg=60, lobe_share=0.2), expected, atol=1e-4)


@each_artifact
def test_only_episodes_change_and_gaps_stay(noise):
    plan = planned(noise)
    clean = CLEAN.copy()
    clean[::97] = np.nan
    clean[plan.start[0] - 10 : plan.start[0] + 300] = np.nan
    clean[plan.start[-1] - 300 :] = np.nan
    before = clean.copy()
    corrupted = apply_artifact(noise, clean, plan)
    outside = np.ones(len(clean), bool)
    for start, length in zip(plan.start, plan.length, strict=True):
        outside[start : start + length] = False
    assert corrupted.dtype == np.float32
    assert clean.tobytes() == before.tobytes()
    assert corrupted[outside].tobytes() == clean[outside].tobytes()
    np.testing.assert_array_equal(np.isfinite(corrupted), np.isfinite(clean))
    assert np.nanmax(np.abs(corrupted - clean)) > 20


@each_artifact
@pytest.mark.parametrize("clean", [CLEAN[:60], np.full(60, 80, np.float32)], ids=["pulsatile", "flat"])
def test_tiny_episodes_at_the_edges(noise, clean):
    drawn = {name: np.resize(values, 5) for name, values in planned(noise).parameters.items()}
    corrupted = apply_artifact(
        noise, clean, Plan(np.array([0, 1, 3, 20, 59]), np.array([1, 2, 3, 7, 1]), drawn)
    )
    assert ((corrupted >= 0) & (corrupted <= 210)).all()


@each_artifact
def test_a_stored_plan_reproduces_the_corruption(noise, tmp_path):
    plan = planned(noise)
    pq.write_table(
        pa.table({"start": plan.start, "length": plan.length, **plan.parameters}), tmp_path / "plan"
    )
    table = pq.read_table(tmp_path / "plan")
    columns = {name: np.array(table[name]) for name in table.column_names}
    stored = Plan(columns.pop("start"), columns.pop("length"), columns)
    assert {values.dtype for values in columns.values()} == {np.dtype(np.float64)}
    assert apply_artifact(noise, CLEAN, stored).tobytes() == apply_artifact(noise, CLEAN, plan).tobytes()


@each_artifact
def test_a_signal_without_a_noisy_block_is_copied(noise):
    np.testing.assert_array_equal(apply_artifact(noise, CLEAN, planned(noise, duration_s=60)), CLEAN)


def test_mistakes_are_refused():
    with pytest.raises(ValueError, match="outside the signal"):
        apply_artifact("square", CLEAN[:8000], planned("square"))
    with pytest.raises(InputError, match="sat_max"):
        apply_artifact("triangle", CLEAN, planned("square"))
    with pytest.raises(ValueError, match="values of seed"):
        Plan(np.array([0]), np.array([5]), {"seed": np.empty(0)})
