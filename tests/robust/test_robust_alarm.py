import numpy as np
import pytest
import waves

from workflow_lib.methods.alarms.judge import judge_alarm

AT_S, SECONDS = 60, 63


def beats(bpm_before, bpm_after, change_s=50):
    return np.r_[
        waves.beat_times(bpm_before, 0.4, change_s), waves.beat_times(bpm_after, change_s + 0.5, SECONDS)
    ]


def judged(alarm_type, **signals):
    return judge_alarm(waves.record(signals), alarm_type, AT_S, "ROBUST")


def noise(scale):
    return np.random.default_rng(0).normal(0, scale, SECONDS * 125)


@pytest.mark.parametrize(("alarm_type", "bpm"), [("bradycardia", 32), ("tachycardia", 165)])
def test_a_true_event_stands_and_a_steady_heart_clears_it(alarm_type, bpm):
    true = judged(alarm_type, **waves.patient(beats(70, bpm), SECONDS))
    assert not true.suppress and true.hr == pytest.approx(bpm, rel=0.05)
    assert judged(alarm_type, **waves.steady(SECONDS)).suppress


@pytest.mark.parametrize("alarm_type", ["bradycardia", "tachycardia"])
def test_a_pleth_alone_clears_a_noisy_ecg_but_noise_or_silence_clears_nothing(alarm_type):
    pleth = waves.steady(SECONDS)["ABP"] / 100
    assert judged(alarm_type, II=noise(0.5), PLETH=pleth).suppress
    for scale in (0, 1):
        verdict = judged(alarm_type, II=noise(scale), PLETH=noise(scale), ABP=80 + noise(20 * scale))
        assert not verdict.suppress and verdict.hr is None


def test_spikes_that_eject_nothing_do_not_clear_a_slow_pulse():
    lead = waves.ecg(beats(70, 70), SECONDS)
    assert not judged("bradycardia", II=lead, V=-lead, ABP=waves.abp(beats(70, 30), SECONDS)).suppress


def test_a_pulse_at_half_the_rate_does_not_clear_a_fast_ecg():
    fast = beats(160, 160)
    assert not judged("tachycardia", II=waves.ecg(fast, SECONDS), ABP=waves.abp(fast[::2], SECONDS)).suppress


def test_a_pause_that_lasts_to_the_alarm_stands():
    assert not judged("bradycardia", **waves.patient(waves.beat_times(70, 0.4, 57), SECONDS)).suppress
