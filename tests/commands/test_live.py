"""`pulsefuse live`, through real pipes and a growing file."""

import io
import json
import signal
import subprocess
import sys
import threading

import numpy as np
import pandas as pd
import pytest
from pulsefuse import track
from runs import MAIN, ROOT, environment, pulsefuse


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
