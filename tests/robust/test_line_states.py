"""Each state of an arterial line, and what follows from it: on the real cases, and on real waves altered."""

from functools import cache

import altering
import numpy as np
import pandas as pd
import pytest
from altering import END_S, ONSET_S, TIME_S, noise, replaced
from pulsefuse import Tracker, track

from workflow_lib.core.signals import FS_HZ
from workflow_lib.robust.lines.state_names import REASON_OF_STATE, STATES
from workflow_lib.studies.scenarios import line_faults

WITHIN = slice(ONSET_S + 6, END_S - 3)
VALUES = ["hr", "sbp", "mbp", "dbp"]


def with_states(record, fs_hz=None):
    """ROBUST's rows, each with the first line's state."""
    tracked = track(record, fs_hz, {"methods": ["ROBUST"]})
    rows = tracked.line_states
    if len(rows):
        assert rows["start_s"].tolist() == [0, *rows["stop_s"][:-1]] and set(rows["state"]) <= set(STATES)
        tracked.vitals["state"] = np.repeat(rows["state"].to_numpy(), rows["stop_s"] - rows["start_s"])
        unsound = tracked.vitals.query("state != 'sound' and event == ''")
        assert not unsound["bp_trusted"].any()
        assert unsound["reason"].tolist() == unsound["state"].map(REASON_OF_STATE).tolist()
    return tracked


@pytest.fixture(scope="module")
def case(data):
    return cache(lambda name: with_states(data.parent / "cases" / name))


@pytest.fixture(scope="module", params=["challenge-2015/a810s", "alarms-lethal/v833l"])
def patient(data, request):
    return altering.excerpt(data / request.param, 100)


def line(patient, make):
    """`make` gets the line's own samples between the two times."""
    return replaced(patient, ["ABP"], lambda _: make(patient["ABP"][altering.SPAN].copy()))


@pytest.mark.parametrize(
    ("state", "make"),
    [
        ("absent", lambda abp: abp * np.nan),
        ("open", lambda abp: 1 + noise(0.2)),
        ("flush", lambda abp: 280 + noise(0.2)),
        ("closed", lambda abp: 100 + noise(0.2)),
        ("closed", lambda abp: 250 - (250 - abp[0]) * np.exp(-TIME_S / 12) + noise(0.2)),
        ("pulseless", lambda abp: 18 + (abp[0] - 18) * np.exp(-TIME_S / 2.5) + noise(0.2)),
        ("frozen", lambda abp: np.resize(abp[:200], len(abp))),
        ("damped", lambda abp: line_faults.overdamping(abp, 0.7)),
        ("ringing", lambda abp: line_faults.whip(abp, 12, 30)),
        ("clipped", lambda abp: line_faults.clipping(abp, 0.5)),
        ("noisy", lambda abp: abp + np.convolve(noise(6), np.ones(20), "same")),
    ],
)
def test_each_state_is_named_and_the_line_is_sound_around_it(patient, state, make):
    vitals = with_states(line(patient, make), FS_HZ).vitals
    assert (vitals["state"][WITHIN] == state).mean() >= 0.8
    assert set(vitals["state"][: ONSET_S - 3]) == set(vitals["state"][END_S + 8 :]) == {"sound"}


def test_the_mean_of_a_ringing_line_is_trusted_and_right(patient):
    clean = with_states(patient, FS_HZ).vitals[WITHIN]
    found = with_states(line(patient, lambda abp: line_faults.whip(abp, 12, 30)), FS_HZ).vitals[WITHIN]
    assert found["mbp_trusted"].all() and not found["bp_trusted"].any()
    assert (found["mbp"] - clean["mbp"]).abs().max() < 4


def test_a_stream_has_the_states_of_the_whole_record(patient):
    signals = line(patient, lambda abp: 1 + noise(0.2))
    tracker = Tracker(dict.fromkeys(signals, FS_HZ))
    pushes = [
        {name: own[first : first + 875] for name, own in signals.items()} for first in range(0, 15_000, 875)
    ]
    rows = pd.concat([*(tracker.push(each).line_states for each in pushes), tracker.finish().line_states])
    streamed = np.repeat(rows["state"].to_numpy(), rows["stop_s"] - rows["start_s"])
    assert streamed.tolist() == with_states(signals, FS_HZ).vitals["state"].tolist()


def test_a_flat_pleth_is_no_frozen_monitor(patient):
    toggling = np.resize([0.5, 0.501, 0.5, 0.502], len(TIME_S))
    assert "frozen monitor" not in set(
        with_states(replaced(patient, ["PLETH"], lambda _: toggling), FS_HZ).vitals["reason"]
    )


def test_the_interval_holds_a_line_that_pulses_as_it_collapses(case):
    assert (case("lines/41566").vitals["mbp_lo"][150:206].fillna(0) < 45).all()
    assert (case("lines/41566").vitals["mbp_lo"][172:197].fillna(0) < 30).all()
    assert (case("lines/41566").vitals["state"][161:197] != "closed").mean() > 0.7


def test_a_recorder_that_stops_gives_no_event_and_no_value(case):
    vitals = case("lines/1019").vitals
    assert set(vitals["event"]) == {""} and vitals[VALUES][222:259].isna().all(axis=None)


@pytest.mark.parametrize(
    ("name", "start_s", "stop_s"), [("1019", 119, 131), ("1071", 389, 402), ("b286s", 134, 284)]
)
def test_a_calibration_or_a_stopcock_is_closed_and_leaves_the_earlier_value(case, name, start_s, stop_s):
    vitals = case(f"lines/{name}").vitals
    earlier = vitals[:start_s].query("mbp_trusted == 1")["mbp"].iloc[-1]
    assert set(vitals["state"][start_s:stop_s]) == {"closed"}
    assert (vitals["mbp"][start_s:stop_s] - earlier).abs().max() < 6


def test_nothing_measures_a_line_that_is_flushed_and_then_open(case):
    vitals = case("lines/1071").vitals
    assert set(vitals["state"][227:252]) == {"flush"} and set(vitals["state"][270:360]) == {"open"}
    assert (vitals["mbp_source"][225:380] == "").mean() > 0.95


def test_a_balloon_pump_on_every_second_beat_flips_no_value(case):
    vitals = case("lines/2812").vitals[365:390]
    assert vitals["mbp"].between(94, 100).all() and vitals["mbp_trusted"].all()
    assert (vitals["sbp_lo"] <= 140).all() and (vitals["sbp_hi"] >= 205).all()


def test_a_dicrotic_wave_and_one_after_a_true_rise_are_trusted(case):
    assert (case("lines/f493l").vitals["state"] == "sound").mean() > 0.9
    assert case("lines/v221l").vitals["bp_trusted"][89:186].mean() > 0.8


def test_a_line_that_is_probably_no_systemic_artery_has_a_note_and_no_event_beside_a_pulse(case):
    assert any("no systemic artery" in note for note in case("lines/v182s").notes)
    assert not any("systemic" in note for note in case("lines/v221l").notes)
    assert "no_pulse" not in set(case("lines/v119l").vitals["event"])


def test_pacing_spikes_that_capture_nothing_hide_no_beat(case):
    vitals = case("files/pacing/no_capture").vitals
    assert set(vitals["event"]) == {""} and vitals["hr_trusted"].mean() > 0.8
    assert vitals.query("hr_trusted == 1")["hr"].between(60, 82).all()
