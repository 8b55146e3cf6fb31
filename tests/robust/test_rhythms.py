"""Plain synthetic rhythms, drawn by other code than the model's training waves."""

import numpy as np
import pandas as pd
import pytest
import waves

from workflow_lib.core.signals import Trace
from workflow_lib.robust.heart.beats import SAW, find_heartbeats
from workflow_lib.robust.heart.rate import TRUSTED
from workflow_lib.studies.reference_beats import count_matches
from workflow_lib.tracking.record import track

SECONDS = 90
TIME_S = np.arange(SECONDS * 125) / 125
STEADY = waves.beat_times(72, 0.5, SECONDS)
FIBRILLATING = 0.5 + np.cumsum(np.random.default_rng(0).uniform(0.38, 1.1, 110))
KINDS = {"II": "ecg", "V": "ecg", "ABP": "abp", "PLETH": "pleth", "PAP": "pulse"}


def ecg(beats_s, **shape):
    return waves.ecg(beats_s, SECONDS, **shape)


def abp(beats_s, **shape):
    return waves.abp(beats_s, SECONDS, **shape)


def spikes(times_s):
    wave = np.zeros(len(TIME_S))
    at = np.rint(times_s * 125).astype(int)
    wave[at], wave[at + 1] = 2.5, -0.8
    return wave


def heard(**signals):
    rng = np.random.default_rng(1)
    hiss = {
        name: rng.normal(0, 0.003 * np.ptp(np.nan_to_num(wave)), len(wave)) for name, wave in signals.items()
    }
    return find_heartbeats(
        [Trace(name, KINDS[name], (wave + hiss[name]).astype(np.float32)) for name, wave in signals.items()]
    )


def errors(heartbeats, true_s, start_s=4, stop_s=SECONDS - 2):
    """Missed and extra beats. The span's ends are moved to halfway between true beats."""
    true_s = true_s[(true_s > start_s) & (true_s < stop_s)]
    found_s = heartbeats.times_s
    found_s = found_s[(found_s > true_s[0] - 0.16) & (found_s < true_s[-1] + 0.16)]
    matched = count_matches(found_s, true_s)
    return len(true_s) - matched, len(found_s) - matched


def during(start_s, stop_s):
    return (start_s <= TIME_S) & (stop_s > TIME_S)


def outside(beats_s, start_s, stop_s):
    return beats_s[(beats_s < start_s) | (beats_s > stop_s)]


LEADS = {
    "ventricular pacing": lambda: ecg(STEADY, qrs_s=0.03, t_wave_mv=-0.4) + spikes(STEADY - 0.09),
    "pacing of both chambers": lambda: (
        ecg(STEADY, qrs_s=0.03, t_wave_mv=-0.4) + spikes(STEADY - 0.09) + spikes(STEADY - 0.28)
    ),
    "bundle branch block": lambda: ecg(STEADY, qrs_s=0.022) + 0.8 * ecg(STEADY + 0.07, t_wave_mv=-0.6),
    "tall T waves": lambda: ecg(STEADY, t_wave_mv=1.5),
    "low voltage": lambda: 0.08 * ecg(STEADY),
}


@pytest.mark.parametrize("with_pressure", [False, True])
@pytest.mark.parametrize("name", LEADS)
def test_each_odd_complex_is_one_beat(name, with_pressure):
    assert errors(heard(II=LEADS[name](), **({"ABP": abp(STEADY)} if with_pressure else {})), STEADY) == (
        0,
        0,
    )


@pytest.mark.parametrize("bpm", [25, 40, 120, 180])
@pytest.mark.parametrize("name", ["II", "ABP", "PLETH"])
def test_one_channel_is_enough_at_any_rate(name, bpm):
    beats_s = waves.beat_times(bpm, 0.5, SECONDS)
    wave = ecg(beats_s) if name == "II" else abp(beats_s, delay_s=0.2 if name == "ABP" else 0.35)
    heartbeats = heard(**{name: wave})
    assert errors(heartbeats, beats_s) == (0, 0)
    np.testing.assert_allclose(heartbeats.rate_series()["hr"][10:-10], bpm, rtol=0.02)


def test_fibrillating_atria():
    lead = ecg(FIBRILLATING) + 0.08 * np.sin(2 * np.pi * 6 * TIME_S)
    assert errors(heard(II=lead, ABP=abp(FIBRILLATING)), FIBRILLATING) == (0, 0)


def test_bigeminy_counts_the_beats_that_leave_no_pulse():
    usual_s = waves.beat_times(40, 0.5, SECONDS)
    lead = ecg(usual_s) - 1.4 * ecg(usual_s + 0.5, qrs_s=0.03, t_wave_mv=-0.4)
    heartbeats = heard(II=lead, ABP=abp(usual_s))
    assert errors(heartbeats, np.sort(np.r_[usual_s, usual_s + 0.5])) == (0, 0)
    assert (heartbeats.seen[:, 1] >= SAW).mean() == pytest.approx(0.5, abs=0.03)


ARRESTS = {
    "asystole": lambda: 0,
    "pacing without capture": lambda: spikes(STEADY - 0.09),
    "fibrillation": lambda: (
        during(40, 60)
        * (0.4 + 0.15 * np.sin(1.3 * TIME_S))
        * np.sin(2 * np.pi * 5.2 * TIME_S + 2 * np.sin(2.1 * TIME_S) + np.sin(5 * TIME_S))
    ),
}


@pytest.mark.parametrize("with_pressure", [False, True])
@pytest.mark.parametrize("name", ARRESTS)
def test_an_arrest_has_no_beats_and_no_trusted_rate(name, with_pressure):
    beats_s = outside(STEADY, 40, 60)
    heartbeats = heard(II=ecg(beats_s) + ARRESTS[name](), **({"ABP": abp(beats_s)} if with_pressure else {}))
    assert errors(heartbeats, beats_s) == (0, 0)
    assert (heartbeats.rate_series()["hr_grade"][41:59] != TRUSTED).all()


def test_a_pause_is_not_filled_in():
    beats_s = np.delete(STEADY, [30, 60, 61])
    assert errors(heard(II=ecg(beats_s), ABP=abp(beats_s)), beats_s) == (0, 0)


@pytest.mark.parametrize("name", ["II", "ABP", "PLETH", "PAP"])
@pytest.mark.parametrize("noise", ["flat", "white", "brown", "hum"])
def test_noise_has_no_beats(name, noise):
    white = np.random.default_rng(2).standard_normal(len(TIME_S))
    wave = {
        "flat": 0 * white,
        "white": white,
        "brown": white.cumsum() / 10,
        "hum": np.sin(100 * np.pi * TIME_S),
    }
    heartbeats = heard(**{name: 0.2 * wave[noise] if name == "II" else 80 + 8 * wave[noise]})
    assert len(heartbeats.times_s) == 0
    assert np.isnan(heartbeats.rate_series()["hr"]).all()


@pytest.mark.parametrize(("name", "delay_s"), [("ABP", 0.1), ("ABP", 0.45), ("PLETH", 0.9), ("PAP", 0.15)])
def test_a_pulse_stands_in_for_a_dead_lead_at_the_delay_that_it_has_learnt(name, delay_s):
    lead = np.where(during(40, 65), np.nan, ecg(FIBRILLATING))
    heartbeats = heard(II=lead, **{name: abp(FIBRILLATING, delay_s=delay_s)})
    assert errors(heartbeats, FIBRILLATING, 20) == (0, 0)
    seen = heartbeats.seen[(heartbeats.times_s > 41) & (heartbeats.times_s < 64)]
    assert not seen[:, 0].any() and (seen[:, 1] >= SAW).all()


def test_channels_may_take_turns():
    lead, line, pleth = ecg(STEADY), abp(STEADY), abp(STEADY, delay_s=0.4)
    lead[during(20, 60)], line[during(40, 80)], pleth[during(61, 90)] = 0, 0, np.nan
    missed, extra = errors(heard(II=lead, ABP=line, PLETH=pleth), STEADY)
    assert missed == 0 and extra <= 1  # a step to zero has one edge that rises


def test_a_lead_that_is_tapped_is_outvoted():
    rng = np.random.default_rng(3)
    taps_s = rng.uniform(30, 60, 70)
    taps = sum(
        rng.normal(0, 1) * np.exp(-0.5 * ((TIME_S - each) / rng.uniform(0.01, 0.05)) ** 2) for each in taps_s
    )
    assert sum(errors(heard(II=ecg(STEADY) + taps, V=-ecg(STEADY), ABP=abp(STEADY)), STEADY)) <= 2


def test_a_pleth_that_keeps_its_own_time_is_outvoted():
    shaken_s = np.r_[STEADY[STEADY < 30], waves.beat_times(110, 30.3, SECONDS)]
    heartbeats = heard(II=ecg(STEADY), ABP=abp(STEADY), PLETH=abp(shaken_s, delay_s=0.4))
    assert errors(heartbeats, STEADY) == (0, 0)


@pytest.mark.parametrize(
    ("name", "in_doubt_s"),
    [
        ("07_tall_t_waves", []),
        ("08_low_voltage", []),
        # The finger moves from 11.3 to 13.8 s: the wave meets both rails, and two pulses are lost. No other
        # channel tells whether the heart beat then, and a rate rests on the beats of the 5 s before it too.
        ("18_pleth_only", range(11, 19)),
    ],
)
def test_users_files_of_one_channel(data, name, in_doubt_s):
    if not (path := data.parent / "inputs" / f"{name}.csv").exists():
        pytest.skip(f"no {path}")
    vitals = track(path, settings={"methods": ["ROBUST"]}).vitals[5:-5]
    np.testing.assert_allclose(vitals["hr"], 60, atol=1.5)
    assert vitals["hr_trusted"].drop(in_doubt_s).all()


def test_the_table_names_the_witnesses_and_gives_each_beats_pressures():
    signals = {
        "II": ecg(STEADY),
        "ABP": abp(STEADY),
        "PAP": abp(STEADY, diastolic=10, pulse=18, delay_s=0.12),
    }
    signals["ABP"][during(50, 90)] = np.nan
    table = track(pd.DataFrame(signals), 125, {"methods": ["ROBUST"]}).heartbeats
    early, late = table.query("25 < time_s < 42"), table.query("52 < time_s < 88")
    assert set(early["channels"]) == {"II; ABP; PAP"} and set(late["channels"]) == {"II; PAP"}
    np.testing.assert_allclose(early["sbp"], np.nanmax(signals["ABP"]), atol=1)
    assert late["sbp"].isna().all() and (late["confidence"] > 0.9).all()
