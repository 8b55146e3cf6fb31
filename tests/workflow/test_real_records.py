"""One run of every study on all the real records, and the targets that it must meet."""

import re
import shutil

import duckdb
import pytest
import yaml
from browser import chromium, open_page
from old_duckdb import assert_the_old_client_reads_it
from playwright.sync_api import expect
from runs import ROOT, pulsefuse, query

from workflow_lib.outputs.report.present_views import with_present_views

HOSTILE = "=<img src=x onerror=alert(1)>'); DROP TABLE errors; $(touch pwned)"


@pytest.fixture(scope="module")
def out(data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("real") / "it's [a] $folder"
    (folder / "records").mkdir(parents=True)
    for name in ("challenge-2015", "mimic-excerpts"):
        (folder / "records" / name).symlink_to(data / name)
    (folder / "records" / HOSTILE).mkdir()
    for path in data.glob("nstdb/118e06.*"):
        shutil.copy(path, folder / "records" / HOSTILE)
    shutil.copy(data / "mitdb/118.atr", folder / "records" / HOSTILE / "118e06.atr")
    noise = f"ecg_noise.records={data / 'nstdb'}"
    # The recogniser that users get. `validation` has the cross-validated figures.
    model = f"--set=recognition.model={ROOT / 'workflow_lib/robust/recognition/model.json'}"
    pulsefuse("run", "short", "--records", folder / "records", "--out", folder / "out", "--set", noise, model)
    return folder / "out"


@pytest.fixture(scope="module")
def tuning(out, tmp_path_factory):
    """The same views of the tuning half alone. To gate on a held-out score would tune to it."""
    folder = tmp_path_factory.mktemp("tuning")
    with duckdb.connect(shutil.copy(out / "results.duckdb", folder)) as database:
        half = "SELECT record, 'all' AS patients FROM records WHERE half = 'tuning'"
        database.execute(f"CREATE OR REPLACE VIEW _subsets AS {half}")
    return folder


@pytest.mark.parametrize("collection", ["challenge-2015", "mimic-excerpts"])
def test_every_cell_of_the_artifact_study_is_filled(out, collection):
    cells = """SELECT count(DISTINCT (noise, level, method, variable)) FROM errors
        WHERE noise IN artifact_names() AND method IN ('FE', 'SH', 'KF', 'FUSE', 'ROBUST', 'SMOOTH')
        AND reference = 'paper' AND rmse IS NOT NULL AND starts_with(segment_id, ?)"""
    assert query(out, cells, collection) == [(6 * 5 * 6 * 4,)]


def test_records_without_pressure_are_listed_as_skipped(out):
    skipped = "SELECT count(*) FROM records_left_out WHERE status = 'skipped' AND reason = 'no ABP signal'"
    assert query(out, skipped) == [(156 - 105 + 1,)]


def test_the_halves_are_those_fixed_in_the_split(out):
    split = yaml.safe_load((ROOT / "config/split.yaml").read_text())
    halves = {
        name.split("/")[-1]: half
        for *names, half in query(out, "SELECT record, patient, half FROM records")
        for name in names
    }
    assert {halves[name] for name in split["tuning"]} == {"tuning"}
    assert {halves[name] for name in split["held_out"]} == {"held out"}


@pytest.mark.parametrize("noise", ["ma", "em"])
def test_fusion_has_a_fifth_of_dfs_error_in_heavy_noise(out, noise):
    sql = "SELECT method, rmse FROM ecg_noise_errors WHERE level = -6 AND reference = 'paper' AND noise = ?"
    errors = dict(query(out, sql, noise))
    assert errors["FUSE"] <= errors["FE"] / 5


def test_the_inferred_readings_bring_kf_near_the_paper_and_the_printed_ones_are_the_main_study(out):
    sql = """SELECT sqi_reading, kalman_update, rmse_mean FROM reading_summary
        WHERE (noise, level, method) = ('ma', -6, 'KF')"""
    errors = {(reading, update): rmse for reading, update, rmse in query(out, sql)}
    assert errors["inferred", "epoch"] < 8
    sql = """SELECT rmse_mean FROM ecg_noise_errors
        WHERE (noise, level, method, reference) = ('ma', -6, 'KF', 'paper')"""
    assert errors["printed", "second"] == pytest.approx(query(out, sql)[0][0], abs=0.05)


def test_the_new_methods_meet_their_targets(tuning):
    rows = query(tuning, "SELECT method, ratio, worst_excess, coverage_percent FROM beyond_errors")
    assert len(rows) == 6
    for method, ratio, worst_excess, coverage in rows:
        assert ratio <= {"ROBUST": 0.7, "SMOOTH": 0.5}[method]
        assert worst_excess <= 0.5
        assert 92 <= coverage <= 98
    assert query(tuning, "SELECT min(coverage_percent) FROM beyond_intervals")[0][0] >= 85
    ((_, macro_f1, rejected),) = query(tuning, "FROM recognition_summary")
    assert macro_f1 >= 0.9 and rejected <= 2


def test_wrong_reference_rates_are_found_and_the_errors_given_without_them(out):
    doubtful = {
        name.split("/")[-1].split("@")[0]
        for (name,) in query(out, "SELECT segment_id FROM doubtful_references")
    }
    assert {"a754s", "v674s"} <= doubtful and len(doubtful) <= 6
    sql = (
        "SELECT segments, rmse FROM rate_by_reference WHERE (study, reference, method) = ('pressure "
        "artifacts', 'raw', 'ROBUST')"
    )
    errors = dict(query(out, sql))
    assert errors["agreeing"] < 1 < 5 < errors["all"]
    assert f"{errors['all']:.1f} bpm with them" in (out / "findings.txt").read_text()


def test_robust_scores_90_on_the_alarms_and_suppresses_no_true_one(tuning):
    sql = """SELECT true_alarms + false_alarms, true_suppressed, challenge_score FROM alarm_summary
        WHERE method = 'ROBUST' AND type = 'both' AND subset = 'tuning'"""
    ((alarms, lost, score),) = query(tuning, sql)
    assert (alarms, lost) == (47, 0) and score >= 90


def test_true_changes_are_followed_as_fast_as_by_kf_and_trusted(out, tuning):
    rows = query(
        out,
        """SELECT scenario, ours.delay_s - kf.delay_s, ours.untrusted_percent
        FROM true_change_summary ours JOIN true_change_summary kf USING (scenario, variable)
        WHERE kf.method = 'KF' AND ours.method <> 'KF'""",
    )
    assert {scenario for scenario, _, _ in rows} == {
        "haemorrhage",
        "narrowing",
        "bradycardia",
        "fibrillation",
    }
    assert all(later_s <= 0 and untrusted <= 5 for _, later_s, untrusted in rows), rows
    sql = """SELECT method, rmse, rejected_percent FROM probe_summary
        WHERE (patients, probe, variable) = ('all', 'bleeding', 'mbp')"""
    bleeding = {method: rest for method, *rest in query(tuning, sql)}
    assert bleeding["ROBUST"][0] <= bleeding["FUSE"][0] and bleeding["ROBUST"][1] <= 5


def test_every_claim_has_a_verdict_and_only_the_untestable_lack_a_figure(out):
    rows = query(out, "SELECT claim, verdict, ours, low, high, why_not FROM scorecard")
    assert len(rows) == len(yaml.safe_load((ROOT / "reports/published.yaml").read_text())["claims"])
    for _, verdict, ours, low, high, why_not in rows:
        assert why_not if verdict == "not testable" or low is None else low <= ours <= high
    verdicts = {verdict for _, verdict, *_ in rows}
    assert verdicts == {"agrees", "differs", "inconclusive", "not testable", "no claim"}
    assert query(out, "SELECT bool_and(cause IS NOT NULL) FROM scorecard WHERE verdict = 'differs'") == [
        (True,)
    ]
    lacking = {claim for claim, *_, why_not in rows if why_not == "this run lacks the study or its data"}
    assert lacking == {
        f"sun2006_{n}"
        for n in ("liljestrand_error_reduction", "cleaner_is_better", "mean_pressure_most_robust")
    }


def test_both_pages_load_alone_and_a_name_stays_text(out):
    texts, images = "", []
    for name in ("report.html", "methods.html"):
        with chromium() as browser, open_page(browser, out / name, width=700) as visit:
            page = visit.page
            page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
            texts += page.inner_text("main")
            images += page.evaluate("[...document.images].map(image => image.naturalWidth > 0)")
            assert page.locator("td img, script").count() == 0
            assert page.locator("figure").count() == page.locator("figure .origin").count()
            for target in page.evaluate("[...document.links].map(link => link.getAttribute('href'))"):
                assert page.locator(target).count() == 1 if target[0] == "#" else (out / target).is_file()
            assert page.evaluate("document.documentElement.scrollWidth") <= 700
            scrolling = "[...document.querySelectorAll('pre, #table-scorecard *, #table-table_s1 *')]"
            assert page.evaluate(f"{scrolling}.every(each => each.scrollWidth <= each.clientWidth + 1)")
            assert (visit.errors, visit.requests) == ([], [])
    assert HOSTILE in texts and "FUSE equals KF, and so it does here" in texts
    assert len(images) > 10 and all(images)
    assert f"'{HOSTILE}" in (out / "tables/records_left_out.csv").read_text()
    assert not list(out.rglob("pwned"))


def test_the_one_annotated_record_is_scored_against_its_reference_beats(out):
    scores = dict(query(out, "SELECT detector, f1_percent FROM beat_summary WHERE patients = 'all'"))
    assert set(scores) == {"heartbeats", "heartbeats, first lead", "DF", "LT"}
    assert scores["heartbeats"] > max(scores["DF"], scores["LT"])
    assert query(out, "SELECT record FROM worst_beats") == [(f"{HOSTILE}/118e06",)]
    assert {"FE", "FUSE", "ROBUST", "SMOOTH"} <= {
        name for (name,) in query(out, "SELECT method FROM rate_summary")
    }
    ((score,),) = query(
        out, "SELECT challenge_score FROM beat_summary WHERE (patients, detector) = ('all', 'heartbeats')"
    )
    assert f"Challenge 2014 score is {score:.1f}, and DF" in (out / "methods.html").read_text()


def test_the_untouched_run_passes_its_audit(out):
    assert "are as the run left them" in pulsefuse("verify", out).stdout


def test_duckdb_1_reads_every_view(out):
    assert_the_old_client_reads_it(out)


def test_a_claim_that_depends_on_the_pressure_shows_each_and_agrees_in_none(out):
    sql = "SELECT reading, verdict FROM scorecard_readings WHERE claim = 'li2009_gate_error'"
    readings = dict(query(out, sql))
    assert (readings["MBP"], readings["SBP"]) == ("agrees", "differs")
    ((verdict, why),) = query(out, "SELECT verdict, why_not FROM scorecard WHERE claim = 'li2009_gate_error'")
    assert verdict == "inconclusive" and "SBP" in why.partition("differs for")[2]


def test_the_report_opens_with_the_papers_and_their_largest_difference(out):
    with chromium() as browser, open_page(browser, out / "report.html", width=700) as visit:
        page = visit.page
        verdicts = page.locator("#replication li")
        expect(verdicts.last).to_be_in_viewport()
        assert verdicts.count() == 4 and "2008\nreplicates in part" in verdicts.first.inner_text()
        first = page.locator("#table-conclusions tbody tr").nth(1)
        expect(first).to_be_in_viewport()
        assert "Kalman filter keeps the error" in first.inner_text() and "does not hold" in first.inner_text()
        assert "ROBUST" not in page.inner_text("#table-conclusions")
        for link in page.locator("#table-conclusions td a").all():
            link.click()
            expect(page.locator(link.get_attribute("href"))).to_be_in_viewport()


def test_the_second_page_has_the_best_methods(out):
    least = """SELECT arg_min(method, mean) FROM (
        SELECT method, avg(rmse) AS mean FROM table_s1
        WHERE noise = 'square' AND variable = 'sbp' AND reference = 'raw' GROUP BY method)"""
    with chromium() as browser, open_page(browser, out / "methods.html") as visit:
        row = visit.page.locator("#table-best_methods tr", has_text="square wave").first
        assert row.locator("td").nth(1).inner_text().split()[0] == query(out, least)[0][0]


def test_a_verdict_depends_only_on_the_methods_that_its_claim_names(out, tmp_path):
    with duckdb.connect(shutil.copy(out / "results.duckdb", tmp_path)) as database:
        database.execute("DELETE FROM errors WHERE method IN ('FE', 'SH', 'ROBUST', 'SMOOTH')")
        database.execute("DROP TABLE figure_intervals")  # so that the views are made anew
    sql = "SELECT claim, verdict FROM scorecard"
    with with_present_views(tmp_path / "results.duckdb", 1000) as database:
        without = dict(database.execute(sql).fetchall())
    changed = {claim for claim, verdict in query(out, sql) if without[claim] != verdict}
    assert "li2008_ma_df_error" in changed  # DF is FE
    assert {without[claim] for claim in changed} == {"not testable"}
    assert not {"li2009_saturation_worst", "li2009_sbp_worst_artifacts", "li2008_em_kf_error"} & changed


def test_a_manuscript_has_every_part_and_keeps_an_edited_one(out, tmp_path):
    pulsefuse("manuscript", out, "--to", tmp_path)
    figures, tables = list(tmp_path.glob("figure_*.pdf")), list(tmp_path.glob("table_*.csv"))
    widths_pt = (re.search(rb"MediaBox \[ 0 0 ([\d.]+)", path.read_bytes())[1] for path in figures)
    assert {round(float(width) / 72 * 25.4) for width in widths_pt} == {85, 174}
    assert len(figures) > 5 and tmp_path / "figure_flow.pdf" in figures
    assert len(tables) > 10 and all(path.with_suffix(".tex").is_file() for path in tables)
    assert "51.1" in (tmp_path / "table_li2008_table1.tex").read_text()
    methods, bibliography = ((tmp_path / name).read_text() for name in ("methods.tex", "references.bib"))
    ((segments,),) = query(out, "SELECT count(*) FROM segments")
    assert f"That gave {segments} segments" in methods and f"duckdb {duckdb.__version__}" in methods
    cited = ",".join(re.findall(r"\\cite{(.*?)}", methods)).split(",")
    assert set(cited) == set(re.findall(r"@\w+{(.*?),", bibliography)) >= {"li2008", "li2009", "nstdb"}

    (tmp_path / "methods.tex").write_text("My own words.")
    refused = pulsefuse("manuscript", out, "--to", tmp_path, status=2)
    assert "methods.tex" in refused.stderr and (tmp_path / "methods.tex").read_text() == "My own words."
