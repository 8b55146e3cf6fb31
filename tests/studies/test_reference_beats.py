"""The scores against reference beats, worked by hand."""

import duckdb
import numpy as np
import pytest

from workflow_lib.core.errors import InputError
from workflow_lib.core.paths import REPORTS
from workflow_lib.inputs.records.wfdb.reference import read_reference_beats
from workflow_lib.studies.reference_beats import beat_counts, rate_counts, true_rate_bpm


def test_a_beat_is_matched_once_and_within_150_ms():
    counts = beat_counts(np.array([0.9, 1.1, 2.16, 2.86]), np.array([1.0, 2.0, 3.0]))
    assert counts == {"beats": 3, "found": 4, "matched": 2}


def test_the_true_rate_is_that_of_the_median_interval_within_5_s():
    bpm = true_rate_bpm(np.r_[np.arange(0.5, 20), np.arange(20, 30, 0.5)], 45)
    np.testing.assert_allclose(bpm[[10, 17, 21, 40]], [60, 60, 120, np.nan])


def test_a_second_without_an_estimate_is_neither_close_nor_covered():
    bpm = np.array([64, 72, 72, np.nan, 60])
    trusted = np.array([True, True, False, False, True])
    counts = rate_counts(np.array([60, 60, 60, 60, np.nan]), bpm, trusted, bpm - [5, 2, 13, 0, 0], bpm)
    expected = {"seconds": 4, "close": 1, "trusted": 2, "trusted_wrong": 1, "covered": 2}
    assert counts == expected | {"width": pytest.approx(20 / 3), "trusted_width": 3.5}


def test_the_challenges_score_is_the_mean_of_four_shares():
    database = duckdb.connect()
    database.execute((REPORTS / "schema.sql").read_text())
    database.execute(
        """INSERT INTO beat_scores VALUES
        ('a', '.', 'tuning', 'heartbeats', 300, 300, 300),
        ('b', '.', 'held out', 'heartbeats', 100, 200, 50)"""
    )
    common = (REPORTS / "views/0_common.sql").read_text().split(";\n")
    for macro in (each for each in common if "CREATE MACRO" in each):
        database.execute(macro)
    database.execute((REPORTS / "views/4_heartbeats.sql").read_text())
    (score,) = database.execute("SELECT challenge_score FROM beat_summary WHERE patients = 'all'").fetchone()
    assert score == pytest.approx((87.5 + 70 + 75 + 62.5) / 4)
    assert database.execute("SELECT record, missed, extra FROM worst_beats").fetchone() == ("b", 50, 150)


def test_only_beats_count_and_a_damaged_file_is_named(data, tmp_path):
    assert len(read_reference_beats(data / "mitdb/100.atr")) == 2273
    (tmp_path / "x.atr").write_bytes(b"abc")
    with pytest.raises(InputError, match=r"x\.atr"):
        read_reference_beats(tmp_path / "x.atr")
