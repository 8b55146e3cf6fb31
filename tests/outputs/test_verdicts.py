"""One rule for every claim, and each kind of claim can fail it."""

import duckdb
import pytest

from workflow_lib.core.paths import REPORTS
from workflow_lib.outputs.report.published import margin_of, published
from workflow_lib.outputs.report.views import create_views

NUMBERS = published()
CLAIMS = {claim["id"]: claim for claim in NUMBERS["claims"]}


def cohort(errors_bpm, simulated=(), ecg_noise="real"):
    """A database of patients with these errors of DF in muscle noise, which the paper puts at 51.1 bpm."""
    database = duckdb.connect()
    for name in ("provenance.sql", "schema.sql"):
        database.execute((REPORTS / name).read_text())
    config = '{"select": {"min_duration_s": 180}}'
    database.execute("INSERT INTO run (config, ecg_noise) VALUES (?, ?)", [config, ecg_noise])
    for number, of_segments in enumerate(errors_bpm):
        name = f"p{number}"
        database.execute(
            "INSERT INTO records (record, patient, simulated) VALUES ($1, $1, $2)",
            [name, number in simulated],
        )
        for place, rmse in enumerate(of_segments):
            database.execute("INSERT INTO segments VALUES ($1, $2, $2, 0, 200)", [f"{name}@{place}", name])
            cell = "?, 'ma', -6, 'FE', 'ecg', 'hr', 'paper', ?, 0, 0, 10, NULL, NULL"
            database.execute(f"INSERT INTO errors VALUES ({cell})", [f"{name}@{place}", rmse])
    create_views(database, 200, 1)
    return database


def df_error(database):
    sql = "SELECT verdict, ours, coalesce(why_not, cause) FROM scorecard WHERE claim = 'li2008_ma_df_error'"
    return database.execute(sql).fetchone()


def test_the_margins_by_hand():
    expected = {
        "li2008_ma_df_error": 51.1 / 4,
        "li2008_ma_kf_error": 1,
        "li2008_ma_sqi": 0.1,
        "li2009_fuse_bradycardia_false_suppressed": (100 - 83.1) / 2,
        "li2009_fuse_tachycardia_true_suppressed": 1,
        "li2009_tachycardia_false_share": 10,
        "li2009_gate_error": 0,
    }
    assert {name: margin_of(CLAIMS[name], NUMBERS["kinds"]) for name in expected} == pytest.approx(expected)


def test_every_claim_can_agree_differ_on_each_open_side_and_stay_open():
    database = cohort([])

    def verdict(claim, low, high):
        changes = "ours = ($1 + $2) / 2, low = $1, high = $2, obstacle = NULL, doubt = NULL"
        database.execute(f"UPDATE claim_results SET {changes} WHERE claim = $3", [low, high, claim])
        return database.execute("SELECT verdict FROM scorecard WHERE claim = ?", [claim]).fetchone()[0]

    examples = {(claim["kind"], "at_most" in claim): claim for claim in CLAIMS.values()}
    assert {kind for kind, _ in examples} == set(NUMBERS["kinds"])
    for claim in examples.values():
        margin = margin_of(claim, NUMBERS["kinds"])
        edges = {1: claim.get("at_most"), -1: claim.get("at_least")}
        if margin:
            edges = {side: claim["value"] + side * margin for side in edges}
        for outward, edge in (
            (side * (margin or 1) / 2, edge) for side, edge in edges.items() if edge is not None
        ):
            cases = {(-2, -1): "agrees", (1, 2): "differs", (-2, 1): "inconclusive", (-1, 2): "inconclusive"}
            for steps, expected in cases.items():
                assert verdict(claim["id"], *sorted(edge + step * outward for step in steps)) == expected, (
                    claim
                )
    assert verdict("li2008_several_leads_help", 0, 0) == "inconclusive"  # no difference is no lead


def test_each_claim_that_a_run_can_test_has_a_cause():
    results = cohort([[50]]).execute("SELECT claim, obstacle FROM claim_results").fetchall()
    never = ("a size, not a finding", "it needs a clinician's grades", "it needs annotated beats")
    testable = [claim for claim, obstacle in results if obstacle not in never]
    assert len(testable) > 70
    for claim in testable:
        assert NUMBERS["causes"][CLAIMS[claim]["cause"]].startswith(("Known: ", "Suspected: "))


def test_a_wide_interval_agrees_with_nothing():
    assert df_error(cohort([[49], [53]] * 6))[:2] == ("agrees", 51)
    assert df_error(cohort([[1], [101]] * 6))[:2] == ("inconclusive", 51)
    verdict, _, cause = df_error(cohort([[99], [101]] * 6))
    assert verdict == "differs" and cause.startswith("Suspected: ")


def test_patients_are_resampled_and_not_their_segments():
    assert df_error(cohort([[1] * 20, [101] * 20] * 6))[0] == "inconclusive"
    assert df_error(cohort([[51] * 20] * 3)) == ("inconclusive", 51, "fewer than 10 patients")


def test_simulated_patients_and_synthetic_noise_decide_nothing():
    assert df_error(cohort([[51]] * 12, range(12))) == ("not testable", 51, "the patients are simulated")
    assert df_error(cohort([[51]] * 12 + [[100]] * 12, range(12)))[:2] == ("differs", 100)
    assert df_error(cohort([[51]] * 12, ecg_noise="synthetic"))[0] == "not testable"


def with_intervals(database, **by_claim):
    """Each claim's (low, high)."""
    for claim, (low, high) in by_claim.items():
        changes = "ours = ($1 + $2) / 2, low = $1, high = $2, obstacle = NULL, doubt = NULL"
        database.execute(f"UPDATE claim_results SET {changes} WHERE claim = $3", [low, high, claim])
    return dict(database.execute("SELECT paper, verdict FROM replication").fetchall())


def test_a_paper_replicates_as_far_as_its_conclusions_hold():
    database = cohort([])
    morphogram, li_2008 = (NUMBERS["papers"][key]["short"] for key in ("morphogram", "li2008"))
    assert set(with_intervals(database).values()) == {"not testable"}
    assert with_intervals(database, morphogram_sensitivity=(89, 91))[morphogram] == "holds as far as tested"
    assert with_intervals(database, morphogram_specificity=(98.5, 99.5))[morphogram] == "replicates"
    assert with_intervals(database, morphogram_sensitivity=(60, 70))[morphogram] == "replicates in part"
    assert with_intervals(database, li2008_em_kf_error=(25, 35))[li_2008] == "does not replicate"
    first = database.execute("SELECT claim, ours FROM conclusions").fetchone()
    assert first == ("li2008_em_kf_error", 30)  # the largest difference


def test_a_table_is_one_claim_and_a_cohorts_size_is_none():
    database = cohort([[49], [53]] * 6)
    cells = "SELECT count(*), count(ours) FROM table_cells WHERE claim = 'li2008_table1'"
    assert database.execute(cells).fetchone() == (126, 1)
    cell = "SELECT published, ours, verdict FROM table_cells WHERE ours IS NOT NULL"
    assert database.execute(cell).fetchall() == [(51.1, 51, "agrees")]
    verdicts = dict(database.execute("SELECT claim, verdict FROM scorecard").fetchall())
    assert verdicts["li2009_source_patients"] == verdicts["li2008_df_sensitivity"] == "no claim"
    assert verdicts["li2008_table1"] != "agrees"  # on the strength of one cell
    counts = database.execute("SELECT counts_as, agree FROM claim_counts").fetchall()
    assert counts == [("conclusion", 0), ("table", 0), ("value", 0), ("bound from words", 0)]
