import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy import signal, stats

from workflow_lib.core.draws import keyed_rng
from workflow_lib.core.signals import FS_HZ
from workflow_lib.inputs.records.open import open_record
from workflow_lib.inputs.simulate.incidents import KINDS, SLOT_S
from workflow_lib.inputs.simulate.patient import simulate_patient
from workflow_lib.inputs.simulate.settings import SimulateSettings
from workflow_lib.inputs.simulate.timeline import clean_runs, draw_incidents
from workflow_lib.inputs.simulate.write import write_patient
from workflow_lib.papers.measure.analysis import analyse


@pytest.fixture(scope="module")
def cohort():
    return [simulate_patient(index, SimulateSettings(), 1) for index in range(4)]


def longest(runs):
    return max(runs, key=lambda run: run[1] - run[0])


def stretch(patient, channel, start_s, stop_s):
    return patient.traces[channel].samples[start_s * FS_HZ : stop_s * FS_HZ]


@given(st.integers(4500, 24 * 3600), st.floats(0, 0.5), st.integers(0, 999))
@example(4500, 0.5, 0)
@example(10800, 0.5, 0)
def test_from_75_minutes_there_is_always_a_long_clean_run(duration_s, dirty_share, seed):
    incidents = draw_incidents(duration_s, dirty_share, keyed_rng(seed))
    runs = clean_runs(incidents, duration_s)
    start_s, stop_s = longest(runs)
    assert stop_s - start_s >= 65 * 60
    assert sum(stop - start for start, stop in runs) == duration_s - SLOT_S * len(incidents)
    assert all(30 <= incident.onset_s < incident.alarm_s < duration_s - 30 for incident in incidents)


@pytest.mark.parametrize("hours", [0.01, 0.03, 0.1, 0.5])
def test_short_records_are_mostly_clean(hours):
    for index in range(5):
        patient = simulate_patient(index, SimulateSettings(hours=hours), 0)
        seconds = round(hours * 3600)
        assert {(len(trace.samples), trace.samples.dtype) for trace in patient.traces} == {
            (seconds * FS_HZ, np.dtype(np.float32))
        }
        assert np.isfinite(patient.truth.vitals()).all()
        assert sum(stop - start for start, stop in patient.clean_runs) > 0.6 * seconds
        assert len(patient.cuff.time_s) >= 1


def test_patients_differ_and_are_plausible(cohort):
    hr, sbp, mbp, dbp = np.array([np.median(patient.truth.vitals(), axis=0) for patient in cohort]).T
    assert np.ptp(hr) > 10 and np.ptp(mbp) > 10
    assert ((sbp - dbp > 30) & (sbp - dbp < 90) & (dbp < mbp) & (mbp < (sbp + dbp) / 2)).all()
    assert all(3 < np.median(patient.truth.co_l_min) < 8 for patient in cohort)


def test_truth_is_what_a_plain_reading_of_the_clean_waveforms_gives(cohort):
    for patient in cohort:
        start_s, stop_s = longest(patient.clean_runs)
        for second in range(start_s + 10, stop_s - 10, 197):
            ecg, abp = (stretch(patient, channel, second - 5, second + 5) for channel in (0, 2))
            r_peaks, _ = signal.find_peaks(ecg, height=0.55, distance=30)
            peaks, _ = signal.find_peaks(abp, prominence=15)
            pulses = np.split(abp, peaks)[1:-1]
            read = (
                60 * FS_HZ / np.median(np.diff(r_peaks)),
                np.median(abp[peaks]),
                np.median([pulse.mean() for pulse in pulses]),
                np.median([pulse.min() for pulse in pulses]),
            )
            np.testing.assert_allclose(patient.truth.vitals()[second], read, atol=2.5)


def test_clean_runs_hold_ectopy_and_fast_changes_but_nothing_extreme(cohort):
    for patient in cohort:
        start_s, stop_s = longest(patient.clean_runs)
        vitals = patient.truth.vitals()[start_s:stop_s]
        assert vitals[:, 0].min() > 45 and vitals[:, 0].max() < 135
        assert np.abs(vitals[60:] - vitals[:-60])[:, [0, 2]].max() > 14
        beats_s = patient.truth.beat_time_s
        intervals_s = np.diff(beats_s[(beats_s > start_s) & (beats_s < stop_s)])
        assert 1 <= (intervals_s[1:] < 0.75 * intervals_s[:-1]).sum() < 120
        for lead in (0, 1):
            epochs = stretch(patient, lead, start_s, start_s + 3600).reshape(-1, 10 * FS_HZ)
            assert stats.kurtosis(epochs, axis=1, fisher=False).min() > 5


def test_quality_indices_keep_the_long_run_and_reject_line_faults(cohort):
    for patient in cohort:
        first, second, line = (
            np.median(np.nan_to_num(source.series["sqi"]).reshape(-1, 10), axis=1) >= 0.95
            for source in analyse(patient.traces).sources
        )
        good = (first | second) & line
        assert np.diff(np.flatnonzero(np.r_[True, ~good, True])).max() > 360
        assert not any(good[each.alarm_s // 10] for each in patient.incidents if "abp" in each.kind.faults)


def test_alarm_labels_agree_with_the_truth(cohort):
    for patient in cohort:
        assert {incident.name for incident in patient.incidents} == set(KINDS)
        for incident in patient.incidents:
            hr, sbp, mbp, _ = patient.truth.vitals()[incident.alarm_s]
            true = incident.kind.crisis is not None
            if incident.kind.alarm == "abp":
                assert (mbp < 55 or sbp > 175) == true
                assert not 62 < stretch(patient, 2, incident.alarm_s - 3, incident.alarm_s).mean() < 135
            elif incident.kind.alarm:
                assert (hr < 40 if incident.kind.alarm == "bradycardia" else hr > 140) == true


def test_false_rhythm_alarms_would_fool_a_beat_counter(cohort):
    for patient in cohort:
        for incident in patient.incidents:
            if incident.kind.alarm in ("bradycardia", "tachycardia"):
                ecg = stretch(patient, 0, incident.alarm_s - 12, incident.alarm_s)
                rate_bpm = 5 * len(signal.find_peaks(ecg, prominence=0.5, distance=25)[0])
                assert rate_bpm < 40 if incident.kind.alarm == "bradycardia" else rate_bpm > 140


def test_bedside_measurements_are_irregular_and_near_the_truth(cohort):
    for patient in cohort:
        cuff, truth = patient.cuff, patient.truth
        assert np.diff(cuff.time_s).std() > 60
        assert 1 < np.abs(cuff.sbp_mmhg - truth.sbp[cuff.time_s.astype(int)]).mean() < 12
        times_s = np.array([int(reading.time_s) for reading in patient.cardiac_output])
        ratios = [reading.co_l_min for reading in patient.cardiac_output] / truth.co_l_min[times_s - 30]
        assert len(ratios) >= 6 and abs(np.median(ratios) - 1) < 0.1 and ratios.std() > 0.02
        clean = [any(start <= time_s < stop for start, stop in patient.clean_runs) for time_s in times_s]
        assert any(clean) and not all(clean)


def test_files_depend_on_seed_and_index_but_not_on_cohort_size(tmp_path):
    settings = SimulateSettings(hours=0.1)

    def written(folder, index, settings, seed):
        return [
            Path(path).read_bytes()
            for path in write_patient(tmp_path / folder, index, settings, seed)["files"]
        ]

    first = written("a", 1, settings, 0)
    assert written("b", 1, replace(settings, patients=9), 0) == first
    assert written("c", 2, settings, 0)[1] != first[1] != written("d", 1, settings, 1)[1]


def test_written_patient_reads_back(tmp_path, cohort):
    patient = cohort[2]
    entry = json.loads(json.dumps(write_patient(tmp_path, 2, SimulateSettings(), 1)))
    assert sorted(entry["files"]) == sorted(map(str, tmp_path.iterdir()))
    assert "Simulated" in (tmp_path / "sim002.hea").read_text()
    assert len({(alarm["type"], alarm["true"]) for alarm in entry["alarms"]}) == 4
    assert {alarm["true"] for alarm in entry["abp_alarms"]} == {True, False}
    assert set(entry["cardiac_output"][0]) == {"record", "time_s", "co_l_min"}
    truth = np.load(tmp_path / "sim002.truth.npy")
    assert (truth.shape, truth.dtype) == ((9000, 4), np.float32)
    record = open_record(Path(entry["path"]))
    for name, values in vars(patient.cuff).items():
        np.testing.assert_array_equal(getattr(record.cuff, name), values)
    for read, simulated in zip(record.read(0, record.duration_s), patient.traces, strict=True):
        assert (read.name, read.kind) == (simulated.name, simulated.kind)
        np.testing.assert_allclose(read.samples, simulated.samples, atol=0.02)
