"""`pulsefuse run validation` on every real record that we have of its databases, through a mirror."""

import re
import runpy

import pytest
from browser import chromium, open_page
from mirror import Mirror, add_open_databases
from old_duckdb import assert_the_old_client_reads_it
from runs import ROOT, pulsefuse, query

NUMBER = re.compile(r"\d+\.\d")


@pytest.fixture(scope="module")
def out(data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("validation")
    add_open_databases(folder / "site", data)
    with Mirror(folder / "site") as mirror:
        where = [f"--set=archive.base_url={mirror.url}", f"--set=download.cache={folder / 'cache'}"]
        pulsefuse("run", "validation", "--out", folder / "out", *where)
    return folder / "out"


def test_the_readme_has_the_figures_of_this_run(out):
    script = runpy.run_path(str(ROOT / "docs/headlines.py"))
    printed, fresh = script["TABLE"].search((ROOT / "README.md").read_text())[0], script["table"](out)
    assert NUMBER.sub("", printed) == NUMBER.sub("", fresh)
    # Another CPU may round a last digit the other way.
    assert list(map(float, NUMBER.findall(printed))) == pytest.approx(
        list(map(float, NUMBER.findall(fresh))), abs=0.11
    )


def test_the_headlines_are_the_studies_own_figures_on_their_records(out):
    sql = "SELECT value FROM headlines WHERE part = 'README' AND figure LIKE ? AND method = 'ROBUST'"
    for figure, own in {
        "systolic RMSE%": "SELECT rmse FROM method_comparison WHERE variable = 'sbp' AND method = 'ROBUST'",
        "%2014 score, hard%": (
            "SELECT challenge_score FROM beat_summary WHERE collection LIKE '%p2' AND detector = 'heartbeats'"
        ),
        "rate trusted%": (
            "SELECT trusted_wrong_percent FROM rate_summary WHERE collection LIKE '%p2' AND method = 'ROBUST'"
        ),
    }.items():
        assert query(out, sql, figure)[0] == pytest.approx(
            query(out, f"{own} AND patients = 'held out'")[0], abs=0.01
        )
    assert query(out, "SELECT bool_and(low <= value AND value <= high) FROM headlines") == [(True,)]


def test_the_report_keeps_trained_records_apart_and_credits_each_database(out):
    parts = dict(query(out, "SELECT record, part FROM record_parts"))
    assert parts["mitdb/1.0.0/105"] == parts["challenge-2014/1.0.0/set-p/104"] == "trained on"
    assert parts["mitdb/1.0.0/100"] == parts["challenge-2014/1.0.0/set-p/100"] == "README"
    with chromium() as browser, open_page(browser, out / "report.html") as visit:
        credits = visit.page.locator("#credits").inner_text()
        assert "trained on" in visit.page.locator("#table-headline_figures").inner_text()
        assert "records behind the README could be read" not in visit.page.content()
    assert credits.count("Licence:") == 6
    assert all(name in credits for name in ("Greenwald", "Nolle", "Muldrow", "Clifford", "Goldberger"))
    assert_the_old_client_reads_it(out)
