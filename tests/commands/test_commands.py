import json

import numpy as np
import pandas as pd
import pytest
import waves
import wfdb
from click.testing import CliRunner

from workflow_lib.commands.cli import main
from workflow_lib.core.spool import SpooledTable
from workflow_lib.inputs.records.recording import recording_from_arrays
from workflow_lib.inputs.records.wfdb import annotations
from workflow_lib.tracking import pieces, vitals
from workflow_lib.tracking.record import track


def invoke(*words, status=0):
    result = CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def test_track_writes_annotations_at_the_records_own_rate(data, tmp_path):
    invoke("track", data / "challenge-2015/b330s", "--out", tmp_path)
    beats, header = pd.read_csv(tmp_path / "beats.csv"), wfdb.rdheader(str(data / "challenge-2015/b330s"))
    for detector, own in beats.groupby("detector"):
        marks = wfdb.rdann(str(tmp_path / "b330s"), detector)
        np.testing.assert_allclose(marks.sample / 250, own["time_s"], atol=0.003)
        assert marks.fs == 250 and [header.sig_name[number] for number in marks.chan] == list(own["channel"])
    assert (
        (tmp_path / "vitals.csv").read_text().startswith("time_s,method,hr,sbp,mbp,dbp,psi,ecg_sqi,trusted,")
    )
    assert "b330s" in (tmp_path / "track.html").read_text()
    heartbeats, marks = pd.read_csv(tmp_path / "heartbeats.csv"), wfdb.rdann(str(tmp_path / "b330s"), "heart")
    np.testing.assert_allclose(marks.sample / 250, heartbeats["time_s"], atol=0.003)
    assert len(heartbeats) > 100 and {"confidence", "channels", "sbp", "seen_II"} <= set(heartbeats)
    invoke("track", data / "challenge-2015/b330s.hea", "--out", tmp_path, "--set", "methods=KF")
    assert set(pd.read_csv(tmp_path / "vitals.csv")["method"]) == {"KF"}


@pytest.fixture
def table(tmp_path):
    signals = waves.steady(30)
    pd.DataFrame({"time": np.arange(30 * 125) / 125, "=cmd()": signals["II"], "ABP": signals["ABP"]}).to_csv(
        tmp_path / "vitals.csv", index=False
    )
    return tmp_path / "vitals.csv"


def test_a_channels_name_is_no_formula(table, tmp_path):
    invoke("track", table, "--out", tmp_path / "out", "--set", "read.ecg==cmd()")
    assert set(pd.read_csv(tmp_path / "out/beats.csv")["channel"]) == {"ABP", "'=cmd()"}


def test_track_overwrites_neither_its_input_nor_anothers_annotations(table, tmp_path):
    assert "is the record itself" in invoke("track", table, "--out", tmp_path, status=2).output
    (tmp_path / "out").mkdir()
    (tmp_path / "out/vitals.wabp").write_text("theirs")
    assert "would be lost" in invoke("track", table, "--out", tmp_path / "out", status=2).output
    assert (tmp_path / "out/vitals.wabp").read_text() == "theirs"


def test_alarm_prints_one_json_object_and_defaults_to_robust(data):
    words = ["alarm", data / "challenge-2015/b849l", "--type", "bradycardia", "--at", 300]
    verdict = json.loads(invoke(*words).stdout)
    assert (verdict["suppress"], verdict["method"]) == (True, "ROBUST") and verdict["hr"] > 45
    assert json.loads(invoke(*words, "--method", "fuse").stdout)["method"] == "FUSE"
    assert "unknown alarm method" in invoke(*words, "--method", "best", status=2).output
    assert "outside the record" in invoke(*words[:-1], 9000, status=2).output


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["track", "absent", "--out", "out"], "absent"),
        (["run", "--set", "kalman.q=-1"], "kalman.q"),
        (["run", "--set", "kalmann.q=1"], "did you mean kalman.q"),
        (["run", "long"], "neither a preset"),
        (["run", "--records", "absent"], "no such folder"),
        (["verify", "."], "provenance.json"),
        (["explain", "."], "results.duckdb"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(tmp_path, monkeypatch, words, cause):
    monkeypatch.chdir(tmp_path)
    assert cause in invoke(*words, status=2).output
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["vitals.csv", "heartbeats.csv", "track.html", "track.json"])
def test_track_keeps_a_users_file_of_any_of_its_names(table, tmp_path, name):
    (out := tmp_path / "out").mkdir()
    (out / name).write_text('{"format": 1}')
    assert "did not write" in invoke("track", table, "--out", out, status=2).output
    assert [path.read_text() for path in out.iterdir()] == ['{"format": 1}']


def test_track_keeps_its_own_table_once_a_user_has_edited_it(table, tmp_path):
    invoke("track", table, "--out", tmp_path / "out")
    with (tmp_path / "out/vitals.csv").open("a") as file:
        file.write("my row\n")
    assert "has been edited" in invoke("track", table, "--out", tmp_path / "out", status=2).output


def test_annotations_span_any_gap_and_any_number_of_pieces(tmp_path):
    recording = recording_from_arrays(waves.steady(30), 125)
    samples = [0, 0, 1023, 2047, 70_000, 10**8, 10**8 + 1]
    channels = ["II", "ABP", "ABP", "II", "ABP", "ABP", "II"]
    beats = pd.DataFrame({"time_s": np.array(samples) / 125, "channel": channels})
    with SpooledTable() as spooled:
        for first, stop in ((0, 2), (2, 2), (2, 6), (6, 7)):
            spooled.append(beats[first:stop])
        annotations.write_annotations(tmp_path, recording, "df", spooled)
    read = wfdb.rdann(str(next(tmp_path.iterdir()).with_suffix("")), "df")
    assert (read.sample.tolist(), read.fs, set(read.symbol)) == (samples, 125, {"N"})
    assert read.chan.tolist() == [recording.signal_numbers[name] for name in channels]


def test_a_record_of_several_spans_goes_through_the_disk_with_the_same_values(data, monkeypatch):
    record = data / "beats-easy/104"
    whole = track(record).vitals
    for module in (pieces, vitals):
        monkeypatch.setattr(module, "SPAN_S", 250)
    pd.testing.assert_frame_equal(track(record).vitals, whole)
