"""The papers' numbers overlap, which catches digits copied wrongly."""

import pytest
import yaml

from workflow_lib.core.paths import REPORTS
from workflow_lib.papers.quality.settings import JsqiSettings
from workflow_lib.studies.abnormality import thresholds

PUBLISHED = yaml.safe_load((REPORTS / "published.yaml").read_text(encoding="utf-8"))
TABLES = PUBLISHED["tables"]


def test_each_claim_has_a_source_and_one_figure():
    claims = PUBLISHED["claims"]
    assert len({claim["id"] for claim in claims}) == len(claims)
    for claim in claims:
        assert claim["paper"] in PUBLISHED["papers"]
        assert all(claim[key] for key in ("where", "text", "unit"))
        assert len(claim.keys() & {"value", "at_most", "at_least"}) == 1


def test_the_kalman_errors_of_tables_1_and_2_agree():
    first, second = (
        {(row["noise"], row["level"]): row["mean"] for row in TABLES[name] if row["method"] == "KF"}
        for name in ("li2008_table1", "li2008_table2")
    )
    assert len(first) == 18
    assert first == pytest.approx(second, abs=0.051)


def test_table_5_follows_from_table_4():
    by_grade = {row["grade"]: (row["flagged"], row["not_flagged"]) for row in TABLES["sun2006_table4"]}
    (fp, tn), (tp, fn) = by_grade["--"], by_grade["++"]
    assert {row["measure"]: row["without_gray_zones"] for row in TABLES["sun2006_table5"]} == pytest.approx(
        {
            "ppv": tp / (tp + fp),
            "npv": tn / (tn + fn),
            "sensitivity": tp / (tp + fn),
            "specificity": tn / (tn + fp),
        },
        abs=0.005,
    )


def test_table_6_uses_our_names():
    assert [row["threshold"] for row in TABLES["sun2006_table6"]] == list(thresholds(JsqiSettings()))
