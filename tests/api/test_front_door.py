"""`import pulsefuse`, as docs/api.md describes it."""

import doctest
import inspect
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pulsefuse
import pytest
from matplotlib import pyplot
from pulsefuse import InputError, alarm, track
from runs import ROOT, environment

from workflow_lib.inputs.simulate.patient import simulate_patient
from workflow_lib.inputs.simulate.settings import SimulateSettings

KF = {"methods": ["KF"]}


@pytest.fixture(scope="module")
def traces():
    return simulate_patient(0, SimulateSettings(hours=4 / 60, dirty_share=0), 1).traces[:3]


@pytest.fixture
def frame(traces):
    return pd.DataFrame({trace.name: trace.samples[: 60 * 125] for trace in traces})


@pytest.fixture(autouse=True)
def no_figures_left():
    yield
    pyplot.close("all")


@pytest.mark.parametrize("name", pulsefuse.__all__)
def test_each_public_name_is_on_the_api_page_and_its_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    offered = getattr(pulsefuse, name)
    text = inspect.getdoc(offered)
    assert f":: pulsefuse.{name}\n" in (ROOT / "docs/api.md").read_text()
    if inspect.isfunction(offered):
        assert "Returns\n" in text and ">>>" in text
        assert re.findall(r"^(\w+) : ", text.partition("Returns\n")[0], re.M) == list(
            inspect.signature(offered).parameters
        )
    examples = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    assert doctest.DocTestRunner().run(examples).failed == 0


def test_the_import_is_light_and_needs_nothing_that_windows_lacks():
    script = """
import sys
sys.modules["fcntl"] = sys.modules["resource"] = None
import pulsefuse
heavy = {"snakemake", "matplotlib", "jinja2", "duckdb", "workflow_lib.outputs.report"} & set(sys.modules)
assert not heavy, heavy
import workflow_lib.commands.track, workflow_lib.commands.alarm
import workflow_lib.workflow.engine.runner, workflow_lib.workflow.engine.lock
"""
    done = subprocess.run([sys.executable, "-c", script], env=environment(), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


SECONDS = np.arange(60 * 125) / 125
TIMED = {
    "seconds": lambda frame: frame.assign(time_s=SECONDS + 500),
    "milliseconds": lambda frame: frame.assign(**{"Time (ms)": SECONDS * 1000, "ward": "B"}),
    "index of seconds": lambda frame: frame.set_axis(SECONDS),
    "index of durations": lambda frame: frame.set_axis(pd.to_timedelta(SECONDS, "s")),
    "zoned dates": lambda frame: frame.assign(
        at=pd.date_range("2026", periods=len(frame), freq="8ms", tz="CET")
    ),
    "nullable": lambda frame: frame.astype("Float32").assign(t=SECONDS),
}


@pytest.mark.parametrize("layout", TIMED)
def test_a_frame_is_timed_by_its_column_or_index(frame, layout):
    expected = track(dict(frame), 125, KF).vitals
    pd.testing.assert_frame_equal(track(TIMED[layout](frame), settings=KF).vitals[expected.columns], expected)


def test_rows_missing_from_a_timed_frame_are_a_gap(frame):
    vitals = track(frame.set_axis(SECONDS).drop(SECONDS[2500:5000]), settings={"methods": ["FE"]}).vitals
    assert len(vitals) == 60 and np.isnan(vitals["sbp"][30]) and vitals["sbp"][50] > 80
    assert alarm(frame, "Tachycardia", 50, fs_hz=125).suppress


@pytest.mark.parametrize(
    ("spoil", "fs_hz", "message"),
    [
        (lambda frame: frame, None, "give the sampling rate"),
        (lambda frame: frame.assign(time_s=SECONDS), 250, "its times give 125 Hz"),
        (lambda frame: frame.assign(time_s=SECONDS[::-1]), None, "row 1: the time goes backwards"),
        (lambda frame: frame.assign(ABP="high"), 125, "column ABP holds other things"),
        (lambda frame: frame.assign(ABP=frame["ABP"] / 7.5), 125, "read.abp_units"),
        (lambda frame: frame["ABP"].to_numpy(), 125, "name an array"),
        (lambda frame: frame["ABP"], 125, "name an array"),
    ],
)
def test_what_cannot_be_used_is_refused_with_the_cause(frame, spoil, fs_hz, message):
    with pytest.raises(InputError, match=message):
        track(spoil(frame), fs_hz)


def test_the_plot_shows_the_values_of_one_method(frame):
    tracked = track(frame, 125)
    rate, pressures = tracked.plot("kf").axes
    kf = tracked.vitals[tracked.vitals["method"] == "KF"]
    np.testing.assert_array_equal(rate.lines[0].get_ydata(), kf["hr"])
    assert [line.get_label() for line in pressures.lines] == ["SBP", "MBP", "DBP"]
    assert len(track(frame[["II"]], 125).plot().axes) == 1
    with pytest.raises(InputError, match="LT was not run"):
        tracked.plot("LT")
