import numpy as np
import pytest
import waves
from workflow_lib.quality.fuzzy import on_time
from workflow_lib.quality.wsqi import waveform_score

from workflow_lib.papers.measure.analysis import analyse
from workflow_lib.papers.quality import fuzzy

RISING, FALLING = [0, 0, 0.125, 0.5, 0.875, 1, 1], [1, 1, 0.875, 0.5, 0.125, 0, 0]


@pytest.mark.parametrize(
    ("membership", "low", "high", "expected"),
    [
        (fuzzy.amplitude_too_large, 20, 60, RISING),
        (fuzzy.amplitude_too_small, 0, 20, FALLING),
        (fuzzy.slope_too_steep, 1, 3, RISING),
        (fuzzy.rises_too_long, 0.2, 0.5, RISING),
        (fuzzy.stays_high_too_long, 0.4, 0.8, RISING),
        (fuzzy.pulse_pressure_down, 0.5, 0.9, FALLING),
        (fuzzy.diastolic_up, 0.8, 1.1, RISING),
        (fuzzy.premature, 0.75, 0.95, FALLING),
        (on_time, 0.75, 0.95, RISING),
        (on_time, 1.05, 1.25, FALLING),
        (fuzzy.delay_matches, 0.4, 0.9, RISING),
        (fuzzy.delay_matches, 1.1, 1.6, FALLING),
    ],
)
def test_membership_at_each_quarter(membership, low, high, expected):
    shares = (-0.1, 0, 0.25, 0.5, 0.75, 1, 1.1)
    assert [membership(low + share * (high - low)) for share in shares] == pytest.approx(expected)


NORMAL = {"sbp": 120, "dbp": 70, "rise": 600, "fall": -200, "period": 0.8, "rise_s": 0.1, "high_s": 0.1}


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({}, 1),
        ({"sbp": 160}, 0.5),
        ({"rise": 1200}, 0.5),
        ({"sbp": 100}, 2 / 9),  # PPD = 0.875, DBPI = 7/9
        ({"sbp": 100, "period": 0.6}, 1),  # a premature pulse may be small
        ({"fall": -500}, 0.125),
        ({"dbp": 5}, 0.125),
        ({"rise_s": 0.35}, 0.5),
        ({"high_s": 0.5}, 0.875),
        ({"sbp": 160, "high_s": 0.7}, 0.125),  # the worst fault counts
    ],
)
def test_worked_scores(change, expected):
    base = np.array([0, 120, 70, 600, -200, 0.8])
    assert waveform_score(*map(float, {**NORMAL, **change}.values()), base) == pytest.approx(expected)


def scores(qrs_s, pulses_s, seconds=90, ecg=None):
    """wSQI by the whole second in which each episode ends; one beat a second keeps that unique."""
    signals = {"ABP": waves.abp(pulses_s, seconds)}
    if qrs_s is not None or ecg is not None:
        signals["II"] = waves.ecg(qrs_s, seconds) if ecg is None else ecg
    line = analyse(waves.traces(signals)).lines[0]
    return dict(zip(line.pulses.episodes.bounds[1:] // 125, line.wsqi, strict=True))


BEATS_S = np.arange(90) + 0.4


def moved(beat, by_s):
    return np.where(np.arange(90) == beat, BEATS_S + by_s, BEATS_S)


@pytest.mark.parametrize(("late_s", "good"), [(0.04, True), (0.12, False), (-0.12, False)])
def test_the_ecg_step_zeroes_a_pulse_at_the_wrong_delay(late_s, good):
    judged = scores(BEATS_S, moved(60, late_s))
    assert judged[60] > 0.9 if good else judged[60] == 0
    assert min(judged[59], judged[62]) > 0.9


def test_the_ecg_step_excuses_the_pulse_of_a_premature_beat():
    assert scores(moved(60, -0.3), moved(60, -0.18))[60] > 0.9


def test_the_ecg_step_needs_a_good_ecg():
    noise = np.random.default_rng(0).normal(0, 0.3, 90 * 125)
    assert scores(None, moved(60, 0.12))[60] > 0.9
    assert scores(None, moved(60, 0.12), ecg=noise)[60] > 0.9


def test_pulseless_episodes_score_zero_every_two_seconds():
    judged = scores(None, BEATS_S[:40], seconds=50)
    assert {second: score for second, score in judged.items() if second > 39} == dict.fromkeys(
        range(41, 50, 2), 0
    )


def test_a_flagged_beat_is_penalised_by_equation_5():
    line = analyse(waves.traces({"ABP": waves.abp(BEATS_S, 90, pulse=15)})).lines[0]
    assert line.wsqi.min() > 0.95
    np.testing.assert_allclose(line.psi, 0.7 * line.wsqi)


def test_a_lasting_step_is_learnt_after_a_minute():
    pressure = waves.steady(200)["ABP"]
    pressure[60 * 125 :] += 60
    psi = analyse(waves.traces({"ABP": pressure})).lines[0].source.series["sqi"]
    assert psi[65:115].max() < 0.5
    assert psi[130:].min() > 0.9
