"""ROBUST's verdicts on the five types of alarm: what they rest on, and how they score on real records."""

import json

import duckdb
import numpy as np
import pandas as pd
import pytest
import wfdb
from altering import excerpt, without
from click.testing import CliRunner
from pulsefuse import InputError, alarm, open_record
from runs import ROOT

from workflow_lib.commands.cli import main
from workflow_lib.compat.retired.files import find_records
from workflow_lib.core.paths import REPORTS
from workflow_lib.core.signals import FS_HZ
from workflow_lib.inputs.user_tables.labels import challenge_alarm
from workflow_lib.methods.alarms.judge import alarm_rows
from workflow_lib.methods.alarms.settings import ALARM_TYPES
from workflow_lib.outputs.report.views import create_views
from workflow_lib.studies.split import half_of

RUN = "ventricular_tachycardia"


def stored(folder, name, source, samples, comments):
    wfdb.wrsamp(
        name,
        source.fs,
        source.units,
        source.sig_name,
        d_signal=samples,
        fmt=["16"] * source.n_sig,
        adc_gain=source.adc_gain,
        baseline=source.baseline,
        comments=comments,
        write_dir=str(folder),
    )
    return folder / name


@pytest.mark.parametrize(("record", "at_s"), [("v131l", 300), ("a109l", 299.3)])
def test_a_verdict_rests_on_no_later_sample_and_on_neither_name_nor_comments(data, tmp_path, record, at_s):
    path = data / "alarms-lethal" / record
    source = wfdb.rdrecord(path, physical=False)
    before = source.d_signal[: round(at_s * source.fs)]
    wild = np.random.default_rng(0).integers(-30_000, 30_000, (20 * source.fs, source.n_sig))
    copies = [
        stored(tmp_path, "cut", source, before, []),
        stored(tmp_path, "f999s", source, np.r_[before, wild], ["Ventricular_Flutter_Fib", "True alarm"]),
    ]
    for alarm_type in ALARM_TYPES:
        assert [alarm(copy, alarm_type, at_s) for copy in copies] == [alarm(path, alarm_type, at_s)] * 2


@pytest.mark.parametrize("alarm_type", ALARM_TYPES)
def test_the_shell_and_python_agree(data, alarm_type):
    path = str(data / "alarms-lethal/a670s")
    told = json.loads(CliRunner().invoke(main, ["alarm", path, "--type", alarm_type, "--at", "300"]).stdout)
    assert told == vars(alarm(path, alarm_type, 300)) | {"method": "ROBUST"}
    assert not told["suppress"] and told["reason"].startswith("no heartbeat")


def test_the_papers_methods_refuse_the_types_that_they_cannot_judge(data):
    with pytest.raises(InputError, match="FUSE judges only bradycardia and tachycardia"):
        alarm(data / "alarms-lethal/a670s", "asystole", 300, method="FUSE")


@pytest.mark.parametrize("alarm_type", ALARM_TYPES)
@pytest.mark.parametrize("scale", [0, 1, np.nan])
def test_silence_noise_and_absence_keep_every_alarm(alarm_type, scale):
    lead, pleth, pressure = scale * np.random.default_rng(0).normal(size=(3, 60 * FS_HZ))
    assert not alarm({"II": lead, "PLETH": pleth, "ABP": 80 + 20 * pressure}, alarm_type, 60, FS_HZ).suppress


@pytest.mark.parametrize(
    ("record", "absent"),
    [
        ("alarms-lethal/v636s", ["II"]),
        ("challenge-2015/v522s", ["ABP"]),
        ("alarms-lethal/v131l", ["II", "V"]),
    ],
)
def test_a_true_run_stands_with_fewer_channels(data, record, absent):
    signals = without(excerpt(data / record, 180), *absent)
    assert not alarm(signals, RUN, 120, FS_HZ).suppress


@pytest.fixture(scope="module")
def ask(data):
    """The report's views of the tuning half's real alarms. To gate on the other half would tune to it."""
    rows = []
    for found in (*find_records(data / "challenge-2015"), *find_records(data / "alarms-lethal")):
        if half_of(found.name) == "tuning":
            recording = open_record(found.path)
            rows += alarm_rows(recording, [challenge_alarm(recording.comments)], ["ROBUST"])
    database, judged = duckdb.connect(), pd.DataFrame(rows)
    for name in ("provenance.sql", "schema.sql"):
        database.execute((REPORTS / name).read_text())
    database.execute("INSERT INTO run (config) VALUES (?)", ['{"select": {"min_duration_s": 180}}'])
    database.append("alarms", judged, by_name=True)
    records = judged[["record"]].assign(half="tuning", simulated=False)
    database.append("records", records, by_name=True)
    create_views(database, 1000, 1)
    return lambda sql: database.execute(sql).fetchall()


def test_no_true_alarm_is_suppressed_and_the_score_beats_the_challenges_winner(ask):
    scores = {
        row[0]: row[1:]
        for row in ask("SELECT subset, alarms, true_suppressed, weighted_score FROM alarm_scores")
    }
    assert scores["tuning"][:2] == (326 - 160, 0) and scores["tuning"][2] >= 85


def test_every_true_arrest_is_named_before_its_alarm(ask):
    sql = f"""SELECT alarms, named_alike FROM alarm_events
        WHERE subset = 'all' AND true_alarm AND type <> '{RUN}'"""
    assert ask(sql) == [(6, 6), (1, 1)]


@pytest.mark.parametrize(("record", "lead"), [("v559l", "V"), ("v597l", "II"), ("v629l", "V")])
def test_a_true_run_stands_on_the_one_lead_in_which_it_looks_usual(data, record, lead):
    source = wfdb.rdrecord(data / "alarms-lethal" / record, channel_names=[lead])
    unseen = {"heartbeats.model": str(ROOT / "workflow_lib/robust/heart/without_fold_1.json")}
    assert not alarm({lead: source.p_signal}, RUN, 300, source.fs, unseen).suppress
