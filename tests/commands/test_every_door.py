"""Awkward input through `track` in Python, `track FILE`, `track FOLDER` and `alarm`: all answer alike."""

import json
import re
from dataclasses import asdict
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pytest
import waves
from click.testing import CliRunner
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from pulsefuse import InputError, alarm, open_record, track
from runs import copy_code, pulsefuse, query

from workflow_lib.commands.cli import main
from workflow_lib.config.load import flatten
from workflow_lib.config.model import Config
from workflow_lib.methods.alarms.settings import ALARM_TYPES
from workflow_lib.methods.chunks import CHUNK_S

BEATS_S = waves.beat_times(72, 0.4, 40)
LIVE = pd.DataFrame(
    {"II": waves.ecg(BEATS_S, 40), "ABP": waves.abp(BEATS_S, 40), "PLETH": waves.abp(BEATS_S, 40) / 50},
    pd.Index(np.arange(40 * 125) / 125, name="time"),
).astype(float)
GAP_S = 2 * CHUNK_S + 600
# Each with the stretches in which something is known; None if it is refused.
AWKWARD = {
    "no beats": (LIVE * 0, []),
    "a lead": (LIVE[["II"]], [(0, 40)]),
    "a line": (LIVE[["ABP"]], [(0, 40)]),
    "a pleth": (LIVE[["PLETH"]], [(0, 40)]),
    "a venous pressure": (LIVE[["ABP"]].set_axis(["CVP"], axis=1) / 9, None),
    "all gaps": (LIVE * np.nan, []),
    "two seconds": (LIVE.iloc[:250], [(0, 2)]),
    "two samples": (LIVE.iloc[:2], []),
    "one sample": (LIVE.iloc[:1], None),
    "a gap of hours": (pd.concat([LIVE, LIVE.set_axis(LIVE.index + GAP_S)]), [(0, 40), (GAP_S, GAP_S + 40)]),
    "an empty last chunk": (
        pd.concat([LIVE, LIVE.iloc[:9].set_axis(LIVE.index[:9] + CHUNK_S + 1) * np.nan]),
        [(0, 40)],
    ),
}
FILES = {"vitals.csv", "beats.csv", "heartbeats.csv", "pulses.csv", "track.html", "track.json"}


def invoke(*words):
    return CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)


def assert_same(table, expected):
    def plain(column):
        return column.astype(object).where(column.notna(), "").tolist()

    assert len(table) == len(expected)
    for name in table.columns.intersection(expected.columns):
        if expected[name].dtype.kind == "f":
            np.testing.assert_allclose(table[name].astype(float), expected[name], atol=6e-4, err_msg=name)
        else:
            assert plain(table[name]) == plain(expected[name]), name


def assert_the_doors_for_one_record_agree(path, out, known_s, alarm_types=ALARM_TYPES):
    tracked, done = track(path), invoke("track", path, "--out", out)
    assert done.exit_code == 0 and {each.name for each in out.iterdir()} >= FILES, done.output
    for name in ("vitals", "beats", "heartbeats"):
        assert_same(pd.read_csv(out / f"{name}.csv", low_memory=False), getattr(tracked, name))
    assert json.loads((out / "track.json").read_text())["notes"] == tracked.notes

    def is_known(time_s):  # a value rests on the 5 s either side
        return any(start_s - 6 <= time_s <= stop_s + 6 for start_s, stop_s in known_s)

    assert all(map(is_known, set(tracked.vitals.query("trusted == 1 or hr_trusted == 1")["time_s"])))
    at_s = open_record(path).duration_s
    for alarm_type in alarm_types:
        verdict = alarm(path, alarm_type, at_s)
        told = invoke("alarm", path, "--type", alarm_type, "--at", at_s)
        assert json.loads(told.stdout) == vars(verdict) | {"method": "ROBUST"}
        assert is_known(at_s) or not verdict.suppress
    return tracked


@pytest.fixture(scope="module")
def cohort(tmp_path_factory):
    folder = tmp_path_factory.mktemp("doors")
    (folder / "records").mkdir()
    for name, (frame, _) in AWKWARD.items():
        frame.to_csv(folder / f"records/{name}.csv")
    pulsefuse("track", folder / "records", "--out", folder / "out")
    return folder


@pytest.mark.parametrize("name", AWKWARD)
def test_every_door_gives_the_same_answer(cohort, tmp_path, name):
    path, (frame, known_s) = cohort / f"records/{name}.csv", AWKWARD[name]
    ((status, reason),) = query(cohort / "out", "SELECT status, reason FROM records WHERE record = ?", name)
    if known_s is None:
        for door in (lambda: track(path), lambda: alarm(path, "asystole", 0), lambda: track(frame)):
            with pytest.raises(InputError):
                door()
        for words in (["track", path, "--out", tmp_path], ["alarm", path, "--type", "asystole", "--at", 0]):
            refused = invoke(*words)
            assert (status, refused.exit_code) == ("set aside", 2) and reason in refused.stderr
        return
    tracked = assert_the_doors_for_one_record_agree(path, tmp_path, known_s)
    assert_same(track(frame).vitals, tracked.vitals)
    assert tracked.vitals["hr_trusted"].any() or sum(stop_s - start_s for start_s, stop_s in known_s) < 5
    with duckdb.connect(cohort / "out/results.duckdb", read_only=True) as database:
        for table in ("vitals", "heartbeats"):
            assert_same(
                database.execute(f"FROM {table} WHERE record = ?", [name]).df(), getattr(tracked, table)
            )


@pytest.mark.parametrize("name", ["no beats", "a venous pressure"])
def test_a_folder_in_which_nothing_is_known_has_its_report(cohort, tmp_path, name):
    (tmp_path / "records").mkdir()
    (tmp_path / "records/r.csv").symlink_to(cohort / f"records/{name}.csv")
    pulsefuse("track", tmp_path / "records", "--out", tmp_path / "out")
    assert (tmp_path / "out/report.html").exists()
    assert query(tmp_path / "out", "SELECT count(*) FROM vitals WHERE trusted::INT = 1") == [(0,)]


SAMPLE = st.integers(0, len(LIVE))
HARM = st.tuples(st.sampled_from(list(LIVE)), SAMPLE, SAMPLE, st.sampled_from([np.nan, 0.0, "held"]))


@settings(max_examples=30, phases=[Phase.generate])
@given(
    st.sets(st.sampled_from(list(LIVE)), min_size=1),
    SAMPLE,
    st.lists(HARM, max_size=6),
    st.sampled_from(ALARM_TYPES),
)
def test_channels_that_are_cut_blanked_and_flattened(tmp_path_factory, names, cut, harms, alarm_type):
    frame, is_live = LIVE.copy(), LIVE.notna()
    for name, start, length, value in harms:
        rows = frame.index[start : start + length]
        frame.loc[rows, name] = LIVE[name].iloc[start - 1] if value == "held" else value
        is_live.loc[rows, name] = False
    frame, is_live = (each[sorted(names)].iloc[: max(2, len(LIVE) - cut)] for each in (frame, is_live))
    folder = tmp_path_factory.mktemp("harmed")
    frame.to_csv(folder / "r.csv")
    known_s = [(second, second + 1) for second in set(frame.index[is_live.any(axis=1)].astype(int))]
    assert_the_doors_for_one_record_agree(folder / "r.csv", folder / "out", known_s, [alarm_type])


def test_an_unexpected_error_is_one_line_and_a_log_and_stops_no_other_record(cohort, tmp_path):
    code, records = copy_code(tmp_path / "code"), tmp_path / "records"
    with (code / "workflow_lib/tracking/finishing.py").open("a") as file:
        file.write(
            "\n\ndef with_times(table, recording):\n    return table if 'seen_II' not in table else 1 / 0\n"
        )
    records.mkdir()
    for name in ("a lead", "a line"):
        (records / f"{name}.csv").symlink_to(cohort / f"records/{name}.csv")
    alone = pulsefuse("track", records / "a lead.csv", "--out", tmp_path / "one", code=code, status=1)
    assert len(alone.stderr.splitlines()) == 1 and not (tmp_path / "one").exists()
    together = pulsefuse("track", records, "--out", tmp_path / "all", code=code)
    assert "1 used" in together.stdout
    for done in (alone, together):
        log = tmp_path / "all" / re.search(r"ZeroDivisionError.* the log (\S+)", done.stderr)[1]
        assert "Traceback" in Path(log).read_text() and "Traceback" not in done.stdout + done.stderr


def test_a_section_that_a_job_reads_without_declaring_it_is_an_error(cohort, tmp_path):
    jobs = copy_code(tmp_path / "code") / "workflow_lib/workflow/plan/track_jobs.py"
    jobs.write_text(jobs.read_text().replace('"kalman", ', ""))
    done = pulsefuse("track", cohort / "records", "--out", tmp_path / "out", code=tmp_path / "code", status=1)
    assert "does not declare kalman" in done.stderr


@pytest.mark.parametrize("wrong", [None, [], [1, 2], ["KF", None], {"a": None}, True], ids=str)
def test_an_argument_of_the_wrong_type_is_an_input_error(cohort, wrong):
    path = cohort / "records/two seconds.csv"
    calls = [
        lambda: track(wrong),
        lambda: track(dict(LIVE), wrong),
        lambda: track(LIVE.reset_index(drop=True), wrong),
        lambda: track(path, settings={"kalman.q": wrong}),
        lambda: track(path, settings={"methods": wrong}),
        lambda: alarm(path, wrong, 1),
        lambda: alarm(path, "asystole", wrong),
        lambda: alarm(path, "asystole", 1, method=wrong),
        lambda: open_record(wrong),
        lambda: open_record(path).read_native(wrong),
    ]
    if wrong is not None:
        calls += [lambda: track(path, settings=wrong), lambda: alarm(path, "asystole", 1, settings=wrong)]
    for call in calls:
        with pytest.raises(InputError):
            call()


@pytest.mark.parametrize("wrong", [None, [None], [[1]]], ids=str)
def test_no_setting_of_the_wrong_type_gets_further(wrong):
    may_be_none = {"abnormality.max_hours"}
    for key, usual in flatten(asdict(Config())).items():
        if wrong is not None or (usual is not None and key not in may_be_none):
            with pytest.raises(InputError, match=key.rpartition(".")[2]):
                track(LIVE, settings={key: wrong})


def test_arrays_of_unequal_length_get_a_note():
    arrays = {"II": LIVE["II"].to_numpy(), "ABP": LIVE["ABP"].to_numpy()}
    assert "differ in length" not in " ".join(track(arrays, 125).notes)
    assert "II 40 s, ABP 39.2 s" in track(arrays | {"ABP": arrays["ABP"][:-100]}, 125).notes[0]


def test_another_record_in_the_same_folder_leaves_nothing_of_the_first(cohort, tmp_path):
    (tmp_path / "mine.df").write_text("the user's")
    for name in ("a lead", "a line"):
        assert invoke("track", cohort / f"records/{name}.csv", "--out", tmp_path).exit_code == 0
    assert {path.name for path in tmp_path.iterdir()} == FILES | {
        "line_states.csv",
        "a_line.wabp",
        "a_line.heart",
        "mine.df",
    }
