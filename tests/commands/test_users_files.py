"""`track` and `alarm` on recordings as users bring them: clocks, dead lines, rodents and scales."""

import json
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from pulsefuse import InputError, alarm, track

from workflow_lib.commands.cli import main
from workflow_lib.inputs.simulate.patient import simulate_patient
from workflow_lib.inputs.simulate.settings import SimulateSettings

VALUES = ["hr", "sbp", "mbp", "dbp"]


@pytest.fixture(scope="module")
def frame():
    traces = simulate_patient(0, SimulateSettings(hours=0.1, dirty_share=0), 13).traces
    signals = {trace.name: trace.samples[: 40 * 125] for trace in traces if trace.name in ("II", "ABP")}
    return pd.DataFrame(signals, pd.date_range("2024-02-29 23:59:40", periods=40 * 125, freq="8ms"))


def invoke(*words, status=0):
    result = CliRunner().invoke(main, list(map(str, words)))
    assert result.exit_code == status, result.output
    return result


def test_the_clock_stands_beside_the_seconds_and_times_an_alarm(frame, tmp_path):
    frame.assign(ABP=frame["ABP"] / 100, RESP=0.0).to_csv(path := tmp_path / "r.csv", index_label="time")
    scale = ("--set", "read.abp_scale=100")
    told = invoke("track", path, "--out", tmp_path / "out", *scale, "--set", "methods=KF").stderr
    assert "Channels used: II (ECG), ABP (arterial pressure). Ignored: RESP" in told
    tables = {name: pd.read_csv(tmp_path / f"out/{name}.csv") for name in ("vitals", "beats", "heartbeats")}
    assert tables["vitals"]["clock"][25] == "2024-03-01 00:00:05.000"
    assert tables["vitals"]["mbp"].median() == pytest.approx(frame["ABP"].mean(), abs=2)
    for table in tables.values():
        elapsed_s = (pd.to_datetime(table["clock"]) - frame.index[0]).dt.total_seconds()
        np.testing.assert_allclose(elapsed_s, table["time_s"], atol=1.1e-3)
    words = ("alarm", path, "--type", "bradycardia", *scale, "--at")
    verdicts = [json.loads(invoke(*words, at).stdout) for at in (30, "00:00:10", "2024-03-01T00:00:10")]
    assert verdicts[0]["hr"] and verdicts == verdicts[:1] * 3
    assert "runs from 2024-02-29 23:59:40 to 2024-03-01 00:00:20" in invoke(*words, "12:00", status=2).output


def test_a_record_without_a_clock_can_be_given_one(frame):
    arrays, moment = dict(frame), datetime(2024, 1, 1, 8, 0, 30)
    assert "clock" not in track(arrays, 125, {"methods": ["FE"]}).vitals
    with pytest.raises(InputError, match=r"no clock.*read\.start"):
        alarm(arrays, "bradycardia", moment, 125)
    started = {"read.start": "2024-01-01 08:00"}
    assert alarm(arrays, "bradycardia", moment, 125, started) == alarm(arrays, "bradycardia", 30, 125)


def test_a_dead_first_line_changes_nothing(frame):
    alone = track(frame).vitals
    beside = track(frame.assign(ABP=0.0, ART=frame["ABP"])).vitals
    np.testing.assert_allclose(beside[VALUES], alone[VALUES], atol=0.5)
    described = ["psi", "artifact", "trusted"]
    pd.testing.assert_frame_equal(beside[described], alone[described])


def test_a_rats_record_gets_no_values_and_no_suppression(frame):
    samples = {name: column.to_numpy() for name, column in frame.items()}
    tracked = track(samples, 125 * 6)
    assert tracked.vitals[[*VALUES, "hr_lo"]].isna().all(axis=None) and tracked.heartbeats.empty
    assert not tracked.vitals[["trusted", "hr_trusted"]].any(axis=None)
    assert any("beyond the human range" in note for note in tracked.notes)
    verdict = alarm(samples, "bradycardia", 6, 125 * 6)
    assert not verdict.suppress and "beyond the human range" in verdict.reason
