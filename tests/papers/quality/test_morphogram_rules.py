import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from workflow_lib.core.signals import Trace
from workflow_lib.papers.quality.morphogram import judge_morphogram, stays_within
from workflow_lib.studies.settings import MorphogramSettings

RAMP = np.tile(np.linspace(0, 1, 125), 20)


def wave(size, factor=1.0):
    """A sawtooth that spans `size` each second, and `factor` times that in the tenth."""
    samples = size * RAMP
    samples[1250:1375] *= factor
    return samples


def judge(abp, *leads, at_s=18):
    channels = [("abp", abp), *(("ecg", lead) for lead in leads)]
    traces = [Trace(kind, kind, samples.astype(np.float32)) for kind, samples in channels]
    return judge_morphogram(traces, at_s, MorphogramSettings())


@pytest.mark.parametrize(
    ("abp_factor", "ecg_factor", "ecg_ratio", "abp_ratios", "artifact"),
    [
        (1, 1, 0, (0, 0), False),
        (2.6, 1, 0, (1.6, 1.6), False),
        (2.8, 1, 0, (1.8, 1.8), True),
        (3, 1.7, 0.7, (4.1, 2), True),
        (3, 1.9, 0.9, (4.7, 2), False),  # the ECG changed too
        (2, 1.5, 0.5, (2, 1), False),  # both ratios must be high
    ],
)
def test_area_rule(abp_factor, ecg_factor, ecg_ratio, abp_ratios, artifact):
    verdict = judge(wave(40, abp_factor), wave(1, ecg_factor), wave(2))
    assert (verdict.ecg_ratio, *verdict.abp_ratios) == pytest.approx((ecg_ratio, *abp_ratios), abs=1e-5)
    assert verdict.artifact is verdict.area is artifact
    assert verdict.saturation is verdict.overdamping is False


def test_only_the_fifteen_seconds_before_count():
    assert not judge(np.roll(wave(40, 5), 6 * 125), wave(1), wave(2), at_s=16).artifact
    assert not judge(np.roll(wave(40, 5), -8 * 125), wave(1), wave(2), at_s=18).artifact
    assert judge(np.roll(wave(40, 5), -7 * 125), wave(1), wave(2), at_s=18).artifact


@pytest.mark.parametrize(("equal", "fires"), [(15, False), (16, True)])
def test_saturation(equal, fires):
    abp = wave(40)
    abp[1000 : 1000 + equal] = 41
    assert judge(abp, wave(1), wave(2)).saturation is fires


@pytest.mark.parametrize(
    ("samples", "span", "fires"), [(250, 7.9, True), (249, 7.9, False), (250, 8.1, False)]
)
def test_overdamping(samples, span, fires):
    abp = wave(40)
    abp[1000 : 1000 + samples] = 100 + span * RAMP[:samples]
    assert judge(abp, wave(1), wave(2)).overdamping is fires


def test_with_fewer_leads_it_says_what_it_cannot_judge():
    assert judge(wave(40), wave(1)).artifact is False
    unsteady = judge(wave(40, 3), wave(1), np.zeros(2500))
    assert unsteady.artifact is unsteady.ecg_ratio is None
    assert "one usable ECG lead" in unsteady.reason
    blind = judge(wave(40))
    assert (blind.artifact, blind.saturation) == (None, False)
    assert "needs a usable ECG lead" in blind.reason
    assert judge(np.full(2500, 80)).reason == "artifact by the saturation and overdamping rules"


def test_a_dead_lead_is_passed_over_and_missing_pressure_is_not_judged():
    dead = np.full(2500, np.nan)
    assert judge(wave(40, 3), dead, wave(1), wave(2)).area is True
    assert judge(dead, wave(1), wave(2)).reason == "no ABP signal in the window"
    assert judge(wave(40), wave(1), wave(2), at_s=10).artifact is None


@pytest.mark.parametrize("length", [1, 5, 12, 61])
def test_stays_within_equals_a_sliding_range(length):
    rng = np.random.default_rng(length)
    rows = rng.normal(0, 1, (300, 61)).cumsum(axis=1).astype(np.float32)
    rows[rng.random(rows.shape) < 0.01] = np.nan
    spread = 0.1 * length + 0.1
    expected = (np.ptp(sliding_window_view(rows, length, axis=1), axis=2) < spread).any(axis=1)
    assert expected.any()
    np.testing.assert_array_equal(stays_within(rows, length, spread), expected)
