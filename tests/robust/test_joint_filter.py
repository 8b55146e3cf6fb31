"""The joint filter and smoother against plain linear algebra, and the promises of ROBUST and SMOOTH."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from workflow_lib.core.sources import PRESSURES, Measurements, Source
from workflow_lib.robust.estimate import joint, robust, smooth
from workflow_lib.robust.estimate.observations import Observations
from workflow_lib.robust.settings import EstimateSettings

SETTINGS = EstimateSettings()


def line(values, intact=10, name="ABP", hr=70):
    """`values` has rows of sbp, mbp and dbp; `intact` is in tenths."""
    values = np.asarray(values, np.float32)
    intact = np.broadcast_to(np.float32(intact), values.shape)
    series = {
        "hr": np.full_like(values[0], hr),
        "sqi": intact[0] / 10,
        "artifact": np.float32(intact[0] < 10),
    }
    for variable, own, tenths in zip(PRESSURES, values, intact, strict=True):
        series |= {variable: own, f"{variable}_shift": 0 * own, f"{variable}_intact": tenths}
    return Source(name, "abp", series)


def swinging(seconds=300):
    wave = 4 * np.sin(np.arange(seconds) / 9)
    return np.array([120 + 1.5 * wave, 85 + wave, 65 + 0.8 * wave])


def estimated(method, *sources):
    found = method.estimate(Measurements(len(next(iter(sources[0].series.values()))), sources), SETTINGS)
    return {each.variable: each for each in found}


def test_the_filter_and_smoother_are_gaussian_conditioning():
    """With nothing learnt and no robust step, each is the conditional distribution of one big Gaussian."""
    seconds, rng = 30, np.random.default_rng(0)
    dynamics = joint.Dynamics(outlier=1e9, jump=1e9, own_share=0.0)
    values = (joint.USUAL[:, None] + rng.normal(0, 4, (4, seconds))).astype(np.float32)
    shares = rng.choice([0, 0.3, 0.8], (4, seconds)).astype(np.float32)
    variances = rng.uniform(0, 2, (4, seconds)).astype(np.float32)
    moments, *kept = joint.run_filter(
        Observations(values, shares, variances, shares > 0), joint.ALL, dynamics, True
    )

    def scaled(sd, off_diagonal):
        return np.outer(sd, sd) * np.where(np.eye(4), 1, off_diagonal * joint.USUAL_CORRELATION)

    steps, t = scaled(joint.USUAL_STEP, dynamics.together), np.arange(1, seconds + 1)
    fade = np.exp(-1 / dynamics.swing_s)
    from_start = fade ** np.add.outer(t, t)
    prior = np.kron(scaled(joint.USUAL_SD, 0.8), np.ones((seconds, seconds)))
    prior += np.kron(dynamics.level_per_s * steps, np.minimum.outer(t, t))
    prior += np.kron(dynamics.swing * steps, fade ** np.abs(np.subtract.outer(t, t)) - from_start)
    prior += np.kron(dynamics.swing * np.diag(joint.USUAL_STEP**2), from_start)
    partial = dynamics.partial * joint.USUAL_STEP[:, None] ** 2 * (1 / np.maximum(shares, 0.1) - 1)
    noise, mean = (variances + partial + dynamics.noise).ravel(), np.repeat(joint.USUAL, seconds)

    def given_up_to(last):
        used = ((shares > 0) & (np.arange(seconds) <= last)).ravel()
        gain = prior[:, used] @ np.linalg.inv(prior[np.ix_(used, used)] + np.diag(noise[used]))
        both = [mean + gain @ (values.ravel() - mean)[used], np.diag(prior - gain @ prior[used])]
        return np.reshape(both, (2, 4, seconds))

    for last in (0, 7, 29):
        np.testing.assert_allclose(moments[..., last], given_up_to(last)[..., last], rtol=1e-4)
    joint.run_smoother(joint.ALL, moments, *kept, dynamics.swing_s)
    np.testing.assert_allclose(moments, given_up_to(seconds), rtol=2e-3)


@pytest.mark.parametrize("method", [robust, smooth])
@given(seed=st.integers(0, 10**6), seconds=st.integers(1, 80))
def test_pressures_stay_ordered_and_inside_their_intervals_whatever_is_measured(method, seed, seconds):
    rng = np.random.default_rng(seed)
    values = np.where(rng.random((3, seconds)) < 0.2, np.nan, rng.uniform(-50, 400, (3, seconds)))
    found = estimated(method, line(values, rng.choice([0, 2, 10], (3, seconds))))
    sbp, mbp, dbp = (found[name].values for name in PRESSURES)
    assert not ((dbp > mbp) | (mbp > sbp)).any()
    for each in found.values():
        known = ~np.isnan(each.values)
        assert ((each.low <= each.values) & (each.values < each.high))[known].all()
        assert not each.trusted[~known].any()


def test_intervals_widen_through_a_gap_and_smooths_narrow_toward_its_end():
    intact = np.full((3, 300), 10)
    intact[:, 100:200] = 0
    ahead, both = (estimated(method, line(swinging(), intact))["mbp"] for method in (robust, smooth))
    widths = [each.high - each.low for each in (ahead, both)]
    assert (np.diff(widths[0][99:200]) > 0).all()
    assert widths[1][199] < widths[1][150] < widths[0][150]
    assert not ahead.trusted[100:200].any() and ahead.trusted[201:].all()
    np.testing.assert_allclose(ahead.values[201:], swinging()[1, 201:], atol=0.2)


def test_an_intact_diastolic_pressure_carries_the_others():
    values, intact = swinging(), np.full((3, 300), 10)
    values[:, 220:] -= np.linspace(0, 1, 80) * [[30], [20], [16]]
    intact[:2, 200:] = 0
    assert estimated(robust, line(values, intact))["mbp"].values[-1] == pytest.approx(values[1, -1], abs=5)


def test_a_gap_after_a_fall_does_not_return_to_the_old_level():
    values, intact = swinging(), np.full((3, 300), 10)
    values -= 40 * np.clip((np.arange(300) - 100) / 30, 0, 1)
    intact[:, 132:] = 0
    assert estimated(robust, line(values, intact))["mbp"].values[-1] < 85 - 25


def test_a_second_line_stands_in_less_its_offset_and_a_cuff_pulls_a_stale_value():
    intact = np.full((3, 300), 10)
    intact[:, 150:] = 0
    first = line(swinging(), intact)
    found = estimated(robust, first, line(swinging() + 12, name="ART"))["sbp"]
    np.testing.assert_allclose(found.values[150:], swinging()[0, 150:], atol=1.5)
    assert found.trusted[150:].all()
    readings = {name: np.where(np.arange(300) == 290, np.float32(60), np.nan) for name in PRESSURES}
    pulled = estimated(robust, first, Source("cuff", "cuff", readings))["mbp"]
    assert pulled.values[290] < pulled.values[289] - 1 and not pulled.trusted[290]
