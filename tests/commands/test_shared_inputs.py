"""One real recording in the layouts that users bring, through `track FILE` and `track FOLDER`."""

import duckdb
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from pulsefuse import open_record
from runs import pulsefuse, query

from workflow_lib.commands.cli import main

RIGHT = {"hr": 60, "sbp": 120, "mbp": 84, "dbp": 61.5}
# By the files' numbers.
CURES = {
    "04": "read.time_units=min",
    "20": "read.abp_scale=100",
    **dict.fromkeys(("50", "51", "56"), "read.fs_hz=125"),
}
RATE_ALONE = {"07", "08", "18", "19", "52", "53", "55", "56"}
NOTHING_KNOWN = {"02", "40"}
OTHERS = "00 01 03 05 10 11 13 14 15 17 30 31 32 33 41 42 43 44 45 46 47 48 49 54 57 60 61 62 63 64 65 66"


@pytest.fixture(scope="module")
def inputs(data):
    return {path.name[:2]: path for path in (data.parent / "inputs").glob("[0-9]*") if path.suffix != ".json"}


@pytest.fixture(scope="module")
def cohort(inputs, tmp_path_factory):
    pulsefuse("track", inputs["00"].parent, "--out", out := tmp_path_factory.mktemp("inputs"))
    return out


@pytest.mark.parametrize("number", sorted({*CURES, *RATE_ALONE, *NOTHING_KNOWN, *OTHERS.split()}))
def test_each_gives_the_right_result(inputs, cohort, tmp_path, number):
    words = ["track", str(inputs[number]), "--out", str(tmp_path)]
    done = CliRunner().invoke(main, words)
    ((record, reason),) = query(
        cohort, "SELECT record, reason FROM records WHERE starts_with(record, ?)", number
    )
    if number in CURES:
        assert done.exit_code == 2 and reason in done.stderr and CURES[number].partition("=")[0] in reason
        done = CliRunner().invoke(main, [*words, "--set", CURES[number]])
    assert done.exit_code == 0, done.output
    vitals = pd.read_csv(tmp_path / "vitals.csv")
    if number not in CURES:
        with duckdb.connect(cohort / "results.duckdb", read_only=True) as database:
            stored = database.execute("FROM vitals WHERE record = ?", [record]).df()
        np.testing.assert_array_equal(stored[[*RIGHT, "trusted"]].astype(float), vitals[[*RIGHT, "trusted"]])
    if number in NOTHING_KNOWN:
        assert not vitals[["trusted", "hr_trusted"]].any(axis=None)
        return
    trusted = vitals.query("method == 'ROBUST' and trusted == 1")
    assert len(trusted) >= 15
    for name, right in RIGHT.items():
        expected = np.nan if number in RATE_ALONE and name != "hr" else right
        assert trusted[name].median() == pytest.approx(expected, abs=3, nan_ok=True)


def test_what_the_medians_do_not_show(inputs):
    opened = {
        number: open_record(inputs[number]) for number in ("00", "45", "57", "60", "63", "64", "65", "66")
    }
    assert (opened["45"].duration_s, len(opened["45"].channels)) == (30, 2)
    assert [channel.kind for channel in opened["57"].channels] == ["ecg", "abp"]
    assert (opened["60"].duration_s, list(opened["60"].cuff.time_s)) == (50, [10])
    expected = opened["00"].read(0, 30, ["abp"])[0].samples
    expected[1250:1262] = np.nan
    np.testing.assert_allclose(opened["63"].read(0, 30, ["abp"])[0].samples, expected, atol=0.06)
    assert [channel.name[-4:] for channel in opened["64"].channels if channel.kind == "abp"] == ["IBP2"]
    assert opened["65"].read(0, 30, ["pleth"])[0].samples.max() == 255
    assert str(opened["66"].start).endswith("10:00:00.750")


def test_a_real_record_with_hours_of_gaps(data, tmp_path):
    done = CliRunner().invoke(
        main, ["track", str(data / "long/83404654/83404654"), "--out", str(tmp_path), "--set=methods=ROBUST"]
    )
    assert done.exit_code == 0, done.output
    assert 3 * 3600 < pd.read_csv(tmp_path / "vitals.csv", usecols=["hr_trusted"]).sum(axis=None) < 7 * 3600
