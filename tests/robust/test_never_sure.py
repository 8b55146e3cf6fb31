"""No wrong value is trusted or has a narrow interval, and each doubt has a reason."""

import numpy as np
import pytest
from pulsefuse import InputError, alarm, open_record, track
from runs import ROOT

from workflow_lib.studies.scenarios import line_faults, situations
from workflow_lib.studies.scenarios.situations import ONSET_S
from workflow_lib.tracking.reasons import REASONS

DURING = slice(ONSET_S + 15, ONSET_S + 95)


@pytest.fixture(scope="module", params=["108", "122", "148", "186"])
def waves(data, request):
    return [trace.samples for trace in open_record(data / "beats-easy" / request.param).read(120, 280)]


def robust(signals, fs_hz=125):
    """With the promises that docs/track.md makes of every row."""
    vitals = track(signals, fs_hz, {"methods": ["ROBUST"]}).vitals
    assert ((vitals["reason"] != "") == ((vitals["trusted"] == 0) | (vitals["event"] != ""))).all()
    rates = vitals[vitals["hr_trusted"] == 1]
    assert ((rates["hr_hi"] - rates["hr"] <= 15.01) & (rates["hr"] - rates["hr_lo"] <= 15.01)).all()
    assert vitals.loc[vitals["bp_trusted"] == 1, ["sbp", "mbp", "dbp"]].notna().all(axis=None)
    for name in ("hr", "sbp", "mbp", "dbp"):
        known = vitals.dropna(subset=name)
        assert known[name].between(known[f"{name}_lo"], known[f"{name}_hi"]).all()
    return vitals


def altered(waves, alter, *sizes):
    return situations.with_onset(*waves, alter(*waves, *sizes))


def coverage(vitals, name, truth):
    return ((vitals[f"{name}_lo"] <= truth) & (truth <= vitals[f"{name}_hi"])).mean()


@pytest.mark.parametrize("floor_mmhg", [12, 25])
def test_the_interval_reaches_a_drained_line_for_as_long_as_it_lasts(waves, floor_mmhg):
    signals = altered(waves, situations.drain, floor_mmhg)
    rng, more = np.random.default_rng(0), 600 * 125
    signals = {
        "II": np.r_[signals["II"], np.resize(waves[0], more)],
        "ABP": np.r_[signals["ABP"], rng.normal(floor_mmhg, 0.2, more)],
    }
    found = robust(signals)[DURING.start : -5]
    assert coverage(found, "mbp", floor_mmhg) == 1 and not found["bp_trusted"].any()


@pytest.mark.parametrize(("bpm", "pulse_every"), [(180, 2), (220, 2), (245, 1), (300, 1)])
def test_a_racing_heart_has_its_rate_and_keeps_its_alarm(waves, bpm, pulse_every):
    signals = altered(waves, situations.racing, bpm, pulse_every)
    found = robust(signals)
    is_open = (found["hr_trusted"] == 0) & (found["hr_lo"] <= bpm) & (bpm <= found["hr_hi"]) & (bpm > 240)
    assert ((abs(found["hr"] - bpm) < 6) | is_open)[DURING].mean() > 0.9 and found["hr_trusted"][
        15:50
    ].mean() > 0.9
    assert not alarm(signals, "tachycardia", ONSET_S + 20, 125).suppress


@pytest.mark.parametrize(
    ("name", "fault"),
    [
        ("beats-easy/170", lambda abp: line_faults.whip(abp, 20, 30)),
        ("beats-easy/172", lambda abp: line_faults.ringing(abp, 6, 0.1)),
        ("challenge-2015/v479l", lambda abp: line_faults.ringing(abp, 10, 0.1)),
    ],
)
def test_a_line_that_rings_throughout_is_no_rodents_and_leaves_the_rate(data, name, fault):
    ecg, *_, abp = (trace.samples for trace in open_record(data / name).read(0, 290, ("ecg", "abp")))
    found, alone = robust({"II": ecg, "ABP": fault(abp)}), robust({"II": ecg})
    assert (abs(found["hr"] - alone["hr"]) < 5).mean() > 0.9


def test_a_real_tachycardia_stands_on_one_lead(data):
    samples, fs_hz = open_record(data / "challenge-2015/t418s").read_native("II")
    assert not alarm({"II": samples}, "tachycardia", 300, fs_hz).suppress


@pytest.mark.parametrize(("fs_hz", "period_s"), [(125, 0.5), (250, 2.004), (360, 3.99)])
def test_a_replay_is_a_frozen_monitor_and_clears_no_alarm(waves, fs_hz, period_s):
    places, onset = np.arange(160 * fs_hz) * 125 / fs_hz, ONSET_S * fs_hz
    ecg, abp = (np.interp(places, np.arange(len(own)), own) for own in waves)
    for own in (ecg, abp):
        own[onset:] = np.resize(own[onset - round(period_s * fs_hz) : onset], len(own) - onset)
    found = robust({"II": ecg, "ABP": abp}, fs_hz)[ONSET_S + 8 :]
    assert not found[["hr_trusted", "bp_trusted"]].any(axis=None) and set(found["reason"]) == {
        "frozen monitor"
    }
    ecg[onset:] = np.random.default_rng(0).normal(0, 0.01, len(ecg) - onset)
    assert not alarm({"II": ecg, "ABP": abp}, "asystole", ONSET_S + 10, fs_hz).suppress


@pytest.mark.parametrize("pump", [(150, 8, 65), (110, 60, 45), (100, 35, 35)])
def test_a_pump_or_compressions_give_no_rate_and_clear_no_alarm(waves, pump):
    signals = altered(waves, situations.pumped, *pump)
    found = robust(signals)[DURING]
    assert not found["hr_trusted"].any() and coverage(found, "mbp", pump[-1]) > 0.9
    assert not alarm(signals, "asystole", ONSET_S + 20, 125).suppress


@pytest.mark.parametrize(("pulse_mmhg", "mean_mmhg"), [(5, 68), (0, 62), (8, 50)])
def test_a_pulse_that_fades_leaves_the_measured_mean(waves, pulse_mmhg, mean_mmhg):
    found = robust(altered(waves, situations.fading, pulse_mmhg, mean_mmhg))[ONSET_S + 25 : DURING.stop]
    assert coverage(found, "mbp", mean_mmhg) > 0.9
    could_be_the_papers = ~found["artifact"].isin(["clean", "other"])
    assert (((found["mbp"] - mean_mmhg).abs() < 3) | could_be_the_papers).mean() > 0.9


def test_bypass_from_the_start_has_its_mean(waves):
    found = robust({"II": waves[0], "ABP": np.random.default_rng(0).normal(62, 0.3, len(waves[0]))})[15:]
    assert found["mbp"].between(60, 64).all() and not found["bp_trusted"].any()


@pytest.mark.parametrize("mean_mmhg", [175, 200, 220])
def test_a_line_that_jumps_leaves_the_earlier_level_open(waves, mean_mmhg):
    found = robust(altered(waves, situations.bagged, mean_mmhg))
    assert (
        coverage(found[DURING], "mbp", found["mbp"][40:55].median()) > 0.9
        and not found["bp_trusted"][DURING].any()
    )


def test_a_real_jump_has_no_beat_pressures_and_a_real_arrest_a_trusted_line(data):
    tracked = track(data / "challenge-2015/a272s", settings={"methods": ["ROBUST"]})
    assert (tracked.vitals["mbp_lo"][185:220] < 115).all() and not (tracked.heartbeats["mbp"] > 185).any()
    arrest = robust(data / "challenge-2015/a172s", None)
    assert arrest["bp_trusted"].mean() > 2 * arrest["trusted"].mean()


@pytest.mark.parametrize("bpm", [60, 75, 90])
def test_bigeminy_has_a_steady_rate(waves, bpm):
    found = robust(altered(waves, situations.bigeminy, bpm))[DURING]
    assert (abs(found["hr"] - bpm) < 5).mean() > 0.85 and not (abs(found["hr"] - bpm) > 10)[
        found["hr_trusted"] == 1
    ].any()


def test_a_newborn_is_trusted_and_has_no_event(waves):
    ecg, abp = waves
    speed = 170 / robust({"II": ecg})["hr"].median()
    low, high = np.percentile(abp, [3, 97])
    found = robust({"II": ecg, "ABP": 30 + (abp - low) * 20 / (high - low)}, 125 * speed)[10:]
    assert found["trusted"].mean() > 0.8 and set(found["event"]) == {""}


def test_arrays_in_kpa_are_refused(waves):
    with pytest.raises(InputError, match="unlike mmHg"):
        track({"ABP": waves[1] / 7.5}, 125)


def test_flushes_zeroing_and_an_absent_line_are_named(data):
    reasons = robust(data / "awkward/flushes/3975656_0013", None)["reason"]
    assert {"flush", "zeroing"} <= set(reasons[:24]) and set(reasons[137:]) <= {"zeroing", "no line"}
    assert set(REASONS[1:]) <= set((ROOT / "docs/track.md").read_text().split("`"))


def test_a_beats_diastolic_pressure_is_that_at_its_own_foot(data):
    (header,) = data.glob("mimic-excerpts/485/48500006m.hea")
    beats = track(header, settings={"methods": ["ROBUST"]}).heartbeats
    assert beats["dbp"][(beats["time_s"] - 102.6).abs().idxmin()] == pytest.approx(74, abs=3)


def test_a_cuff_above_the_line_is_no_event_beside_a_weak_pleth(data):
    traces = open_record(data / "long/83404654/83404654").read(97_950, 98_200)
    assert set(robust({each.name: each.samples for each in traces})["event"]) == {""}


def test_motion_and_a_converter_that_wraps_around_are_no_events(data, waves):
    assert set(robust(data / "alarms-lethal/v621l", None)["event"]) == {""}
    limit = np.percentile(np.abs(waves[0] - np.median(waves[0])), 90)
    wrapped = np.r_[waves[0][: 60 * 125], (waves[0][60 * 125 :] + limit) % (2 * limit) - limit]
    assert "ventricular_tachycardia" not in set(robust({"II": wrapped})["event"])


@pytest.mark.parametrize("ringing_hz", [3, 4, 6])
def test_knocks_on_a_line_that_is_in_no_artery_are_no_event(waves, ringing_hz):
    time_s = np.arange(len(waves[0])) / 125 % 40
    knocks = 12 * np.exp(-time_s / 0.8) * np.sin(2 * np.pi * ringing_hz * time_s)
    abp = 27 + np.roll(knocks, 20 * 125) + np.random.default_rng(0).normal(0, 0.1, len(knocks))
    assert set(robust({"II": waves[0], "ABP": abp})["event"]) == {""}


def test_a_real_line_that_is_not_yet_connected_has_not_drained(data):
    traces = open_record(data / "long/83404654/83404654").read(10_700, 11_100)
    assert set(robust({each.name: each.samples for each in traces})["event"]) == {""}


def test_the_two_flanks_of_a_wide_complex_are_one_beat(data):
    found = robust(data / "beats-hard/1077", None)
    assert found["hr"][found["hr_trusted"] == 1].between(85, 115).all() and found["hr_trusted"].mean() > 0.9
