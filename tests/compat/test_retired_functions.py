"""Released functions that we no longer call still give their results, under the paths that offered them.

The patient is synthetic, so the beats and pressures are known: `waves.steady` beats at 72 bpm from 0.4 s.
"""

from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from waves import FS, abp, beat_times, ecg, patient, record, steady, traces


def released(path):
    return import_module(f"workflow_lib.{path}")


@pytest.fixture(scope="module")
def models():
    return released("recognition.model").load_model(), released("heart.model").load_heart_model()


@pytest.fixture(scope="module")
def analysis():
    signals = steady()
    return released("measure.analysis").analyse(traces({**signals, "PLETH": signals["ABP"] / 50}))


def heartbeats_of(signals, model):
    heard = [released("heart.witness").hear(trace, model) for trace in traces(signals)]
    return released("heart.beats").decide(heard, model)


def standstill():
    """The heart stops at 50 s of 60, and the pressure drains toward 20 mmHg."""
    signals, rng = patient(beat_times(72, 0.4, 50), 60), np.random.default_rng(0)
    signals["ABP"][50 * FS :] -= 50 * (1 - np.exp(-np.arange(10 * FS) / (2 * FS)))
    return {name: samples + rng.normal(0, 0.01, len(samples)) for name, samples in signals.items()}


def test_abnormality_rows_count_the_beats_that_a_threshold_flags():
    study = released("studies.abnormality")
    weak = record({"ABP": abp(beat_times(60, 0.4, 100), 100, pulse=15)})
    flagged = {row["criterion"]: row["flagged"] / row["beats"] for row in study.abnormality_rows(weak)}
    assert flagged["pulse_pressure"] == flagged["any"] == 1 and flagged["systolic"] == 0
    by_limit = {
        r["value"]: r["flagged"] for r in study.sensitivity_rows(weak) if r["threshold"] == "pulse_pressure"
    }
    assert by_limit[10] == 0 and by_limit[20] > 90


def test_chunks_give_each_beat_and_each_second_once(models):
    recording, settings = record(steady(400)), released("measure.settings").MeasureSettings()
    chunks = list(released("measure.chunks").analyse_chunks(recording, 0, 400, settings, chunk_s=150))
    times_s = np.concatenate([chunk.times_s(chunk.analysis.leads[0].df) for chunk in chunks])
    assert len(chunks) == 3 and np.diff(times_s) == pytest.approx(60 / 72, abs=0.02)
    measured = released("tracking.measuring").measure_chunks(recording, settings, *models, chunk_s=150)
    assert [each.measurements.seconds for each in measured] == [150, 150, 100]


def test_the_pieces_of_a_tracked_record_hold_its_rate():
    config = released("config.load").load_config()
    pieces = list(released("tracking.pieces").track_in_pieces(record(steady()), config, []))
    vitals = pd.concat([table for name, table in pieces if name == "vitals"]).query("method == 'ROBUST'")
    assert len(vitals) == 120 and vitals.hr[30:].to_numpy() == pytest.approx(72, abs=1)


def test_the_evidence_gives_the_pressures_and_the_agreed_rate(analysis, models):
    evidence, settings = released("recognition.evidence"), released("estimate.settings").RobustSettings()
    sources = evidence.with_evidence(analysis, models[0])
    assert {source.name for source in sources} >= {"II", "V", "ABP", "PLETH"}
    measurements = released("core.sources").Measurements(120, tuple(sources))
    bpm, trusted, _ = released("estimate.consensus").agreed_rate(measurements, settings)[:, 30:]
    assert bpm == pytest.approx(72, abs=1) and trusted.all()
    observed = released("estimate.observations").observe(measurements, settings)
    peak_mmhg = analysis.lines[0].pulses.trace.samples[30 * FS :].max()
    assert np.nanmedian(observed.values[0]) == pytest.approx(peak_mmhg, abs=1)
    own = evidence.line_evidence(analysis.lines[0].pulses, models[0])
    assert set(own["sbp_intact"][30:110]) == {10} and not own["sbp_shift"][30:110].any()


@pytest.mark.parametrize("clipped", [False, True])
def test_a_clipped_peak_is_not_salvaged(models, clipped):
    pressure = steady()["ABP"]
    samples = np.minimum(pressure, 100) if clipped else pressure
    pulses = released("measure.analysis").analyse(traces({"ABP": samples})).lines[0].pulses
    seen, salvage = (
        released("recognition.evidence").recognise(pulses, models[0]),
        released("recognition.salvage"),
    )
    bounds = pulses.episodes.bounds
    uncut = salvage.uncut_peaks(pulses.trace.samples, bounds, seen.episodes)
    assert not uncut.any()  # no trough has left the recorder's range
    seconds = released("recognition.features").beat_seconds(bounds)
    medians = salvage.intact_medians(
        seen.outputs, seen.wave, seen.impossible, bounds, seconds, seen.episodes, uncut
    )
    assert set(medians[1, 0, 30:110]) == {0 if clipped else 10}  # the tenths of the peaks that are intact


def test_a_line_that_sinks_has_drained_unless_another_channel_pulses_and_its_readings_stand():
    pressure, time_s = steady()["ABP"], np.arange(60 * FS) / FS
    pressure[60 * FS :] = 18 + (pressure[60 * FS] - 18) * np.exp(-time_s / 2.5)
    (line,) = traces({"ABP": pressure})
    witness = released("heart.witness").hear(line, released("heart.model").load_heart_model())
    drained = released("heart.drain").drained_seconds
    assert np.flatnonzero(drained(line, witness, np.empty(0))).tolist() == list(range(60, 120))
    assert not drained(line, witness, np.arange(0.0, 120 * FS, FS)).any()
    wave, pulsing = released("recognition.features").wave_statistics(line.samples), np.arange(120) < 60
    readings = released("recognition.readings").possible_readings(
        wave, 7.0 * ~pulsing, pulsing, pulsing, ~pulsing
    )
    assert np.isnan(readings[:, :60]).all() and set(readings[:, 80:].ravel()) == {18}


def test_the_training_artifacts_alter_the_seconds_that_they_label():
    clean, rng = steady()["ABP"].astype(np.float32), np.random.default_rng(1)
    wave, classes = released("recognition.spoil").spoil(clean, ["square"], rng)
    assert set(classes) == {0, 4} and (wave != clean).reshape(-1, FS).any(axis=1)[classes == 4].all()
    start_s, stop_s = released("recognition.other_faults").lay_other_fault(wave := clean.copy(), 30, rng)
    altered_s = np.flatnonzero(wave != clean) / FS
    assert start_s == 30 <= altered_s.min() < altered_s.max() <= stop_s


def test_the_pleth_gives_its_pulses_and_their_likeness(analysis):
    pleth, trace = released("recognition.pleth"), analysis.pleths[0]
    marks = pleth.pleth_beats(trace.samples)
    # The steepest rise is half way up a pulse that starts 0.2 s after its beat and peaks 0.1 s later.
    assert marks[:100] / FS == pytest.approx(beat_times(72, 0.4, 120)[:100] + 0.25, abs=0.02)
    assert pleth.likeness(pleth.pleth_slope(trace.samples), marks, 20, 37)[1:-1].min() > 0.97
    series = pleth.pleth_source(trace).series
    assert set(series["hr"][20:110]) == {72} and set(series["sqi"][20:110]) == {1}


def test_a_witness_is_credible_if_its_beats_repeat():
    noise = np.random.default_rng(0).normal(0, 0.3, 60 * FS)
    signals = {"II": steady(60)["II"], "V": noise}
    clean, noisy = released("studies.witnesses").witnesses(traces(signals), 40, 50)
    assert clean.times_s == pytest.approx(beat_times(72, 0.4, 50)[48:], abs=0.05)
    assert clean.credibility == 1 and noisy.credibility < 0.2


def test_a_sine_swings_and_a_heart_does_not():
    measure, wanted = released("heart.oscillation").measure_oscillation, np.ones(20, bool)
    sine = measure(0.5 * np.sin(2 * np.pi * 5 * np.arange(20 * FS) / FS), wanted)
    assert sine.frequency_hz[10] == pytest.approx(5, abs=0.1) and sine.fullness[10] == pytest.approx(
        0.9, abs=0.01
    )
    assert sine.swinging[2:18].all() and not measure(steady(20)["II"], wanted).wavering.any()


def test_the_rhythm_finds_a_ventricular_run_and_nothing_else(models):
    ventricular, run_s = released("heart.ventricular"), beat_times(170, 50.4, 57)
    lead = ecg(beat_times(72, 0.4, 50), 60) - 1.5 * ecg(run_s, 60, qrs_s=0.04, t_wave_mv=0)
    heartbeats, leads = heartbeats_of({"II": lead}, models[1]), traces({"II": lead})
    rhythm = ventricular.read_rhythm(heartbeats, leads, 0)
    ends_s = rhythm.times_s[rhythm.run_ends()]
    assert ventricular.could_run(heartbeats, 0) and len(ends_s) and 51 < ends_s.min() < ends_s.max() < 57.5
    assert rhythm.ordinary[0, (rhythm.times_s > 20) & (rhythm.times_s < 50)].all()
    assert not ventricular.could_run(heartbeats_of(steady(60), models[1]), 0)
    examined = ~np.isnan(released("heart.oscillation").oscillations(leads, rhythm, 60).height_mv[0])
    assert examined[51:57].all() and not examined[20:50].any()


def test_a_standstill_is_named_and_its_alarm_stands(models):
    signals = standstill()
    events = released("heart.events").find_events(traces(signals), heartbeats_of(signals, models[1]))
    names = [released("heart.event_names").EVENTS[code] for code in events.codes]
    assert not any(names[:50]) and names[-1] == "asystole"
    judge = released("studies.robust_alarm").judge_robust
    assert not judge(traces(signals), "asystole", 58, 0)[0]
    assert judge(traces(signals), "asystole", 45, 0)[0]


def test_a_scene_shows_the_pause_before_an_alarm():
    scene = released("alarms.scene").Scene(traces(standstill()), 58)
    gap = scene.longest_gap(scene.contractions, 16)
    assert gap == pytest.approx((beat_times(72, 0.4, 50)[-1], 58), abs=0.1)
    assert scene.last_event() == "asystole" and scene.names(scene.contractions, 16) == "II, V and ABP"
    assert not released("alarms.robust").judge_scene(scene, "asystole", 0)[0]
    earlier = released("alarms.scene").Scene(traces(standstill()), 45)
    ((name, slowest_bpm, fastest_bpm),) = earlier.even_pulses(10)
    assert name == "ABP" and 70 < slowest_bpm <= fastest_bpm < 74
    assert earlier.on_time[20:].all() and not earlier.echoed.any() and earlier.has_ecg(10)


def test_a_probe_scores_the_held_pressure_against_the_clean_one(models):
    probes = released("studies.probes")
    flush = [each for each in probes.PROBES if "flush" in each.name][:1]
    errors, _ = probes.probe_rows("segment", traces(steady(300)), models[0], 1, probes=flush)
    rows = {row["method"]: row for row in errors if row["variable"] == "sbp"}
    assert set(errors[0]) == set(probes.ERROR_COLUMNS)
    # The patient is steady, so the pressure that is held through the flush is right.
    assert rows["ROBUST"]["epochs"] > 0 and rows["ROBUST"]["squared_error"] / rows["ROBUST"]["epochs"] < 1


def test_a_seam_hands_its_state_over_with_the_positions_shifted():
    seam, stops = released("core.seam").Seam(1000, {}).of("II"), []

    def advance(state, stop):
        stops.append((state[0], stop))
        state[0] = stop
        return np.array([stop])

    assert seam.run("stage", 2, np.zeros(1), 1, advance, 5000).tolist() == [1000 + 2 * FS, 5000]
    released("core.seam").Seam(None, seam.states).of("II").run("stage", 2, np.zeros(1), 1, advance, 4000)
    assert stops[-1] == (2 * FS, 4000)


def test_the_fuzzy_rules_give_the_papers_values():
    on_time = released("quality.fuzzy").on_time
    assert [on_time(ratio) for ratio in (0.7, 0.85, 1.0, 1.15, 1.3)] == pytest.approx([0, 0.5, 1, 0.5, 0])
    usual = (120.0, 70.0, 600.0, 300.0, 0.8, 0.1, 0.05)
    base = np.array([0, *usual[:5]])
    score = released("quality.wsqi").waveform_score
    assert score(*usual, base) == 1 and score(300.0, *usual[1:], base) == 0


def test_records_are_found_and_a_table_is_written(tmp_path):
    table = pd.DataFrame({"time_s": np.arange(500) / FS, "ABP": steady(4)["ABP"]})
    released("core.csv_export").write_csv(tmp_path / "bed.csv", table)
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "bed.csv"), table, atol=1e-3)
    assert [found.name for found in released("records.discover").find_records(tmp_path)] == ["bed"]
