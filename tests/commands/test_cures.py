"""A refusal names a setting; with that setting, the command gives the recording's values."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest
import scipy.io
import waves
from click.testing import CliRunner

from workflow_lib.commands.cli import main

ECG, ABP = (waves.steady(30)[name].astype(float) for name in ("II", "ABP"))
ROW = np.arange(len(ABP))
TIME_S = ROW / 125
TIMED = {"time": TIME_S, "II": ECG}
# The file's columns, words of the cause, and a value for each word in capitals that the user must replace.
CASES = {
    "no times.csv": ({"II": ECG, "ABP": ABP}, "no time column", {"RATE": 125}),
    "no rate.mat": ({"II": ECG, "ABP": ABP}, "no rate or times", {"RATE": 125}),
    "no rate.parquet": ({"II": ECG, "ABP": ABP}, "nor the index holds times", {"RATE": 125}),
    "milliseconds.csv": (TIMED | {"time": 8 * ROW}, "has no units", {}),
    "minutes.mat": (TIMED | {"time": TIME_S / 60}, "has no units", {}),
    "sample numbers.csv": ({"sample": ROW, "II": ECG}, "sample numbers", {"RATE": 125}),
    "backwards.csv": (TIMED | {"time": TIME_S % 10}, "goes backwards", {"RATE": 125}),
    "backwards.mat": (TIMED | {"time": TIME_S % 10}, "goes backwards", {"RATE": 125}),
    "buffered.csv": (TIMED | {"time": ROW // 25 / 5 + ROW % 25 / 1000}, "fit two rates", {}),
    "buffered.mat": (TIMED | {"time": ROW // 25 / 5 + ROW % 25 / 1000}, "fit two rates", {}),
    "microvolts.csv": (TIMED | {"II": 1000 * ECG}, "unlike mV", {}),
    "kilopascals.csv": (TIMED | {"ABP": ABP / 7.500617}, "unlike mmHg", {}),
    "volts.csv": (TIMED | {"ABP": ABP / 100}, "unlike mmHg", {}),
    "stated volts.csv": ({"time": TIME_S, "ABP (V)": ABP / 100}, "not a unit of pressure", {"FACTOR": 100}),
    "counts.csv": (TIMED | {"ABP": np.rint(2 * ABP)}, "whole numbers", {"FACTOR": 0.5}),
    "counts.mat": (TIMED | {"ABP": np.rint(2 * ABP).astype("i2")}, "integers", {"FACTOR": 0.5}),
    "gain.mat": (TIMED | {"ABP": np.rint(2 * ABP), "gain": 2}, "multiply or divide", {"FACTOR": 0.5}),
    "unknown.csv": ({"time": TIME_S, "x1": ECG}, "no ECG, ABP or PLETH", {"NAME": "x1"}),
    "unknown.mat": ({"time": TIME_S, "x1": ECG}, "no ECG, ABP or PLETH", {"NAME": "x1"}),
    "finger.csv": ({"time": TIME_S, "cardiac": ABP / 9}, "read.pleth=cardiac", {}),
    "finger.mat": ({"time": TIME_S, "IR": ABP / 9}, "read.pleth=IR", {}),
    "finger.parquet": ({"time": TIME_S, "Finger sensor": ABP / 9}, "'read.pleth=Finger sensor'", {}),
}
WRITERS = {
    ".csv": lambda path, columns: pd.DataFrame(columns).to_csv(path, index=False),
    ".parquet": lambda path, columns: pd.DataFrame(columns).to_parquet(path),
    ".mat": scipy.io.savemat,
}


@pytest.mark.parametrize("name", CASES)
def test_the_first_cure_that_a_refusal_names_works(tmp_path, name):
    (columns, cause, blanks), path = CASES[name], tmp_path / name
    WRITERS[path.suffix](path, columns)
    words = ["track", str(path), "--out", str(tmp_path / "out"), "--set", "methods=ROBUST"]
    refused = CliRunner().invoke(main, words)
    assert refused.exit_code == 2 and cause in refused.stderr and path.stem in refused.stderr
    cure = re.search(r"(--set ('[^']+'|[\w.=]+) ?)+", refused.stderr)[0]
    cure = re.sub("[A-Z]{4,}", lambda word: str(blanks[word[0]]), cure)
    cured = CliRunner().invoke(main, [*words, *shlex.split(cure)])
    assert cured.exit_code == 0, cured.output
    vitals = pd.read_csv(tmp_path / "out/vitals.csv")
    assert len(vitals) == 30 and vitals["hr"].median() == pytest.approx(72, abs=1)
    if "ABP" in "".join(columns):
        assert vitals["mbp"].median() == pytest.approx(ABP.mean(), abs=1)
