import numpy as np
import pytest

from workflow_lib.core.signals import CuffReadings
from workflow_lib.core.sources import VARIABLES, Measurements, Source, cuff_sources
from workflow_lib.methods.registry import METHODS
from workflow_lib.papers.estimate.fusion import Channel, fuse
from workflow_lib.papers.estimate.kalman import kalman_filter
from workflow_lib.papers.estimate.settings import FusionSettings
from workflow_lib.robust.settings import EstimateSettings

NO_FLOOR = EstimateSettings(fusion=FusionSettings(min_innovation=1e-9))


def channel(values, sqi=1.0, trust=1.0):
    values = np.array(values, np.float32)
    return Channel(values, np.full(len(values), sqi, np.float32), trust)


def source(kind, values, sqi):
    values, sqi = channel(values, sqi)[:2]
    return Source(kind, kind, {**dict.fromkeys((*VARIABLES, "hr_lt"), values), "sqi": sqi})


def run(method, sources, variable, settings=EstimateSettings()):
    estimates = METHODS[method].load()(Measurements(len(sources[0].series["hr"]), tuple(sources)), settings)
    return next(each for each in estimates if each.variable == variable)


@pytest.mark.parametrize(("trust", "expected"), [(1.0, 61.25714), (0.5, 61.10924), (0.0, 61.04762)])
def test_two_channels_by_hand(trust, expected):
    # Innovations of 2 and 4 give the states 61.04762 and 62.09524, and the weights 1/4 and λ²/16.
    fused, _ = fuse([channel([60, 62]), channel([60, 64], trust=trust)])
    assert fused[1] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("count", [2, 3, 5])
def test_equals_the_product_form_of_equation_14(count):
    rng = np.random.default_rng(count)
    channels = [
        channel(rng.normal(80, 10, 200), rng.uniform(0.5, 1, 200), rng.uniform(0.3, 1)) for _ in range(count)
    ]
    states, variances = [], []
    for each in channels:
        state, innovation = kalman_filter(each.values, each.sqi)
        states.append(state[1:])
        variances.append((innovation.astype(float) / (each.trust * each.sqi))[1:] ** 2)
    products = np.array([np.delete(variances, k, axis=0).prod(axis=0) for k in range(count)])
    expected = (products * states).sum(axis=0) / products.sum(axis=0)
    np.testing.assert_allclose(fuse(channels, NO_FLOOR)[0][1:], expected, rtol=1e-5)


def test_without_a_usable_channel_the_value_is_held_and_not_trusted():
    fused, trusted = fuse([channel([9, 70, 200, 200], [0, 1, 0.4, np.nan]), channel([30] * 4, 0.2)])
    np.testing.assert_array_equal(fused, [np.nan, 70, 70, 70])
    assert trusted.tolist() == [False, True, False, False]


@pytest.mark.parametrize("variable", VARIABLES)
def test_one_source_equals_the_kalman_filter(variable):
    rng = np.random.default_rng(1)
    values = np.r_[rng.normal(100, 10, 100), np.full(100, 90), np.full(5, np.nan)]
    line = [source("abp", values, rng.uniform(0, 1, 205))]
    fused, filtered = run("FUSE", line, variable), run("KF", line, variable)
    np.testing.assert_array_equal(fused.values, filtered.values)
    np.testing.assert_array_equal(fused.trusted, filtered.trusted)


def cuff_at(time_s, seconds):
    return cuff_sources(CuffReadings(*np.array([[time_s], [130.0], [100.0], [80.0]])), seconds)


def test_a_cuff_reading_weighs_in_at_its_trust_factor_and_expires():
    sbp = run("FUSE", [source("abp", [120] * 25, 1), *cuff_at(5, 25)], "sbp").values
    assert sbp[5:15] == pytest.approx((120 + 0.64 * 130) / 1.64)
    assert sbp[4] == sbp[15] == 120


def test_a_cuff_stands_in_for_a_bad_line():
    sbp = run("FUSE", [source("abp", [120] * 25, [1] + [0] * 24), *cuff_at(5, 25)], "sbp")
    assert sbp.values[4:].tolist() == [120] + [130] * 20
    assert np.flatnonzero(sbp.trusted).tolist() == [0, *range(5, 15)]


@pytest.mark.parametrize("jitter_bpm", [0, 3])
def test_a_stuck_channel_never_takes_over(jitter_bpm):
    live = np.r_[np.full(60, 70), np.linspace(70, 120, 50), np.full(200, 120)]
    live += np.random.default_rng(2).normal(0, 1, len(live)) * jitter_bpm
    fused, _ = fuse([channel(np.full(len(live), 70)), channel(live)])
    np.testing.assert_allclose(fused[62:], kalman_filter(live, np.ones(len(live)))[0][62:], atol=1e-3)


def test_a_doubtful_channel_does_not_put_out_a_paced_one():
    noisy = np.random.default_rng(3).normal(150, 15, 200)
    fused, _ = fuse([channel([70] * 200), channel(noisy, 0.6)])
    assert (fused <= (70 + kalman_filter(noisy, np.full(200, 0.6))[0]) / 2 + 1e-3).all()


def test_which_lead_each_method_reads():
    leads = [source("ecg", [60, 200, 200], [1, 0.2, 0.6]), source("ecg", [61, 62, 63], 0.9)]
    assert run("FE", leads, "hr").values.tolist() == [60, 200, 200]
    assert run("SH", leads, "hr").values.tolist() == [60, 60, 200]
    assert run("SHM", leads, "hr").values.tolist() == [60, 62, 63]
    assert run("KF", leads, "hr").values[1] == pytest.approx(60 + 2 * 1.1 / (1.1 + np.exp(1 / 0.81 - 1)))
    assert run("KF_NOSQI", leads[:1], "hr").values[1] == pytest.approx(60 + 140 * 11 / 21)
