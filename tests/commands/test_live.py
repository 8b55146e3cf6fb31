"""`pulsefuse live`, through real pipes and a growing file."""

import io
import json
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import waves
from pulsefuse import InputError, Tracker, track
from runs import MAIN, ROOT, environment, pulsefuse

from workflow_lib.commands.live import tracked_blocks
from workflow_lib.commands.live_samples import LiveSamples
from workflow_lib.inputs.records.settings import ReadSettings


def started(*words):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    live = subprocess.Popen([*MAIN, "live", *map(str, words)], env=environment(), text=True, **pipes)
    (guard := threading.Timer(150, live.kill)).daemon = True  # for a row that never comes
    guard.start()
    return live


@pytest.fixture(scope="module")
def arrest(data):
    """A real asystole, as lines."""
    replay = [sys.executable, ROOT / "docs/replay.py", data / "challenge-2015/a172s", "1e6"]
    return subprocess.run(
        replay, env=environment(), capture_output=True, text=True, check=True
    ).stdout.splitlines(True)


def test_the_rows_of_a_real_arrest_come_on_time_through_a_pipe(arrest, tmp_path):
    header, rows = arrest[0], arrest[1 + 230 * 125 :]
    with started("--json") as live:
        live.stdin.write(header + "".join(rows[: 15 * 125]))
        live.stdin.flush()
        given = [json.loads(live.stdout.readline()) for _ in range(10)]
        for second in range(15, 70):  # a row that came late would never come
            live.stdin.write("".join(rows[second * 125 : (second + 1) * 125]))
            live.stdin.flush()
            given.append(json.loads(live.stdout.readline()))
        given += map(json.loads, live.communicate()[0].splitlines())
    (tmp_path / "same.csv").write_text(header + "".join(rows))
    expected = track(tmp_path / "same.csv", settings={"methods": ["ROBUST"]}).vitals
    assert live.returncode == 0 and [row["event"] for row in given] == expected["event"].tolist()
    assert "asystole" in {row["event"] for row in given[:65]}
    np.testing.assert_allclose(
        pd.DataFrame(given)[["hr", "mbp"]].astype(float), expected[["hr", "mbp"]], atol=1e-3
    )


def test_a_growing_file_is_followed_until_ctrl_c(arrest, tmp_path):
    text, file = "".join(arrest[: 1 + 30 * 125]), tmp_path / "bed.csv"
    file.write_text(text[: len(text) * 2 // 3])  # in the middle of a line
    with started(file, "--follow") as live:
        lines = [live.stdout.readline() for _ in range(11)]
        with file.open("a") as growing:
            growing.write(text[len(text) * 2 // 3 :])
        lines += [live.stdout.readline() for _ in range(15)]
        live.send_signal(signal.SIGINT)
        lines += live.stdout.readlines()
        assert "not for patient care" in live.stderr.read()
    assert live.returncode == 0 and pd.read_csv(io.StringIO("".join(lines)))["time_s"].tolist() == list(
        range(30)
    )


def test_a_closed_pipe_ends_it_quietly(arrest, tmp_path):
    (tmp_path / "bed.csv").write_text("".join(arrest))
    with started(tmp_path / "bed.csv") as live:
        live.stdout.close()
        assert "Error" not in live.stderr.read()
    assert live.returncode == 0


def test_a_bad_row_is_named_and_the_rows_before_it_are_given(arrest, tmp_path):
    (tmp_path / "bed.csv").write_text("".join([*arrest[:20_000], "160.0,oops,1,1\n", *arrest[20_000:20_100]]))
    done = pulsefuse("live", tmp_path / "bed.csv", status=2)
    assert "bed.csv: line 20001" in done.stderr and len(done.stdout.splitlines()) == 1 + 160


@pytest.mark.parametrize("pattern", ["17_*", "49_*"])
def test_vscaptures_files_give_the_values_of_track(data, pattern):
    (file,) = (data.parent / "inputs").glob(pattern)
    given = pd.read_csv(io.StringIO(pulsefuse("live", file).stdout))
    expected = track(file, settings={"methods": ["ROBUST"]}).vitals
    np.testing.assert_allclose(given[["hr", "sbp", "trusted"]], expected[["hr", "sbp", "trusted"]], atol=0.01)
    assert given["clock"].tolist() == expected["clock"].tolist()


TIME_S = np.arange(60 * 125) / 125
BAD_TIMES = {
    "twice as fast": (np.minimum(TIME_S, 30 + (TIME_S - 30) / 2), "but the rate is said to be 125 Hz"),
    "half as fast": (np.maximum(TIME_S, 30 + (TIME_S - 30) * 2), "but the rate is said to be 125 Hz"),
    "a stray stamp": (TIME_S + 3600 * (TIME_S == 30), "line 3753: the time goes backwards"),
    "a clock set back": (TIME_S - 20 * (TIME_S >= 30), "line 3752: the time goes backwards"),
}


@pytest.mark.parametrize("lines_at_once", [10_000, 3752, 37])
@pytest.mark.parametrize("fault", BAD_TIMES)
def test_bad_times_end_the_stream_before_they_spoil_a_row(fault, lines_at_once):
    times_s, cause = BAD_TIMES[fault]
    lines = pd.DataFrame({"time": times_s.round(4), **waves.steady(60)}).to_csv(index=False).splitlines()
    blocks = (lines[first : first + lines_at_once] for first in range(0, len(lines), lines_at_once))
    tracker, given = Tracker({"II": 125, "V": 125, "ABP": 125}), []
    with pytest.raises(InputError, match=cause):
        for tracked in tracked_blocks(LiveSamples(Path("bed"), blocks, ReadSettings()), tracker):
            given.append(tracked.vitals)
    vitals = pd.concat(given)
    assert 25 <= len(vitals) <= 30 and vitals.query("hr_trusted == 1")["hr"].between(70, 74).all()


def test_a_true_gap_is_a_gap():
    times_s = TIME_S + 100 * (TIME_S >= 30)
    lines = pd.DataFrame({"time": times_s.round(4), **waves.steady(60)}).to_csv(index=False).splitlines()
    blocks = LiveSamples(Path("bed"), iter([lines[:3752], lines[3752:]]), ReadSettings())
    abp = np.concatenate([block["ABP"] for block in blocks])
    assert (
        np.flatnonzero(np.isnan(abp)).tolist() == list(range(30 * 125, 130 * 125)) and len(abp) == 160 * 125
    )


@pytest.mark.parametrize("in_place", [True, False])
def test_a_followed_file_that_is_replaced_ends_the_stream(arrest, tmp_path, in_place):
    (file := tmp_path / "bed.csv").write_text("".join(arrest[: 1 + 20 * 125]))
    with started(file, "--follow") as live:
        live.stdout.readline()
        (new := file if in_place else tmp_path / "new.csv").write_text("".join(arrest[9000:]))
        new.replace(file)
        rows, said = live.communicate()
    assert live.returncode == 2 and "bed.csv: has been replaced" in said and rows.count("\n") <= 20


def test_a_small_change_of_rate_shows_in_stamped_packets_too():
    times_s = np.arange(120 * 125) / 125
    times_s = np.minimum(times_s, 40 + (times_s - 40) / 1.12) // 0.2 * 0.2
    lines = pd.DataFrame({"time": times_s.round(1), **waves.steady(120)}).to_csv(index=False).splitlines()
    with pytest.raises(InputError, match="but the rate is said to be 125 Hz"):
        list(LiveSamples(Path("bed"), iter([lines]), ReadSettings()))
