"""A run stops when told, leaves no process behind, and says why it ended."""

import os
import signal
import subprocess
import time
from contextlib import suppress

import psutil
import pytest
import yaml
from runs import MAIN, SMALL, SNAKEMAKE, environment, pulsefuse, started, wait_for

from workflow_lib.core.interrupts import interruptible

PLUGINS = """
import ctypes, os, pathlib, re, signal

def hangs(signals, fs_hz):
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    pathlib.Path(__file__).with_name("hanging").touch()
    re.match("(a+)+$", "a" * 99 + "b")

def crashes(signals, fs_hz):
    ctypes.string_at(0)

def exits(signals, fs_hz):
    os._exit(0)
"""


def with_plugin(study, function):
    (file := study.out.parent / "mine.py").write_text(PLUGINS)
    study.settings["plugins.methods.MINE"] = f"{file}:{function}"
    return study


def living_in(session):
    def is_alive(process):
        try:
            return os.getsid(process.pid) == session and process.status() != psutil.STATUS_ZOMBIE
        except (OSError, psutil.Error):
            return False

    return list(filter(is_alive, psutil.process_iter()))


def assert_nothing_outlives(process):
    for _ in range(50):
        if not living_in(process.pid):
            return
        time.sleep(0.1)
    raise AssertionError([each.cmdline() for each in living_in(process.pid)])


@pytest.mark.parametrize(
    ("door", "number"),
    [("pulsefuse", signal.SIGTERM), ("pulsefuse", signal.SIGINT), ("snakemake", signal.SIGTERM)],
)
def test_a_run_whose_plugin_hangs_ends_when_told(study, tmp_path, door, number):
    settings = with_plugin(study, "hangs").settings | {"records": str(study.records), "out": str(study.out)}
    (file := tmp_path / "settings.yaml").write_text(yaml.safe_dump(SMALL | settings | {"preset": "short"}))
    command = [*MAIN, "run", file] if door == "pulsefuse" else [*SNAKEMAKE, "--configfile", file]
    with started(command, stderr=subprocess.PIPE, text=True) as process:
        wait_for((tmp_path / "hanging").exists, process)
        process.send_signal(number)
        said = process.communicate(timeout=60)[1]
        assert process.returncode == 1 and "stopped by" in said and "memory" not in said
        assert_nothing_outlives(process)
    assert not list(study.out.glob(".snakemake/locks/*"))


@pytest.mark.parametrize(
    ("function", "cause"),
    [("crashes", "mine.py, line 11: Segmentation fault"), ("exits", "ended the interpreter, with status 0")],
)
def test_a_plugin_that_ends_the_interpreter_is_named(study, function, cause):
    said = pulsefuse(*with_plugin(study, function).words(), status=2).stderr
    assert f"the plugin MINE (mine.py:{function})" in said and cause in said and "memory" not in said


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_the_first_compilation_ends_with_its_workers(finished, tmp_path, number):
    command = [*MAIN, "track", finished.records / "r0", "--out", tmp_path / "tracked"]
    with started(command, env=environment() | {"PULSEFUSE_CACHE": str(tmp_path)}) as process:
        wait_for(lambda: len(list(tmp_path.glob("kernels/*/*.nbi"))) > 1, process)
        process.send_signal(number)
        assert process.wait(60) != 0
        assert_nothing_outlives(process)
    assert not (tmp_path / "tracked/vitals.csv").exists()


def test_a_ctrl_c_that_a_finaliser_swallows_still_counts():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt), interruptible(), suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
    finally:
        signal.signal(signal.SIGINT, before)
