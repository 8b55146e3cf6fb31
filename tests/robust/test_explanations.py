"""What each sensor shows, and the event that explains it: on real waveforms, altered."""

import altering
import numpy as np
import pytest
import wfdb
from altering import (
    END_S,
    ONSET_S,
    TIME_S,
    drained,
    noise,
    pleth_stopped,
    shown,
    stepped,
    still,
    without,
)
from pulsefuse import alarm, open_record, track
from scipy.signal import resample_poly

from workflow_lib.core.signals import FS_HZ

# From 3 s after the onset to 2 s before the end, and from there to 3 s either side.
WITHIN, AROUND = slice(ONSET_S + 3, END_S - 2), slice(ONSET_S - 3, END_S + 3)
P_WAVES = 0.12 * np.exp(-0.5 * ((TIME_S % 0.75 - 0.3) / 0.025) ** 2) + noise(0.005)
SPIKES = 1.5 * (np.arange(len(TIME_S)) % 100 == 50) + noise(0.005)


@pytest.fixture(scope="module", params=["challenge-2015/v312s", "alarms-lethal/v371l"])
def patient(data, request):
    return altering.excerpt(data / request.param, 100)


@pytest.fixture(scope="module")
def waves(data):
    """In mV."""
    fibrillation = open_record(data / "alarms-lethal/f545l").read(140, 170)[0].samples
    motion = resample_poly(wfdb.rdrecord(data / "nstdb/em", sampto=30 * 360).p_signal[:, 0], FS_HZ, 360)
    return {
        "still": noise(0.01),
        "p waves": P_WAVES,
        "spikes": SPIKES,
        "fibrillation": fibrillation,
        "fine fibrillation": 0.35 * fibrillation,
        "motion": 3 * motion,
    }


def robust(signals):
    return track(signals, FS_HZ, {"methods": ["ROBUST"]}).vitals.fillna({"event": ""})


def events(signals):
    return set(robust(signals)["event"]) - {""}


def only_event(vitals):
    (name,) = set(vitals["event"][WITHIN])
    assert set(vitals["event"].drop(vitals.index[AROUND])) == {""}
    return name


@pytest.mark.parametrize(
    ("ecg", "event"),
    [
        ("still", "asystole"),
        ("p waves", "asystole"),
        ("spikes", "asystole"),
        ("fibrillation", "ventricular_fibrillation"),
        ("fine fibrillation", "ventricular_fibrillation"),
    ],
)
def test_an_arrest_is_named_shows_no_normal_rate_and_keeps_every_alarm(patient, waves, ecg, event):
    signals = pleth_stopped(drained(shown(patient, waves[ecg])))
    vitals = robust(signals)
    assert only_event(vitals) == event
    assert not (vitals["hr"][WITHIN] > 0).any() and not vitals["hr_trusted"][WITHIN].any()
    for alarm_type in (event, "tachycardia"):
        assert not alarm(signals, alarm_type, ONSET_S + 4.5, FS_HZ).suppress


@pytest.mark.parametrize(
    ("ecg", "event"), [("still", "asystole"), ("fibrillation", "ventricular_fibrillation")]
)
def test_an_arrest_is_named_from_the_ecg_alone(patient, waves, ecg, event):
    assert only_event(robust(shown(without(patient, "ABP", "PLETH"), waves[ecg]))) == event


@pytest.mark.parametrize(
    ("ecg", "absent"), [("still", "ABP"), ("motion", "PLETH"), ("fibrillation", "PLETH")]
)
def test_a_loose_lead_is_no_event_and_the_pulse_gives_the_rate(patient, waves, ecg, absent):
    signals = shown(without(patient, absent), waves[ecg])
    vitals = robust(signals)
    assert set(vitals["event"]) == {""}
    np.testing.assert_allclose(vitals["hr"][WITHIN], robust(patient)["hr"][WITHIN], atol=5)
    for alarm_type in ("asystole", "ventricular_fibrillation"):
        assert alarm(signals, alarm_type, ONSET_S + 10, FS_HZ).suppress


@pytest.mark.parametrize(
    "level", [noise(0), 2 + noise(0.01), noise(0) + np.nan], ids=["dead", "railed", "absent"]
)
def test_an_ecg_that_is_unplugged_or_saturated_is_no_asystole_but_clears_no_alarm(patient, level):
    signals = shown(without(patient, "ABP", "PLETH"), level)
    assert not events({name: samples[: (ONSET_S + 10) * FS_HZ] for name, samples in signals.items()})
    assert not alarm(signals, "asystole", ONSET_S + 10, FS_HZ).suppress


@pytest.mark.parametrize("level_mmhg", [0, 20, 300, np.nan])
def test_a_line_that_steps_is_no_event(patient, level_mmhg):
    vitals = robust(stepped(without(patient, "PLETH"), level_mmhg))
    assert set(vitals["event"]) == {""} and not vitals["trusted"][WITHIN].any()


def test_a_line_that_drains_beside_a_pulse_is_blocked(patient):
    vitals = robust(drained(patient))
    assert set(vitals["event"]) == {""} and not vitals["trusted"][WITHIN].any()


@pytest.mark.parametrize("silence", [pleth_stopped, lambda signals: without(signals, "PLETH")])
def test_a_line_that_drains_under_a_beating_ecg_is_undecided(patient, silence):
    vitals = robust(silence(drained(patient)))
    assert only_event(vitals) == "no_pulse"
    assert not vitals["trusted"][WITHIN].any() and (vitals["hr_lo"][WITHIN] == 0).all()


def test_an_event_rests_on_nothing_more_than_5_s_later(patient):
    signals = pleth_stopped(drained(still(patient)))
    whole = robust(signals)["event"]
    for stop_s in (ONSET_S + 4, ONSET_S + 8, END_S + 4):
        cut = robust({name: samples[: stop_s * FS_HZ] for name, samples in signals.items()})["event"]
        assert list(cut[: stop_s - 5]) == list(whole[: stop_s - 5])


@pytest.mark.parametrize(
    ("record", "time_s", "event"),
    [
        ("f545l", 100, "ventricular_fibrillation"),
        ("f563l", 297, "ventricular_fibrillation"),
        ("a670s", 298, "asystole"),
        ("a639l", 298, "asystole"),
        ("v131l", 297, "ventricular_tachycardia"),
        ("v294s", 297, ""),
    ],
)
def test_real_events(data, record, time_s, event):
    vitals = robust(altering.excerpt(data / "alarms-lethal" / record, start_s := max(time_s - 117, 0)))
    assert vitals["event"][time_s - start_s] == event
