"""A rerun keeps what it replaces, `compare` says what moved, and a crate is run again."""

import json
import re
import shutil
import zipfile

import numpy as np
import pytest
import yaml
from browser import chromium
from runs import pulsefuse, query, tables
from scipy import stats

from workflow_lib.config.load import load_config
from workflow_lib.outputs.report.paired import changes

AVERAGED = "RMSE averaged over the artifacts, in mmHg or bpm"
KF_SBP = "SELECT rmse FROM artifact_summary WHERE (method, variable, reference) = ('KF', 'sbp', 'raw')"


@pytest.fixture(scope="module")
def changed(finished, tmp_path_factory):
    study = finished.copy(tmp_path_factory.mktemp("changed"))
    study.settings["kalman.q"] = 3
    return study, pulsefuse(*study.words()).stdout


@pytest.fixture(scope="module")
def crate(finished, tmp_path_factory):
    path = tmp_path_factory.mktemp("crate") / "run.zip"
    pulsefuse("crate", finished.out, "--to", path)
    return path


def test_for_a_mean_the_interval_is_the_paired_t_interval():
    random = np.random.default_rng(1)
    before = random.normal(50, 20, 5)
    after = before + random.normal(1, 1, 5)
    sums = ([(patient, "f", "", value, 1) for patient, value in enumerate(own)] for own in (before, after))
    (row,) = changes(*sums, np.positive, 20_000, 1)
    assert (row["low"], row["high"]) == pytest.approx(
        stats.ttest_rel(after, before).confidence_interval(), abs=0.03
    )
    (alone,) = changes([(0, "f", "", 1, 1)], [(0, "f", "", 2, 1)], np.positive, 100, 1)
    assert (alone["change"], alone["low"]) == (1, None)


def test_a_rerun_keeps_what_it_replaces_and_going_back_computes_nothing(changed, finished, tmp_path):
    study, earlier = changed[0].copy(tmp_path), tmp_path / "out/earlier"
    assert "MB of disk keep 1 earlier run" in changed[1]
    for name in ("results.duckdb", "report.html", "tables/table_s1.csv"):
        assert (earlier / "1" / name).read_bytes() == (finished.out / name).read_bytes()
    assert (earlier / "1/snakemake.log").read_text() == (finished.out / "logs/snakemake.log").read_text()
    assert load_config(earlier / "1/settings.yaml").kalman.q == 0.1
    assert "added" not in pulsefuse("verify", earlier / "1").stdout
    assert "Episodes" in pulsefuse("explain", earlier / "1", "noise=square").stdout
    back = pulsefuse("run", earlier / "1/settings.yaml", "--out", study.out)
    assert "kalman.q: 3.0 → 0.1" in back.stderr and "1 job run" in back.stdout
    assert tables(study.out) == tables(finished.out) and tables(earlier / "2") == tables(changed[0].out)
    (earlier / "1/notes.txt").write_text("mine")
    assert "2 earlier runs" in pulsefuse("prune", study.out).stdout
    assert [path.name for path in earlier.rglob("*")] == ["1", "notes.txt"]
    assert len(list(study.out.glob("work/*/*"))) == query(study.out, "SELECT count(*) FROM jobs")[0][0]
    assert "keeps no earlier run" in pulsefuse("compare", study.out, status=2).stderr


def test_compare_names_the_cause_and_ranks_the_reports_own_figures(changed, finished, tmp_path):
    out, page = changed[0].out, tmp_path / "page.html"
    found = json.loads(pulsefuse("compare", out, "--json", "--to", page).stdout)
    assert found["causes"] == {"settings": [{"name": "kalman.q", "before": 0.1, "after": 3}]} | {
        kind: [] for kind in ("code", "libraries", "inputs")
    }
    assert not found["warnings"] and "errors" in found["tables"] and "quality" not in found["tables"]
    rows = found["figures"][AVERAGED]
    assert [abs(row["change"]) for row in rows] == sorted((abs(row["change"]) for row in rows), reverse=True)
    (row,) = [each for each in rows if each["figure"] == "method=KF variable=sbp reference=raw"]
    reported = [query(each, KF_SBP)[0][0] for each in (finished.out, out)]
    assert [row["before"], row["after"]] == pytest.approx(reported, abs=1e-4)
    assert row["low"] < row["change"] < row["high"] and row["patients"] == 3
    assert not [each for each in rows if "method=SH" in each["figure"] and "raw" in each["figure"]]
    with chromium() as browser:
        opened = browser.new_page()
        opened.goto(page.as_uri())
        assert (
            "kalman.q" in opened.inner_text("body")
            and "method=KF" in opened.content()
            and "records" in opened.inner_text("body")
        )
        assert opened.locator("img").first.evaluate("image => image.naturalWidth") > 500
    page.write_text("mine")
    assert "already exists" in pulsefuse("compare", out, "--to", page, status=2).stderr


def test_a_crate_holds_what_a_reviewer_needs_and_none_of_the_authors_paths(crate, finished):
    with zipfile.ZipFile(crate) as archive:
        readme, settings, pins = (
            archive.read(name).decode() for name in ("README.md", "settings.yaml", "requirements.txt")
        )
    assert "pulsefuse run CRATE --out ../repeated --records FOLDER\n```" in readme
    assert str(finished.out.parent) not in readme + settings and f"numpy=={np.__version__}\n" in pins
    assert load_config(None, yaml.safe_load(settings)).methods == ("SH", "KF") and "ruff" not in pins
    said = pulsefuse("explain", crate, "table_s1", "noise=square", "method=KF")
    assert "r1.dat" in said.stdout and not said.stderr


def test_a_crate_is_run_again_without_running_its_code_and_a_difference_is_told(crate, study, tmp_path):
    folder, records = tmp_path / "crate", study.own_records()
    shutil.unpack_archive(crate, folder)
    for name in ("Snakefile", "sitecustomize.py", "numpy.py"):
        (folder / name).write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    for name in ("profiles/default", "local"):
        (folder / name).mkdir(parents=True)
        (folder / name / "config.yaml").write_text("no-such-flag: 1")
    assert "lies in the crate" in pulsefuse("run", ".", cwd=folder, status=2).stderr
    words = ["--out", tmp_path / "again", "--records", records]
    assert "tables match the crate's exactly" in pulsefuse("run", ".", *words, cwd=folder).stdout
    assert not (tmp_path / "ran").exists()
    (records / "r2.hea").unlink()
    assert re.search("do not match: .*errors", pulsefuse("run", crate, *words, status=1).stdout)
    said = pulsefuse("compare", tmp_path / "again", crate).stdout
    assert "The cohorts differ" in said and "record r2: " in said and "Settings: the same." in said
    with (folder / "results.duckdb").open("ab") as file:
        file.write(b" ")
    assert "results.duckdb was altered" in pulsefuse("run", folder, *words, status=2).stderr
