"""The report's views and verdicts on a few rows, against values worked by hand."""

import duckdb
import pytest

from workflow_lib.core.paths import REPORTS
from workflow_lib.methods.alarms.settings import ALARM_TYPES
from workflow_lib.outputs.report import findings
from workflow_lib.outputs.report.tables import MAX_ROWS, folds_of
from workflow_lib.outputs.report.views import create_views
from workflow_lib.outputs.store.database import rows_of

PATIENTS = "abcd"


def insert(database, table, **columns):
    marks = ", ".join("?" * len(columns))
    database.execute(f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({marks})", list(columns.values()))


def empty_run():
    database = duckdb.connect()
    for name in ("provenance.sql", "schema.sql"):
        database.execute((REPORTS / name).read_text())
    insert(database, "run", config='{"select": {"min_duration_s": 180}}')
    return database


@pytest.fixture(scope="module")
def ask():
    database = empty_run()
    for name, rmse, epochs in zip(PATIENTS, (1, 2, 3, 4), (30, 10, 10, 0), strict=True):
        insert(database, "records", record=name, patient=name, half="tuning", simulated=False)
        insert(database, "segments", segment_id=name, record=name, patient=name)
        cell = {"segment_id": name, "reference": "paper", "epochs": epochs, "rmse": rmse}
        insert(
            database, "errors", **cell, noise="square", level=20, method="KF", source="abp", variable="sbp"
        )
        insert(database, "quality", segment_id=name, noise="square", level=20, psi=rmse / 10)
        for method, factor in (("FE", 20), ("KF", 100)):
            noisy = {"noise": "ma", "level": -6, "method": method, "source": "ecg", "variable": "hr"}
            insert(database, "errors", **cell | {"rmse": factor * rmse}, **noisy)
    for number, (true, suppress) in enumerate([(1, 0)] * 6 + [(1, 1)] + [(0, 1)] * 8 + [(0, 0)] * 2):
        alarm = {"type": "bradycardia", "method": "FUSE", "has_abp": True, "record": PATIENTS[number % 4]}
        insert(database, "alarms", **alarm, true_alarm=true, suppress=suppress)
    for csai, error in ((0.1, 1), (0.5, -1), (0.9, 6)):
        insert(
            database,
            "cardiac_output",
            estimator="windkessel",
            csai=csai,
            reference_l_min=5,
            c1_l_min=5 + error,
        )
    for truth, named, seconds in (("square", "square", 8), ("square", "clean", 2), ("clean", "square", 4)):
        insert(
            database, "recognition", segment_id="a", noise="square", truth=truth, named=named, seconds=seconds
        )
    create_views(database, 1000, 1)
    return lambda sql: database.execute(sql).fetchall()


def test_rmse_pools_the_epochs_and_its_sd_is_across_segments(ask):
    (row,) = ask("SELECT rmse, rmse_mean, rmse_sd, segments, psi FROM table_s1")
    assert row == pytest.approx((((30 + 40 + 90) / 50) ** 0.5, 2, 1, 3, 0.25), abs=1e-4)


def test_the_challenge_score_and_wilsons_interval(ask):
    (row,) = ask(
        "SELECT challenge_score, false_low, false_high FROM alarm_summary "
        "WHERE (subset, type) = ('all', 'both')"
    )
    assert row == pytest.approx((100 * 14 / (14 + 2 + 5), 49.02, 94.33), abs=0.01)


def test_the_weighted_score_and_its_sentence():
    database = empty_run()
    insert(database, "records", record="a", half="held out", simulated=False)
    for kind in ALARM_TYPES:  # half of the false asystoles are kept, and half of the true bradycardias lost
        for true, suppress in ((0, 1), (0, kind != "asystole"), (1, 0), (1, kind == "bradycardia")):
            insert(
                database, "alarms", record="a", type=kind, method="ROBUST", true_alarm=true, suppress=suppress
            )
    create_views(database, 1000, 1)
    views = {"alarm_scores": rows_of(database, "FROM alarm_scores"), "run_summary": [{"data": "real"}]}
    whole = views["alarm_scores"][0]
    assert whole["weighted_score"] == pytest.approx(100 * (750 - 50 - 23) / (750 + 4 * 23), abs=0.01)
    assert whole["score_low"] < whole["weighted_score"] < whole["score_high"]
    (found,) = findings._alarms({}, views)
    assert "On 20 real alarms of all five types, ROBUST's weighted Challenge score is 80.4" in found.text
    assert found.text.endswith("It kept 1 false alarm and suppressed 1 true one.")


def test_methods_with_the_same_error_share_the_first_place():
    errors = {"FE": 20.0, "KF": 6.12, "FUSE": 6.08, "SH": 7.0}
    rows = [
        {"method": name, "rmse": rmse, "variable": "sbp", "patients": "all"} for name, rmse in errors.items()
    ]
    views = {"method_comparison": rows, "oracle_floor": [], "run_summary": [{"data": "simulated"}]}
    (found,) = findings._best_method({}, views)
    assert found.text.endswith("FUSE and KF had the least systolic error, 6.1 mmHg RMSE, against 7.0 for SH.")


def test_cardiac_output_error_by_maximum_csai(ask):
    rows = ask("SELECT bias_l_min, sd_l_min FROM cardiac_output_error WHERE max_csai IN (0.5, 1)")
    assert [*rows[0], *rows[1]] == pytest.approx([0, 2**0.5, 2, 13**0.5], abs=1e-4)


def test_f1(ask):
    assert ask("SELECT f1 FROM recognition_scores WHERE truth = 'square'") == [
        (pytest.approx(16 / 22, abs=1e-4),)
    ]


def test_a_table_does_not_grow_with_the_cohort():
    (fold,) = folds_of([{"record": f"r{number}" * 200} for number in range(1000)], {})
    assert (len(fold.rows), fold.left_out) == (MAX_ROWS, 1000 - MAX_ROWS)
    assert max(len(row[0].text) for row in fold.rows) < 400
