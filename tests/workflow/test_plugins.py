"""A user's methods and artifact, in files outside the package, on real records."""

import json
import shutil
import zipfile

import numpy as np
import pandas as pd
import pytest
import wfdb
from browser import chromium, open_page
from old_duckdb import assert_the_old_client_reads_it
from rule_map import assert_the_rules_are_the_map
from runs import FINAL, ROOT, SMALL, Study, pulsefuse, query

from workflow_lib.config.load import load_config
from workflow_lib.core.errors import InputError
from workflow_lib.outputs.provenance.results import Results
from workflow_lib.studies.answers import by_second
from workflow_lib.workflow.engine.recompute import recompute_faults, sample_jobs
from workflow_lib.workflow.plan.plugins import find_plugins

OTHERS = """
import numpy as np
import pandas as pd
from constants import LEVEL

def constant(signals, fs_hz):
    assert set(signals) >= {"abp", "ecg"} and all(each.base is None for each in signals.values())
    time_s = np.arange(0, len(signals["abp"]) // fs_hz, 2)
    return pd.DataFrame({"time_s": time_s, "mbp": LEVEL, "mbp_lo": 0, "mbp_hi": 300})

def last_second(signals, fs_hz):
    return pd.DataFrame({"time_s": [len(signals["abp"]) // fs_hz - 1], "mbp": LEVEL})
"""


@pytest.fixture(scope="module")
def added(data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("plugins")
    for name in ("252/25200002m", "055/05500006m", "284/28400002m", "471/47100002m"):
        (folder / "records" / name).parent.mkdir(parents=True)
        for path in data.glob(f"mimic-excerpts/{name}.*"):
            shutil.copyfile(path, (folder / "records" / name).with_suffix(path.suffix))
    tutorial = (ROOT / "docs/tutorials/benchmark.md").read_text()
    (folder / "mine.py").write_text(tutorial.partition("# mine.py\n")[2].partition("```")[0])
    (folder / "others.py").write_text(OTHERS)
    (folder / "constants.py").write_text("LEVEL = 90")
    settings = SMALL | {
        "report.figures": True,
        "shards": 1,
        "methods": "FE,HAMPEL",
        "inject.artifacts": "square,offset",
        "plugins.methods.HAMPEL": f"{folder}/mine.py:hampel",
        "plugins.methods.CONSTANT": f"{folder}/others.py:constant",
        "plugins.methods.SILENT": f"{folder}/others.py:last_second",
        "plugins.artifacts.drift": f"{folder}/mine.py:drift",
    }
    study = Study(folder / "records", folder / "out", settings)
    study.run()
    return study


def test_they_stand_in_the_report_beside_ours(added):
    assert_the_rules_are_the_map(added.out)
    assert_the_old_client_reads_it(added.out)
    with chromium() as browser, open_page(browser, added.out / "methods.html") as visit:
        for table in ("method_comparison", "artifact_summary", "against_kf", "method_costs"):
            assert "HAMPEL" in visit.page.locator(f"#table-{table}").text_content(), table
        assert "for HAMPEL and" in visit.page.inner_text(".findings")
    assert "HAMPEL" in (added.out / "report.html").read_text().partition('id="table-table_s1"')[2]
    for figure in ("error_against_duty", "error_against_quality"):
        assert all(name in (added.out / f"figures/{figure}.svg").read_text() for name in ("HAMPEL", "drift"))
    assert all(name in (added.out / "figures/gallery.svg").read_text() for name in ("Offset", "drift"))
    errors = dict(
        query(
            added.out,
            "SELECT method, rmse FROM method_comparison WHERE variable = 'mbp' AND patients = 'all'",
        )
    )
    ((difference, low, high),) = query(
        added.out, "SELECT difference, low, high FROM against_kf WHERE method = 'HAMPEL' AND variable = 'mbp'"
    )
    assert low < difference < high and difference == pytest.approx(errors["HAMPEL"] - errors["KF"], abs=1e-3)
    assert all(cpu_s > 0 for (cpu_s,) in query(added.out, "SELECT cpu_s FROM method_costs"))
    assert not query(added.out, "FROM errors WHERE method = 'CONSTANT' AND variable <> 'mbp'")


def test_silence_drops_no_epoch_and_is_shown(added):
    answered = dict(
        query(added.out, "SELECT method, answered_percent FROM against_kf WHERE variable = 'mbp'")
    )
    assert answered["CONSTANT"] == 50 and answered["HAMPEL"] > 60 and answered["SILENT"] < 2
    counts = (
        "SELECT DISTINCT sum(epochs) FROM errors WHERE variable = 'mbp' AND reference = 'raw' GROUP BY method"
    )
    assert len(query(added.out, counts)) == 1


def test_an_exported_set_gives_the_same_score_in_another_program(added, tmp_path):
    said = pulsefuse("export", added.out, "--noise=drift", "--noise=clean", "--to", tmp_path).stdout
    conditions, episodes, references = (
        pd.read_csv(tmp_path / f"{name}.csv") for name in ("conditions", "episodes", "references")
    )
    assert len(conditions) == 3 * len(query(added.out, "FROM segments")) == int(said.split()[0])
    first = conditions.query("level == 40").iloc[0]
    corrupted, clean = (
        wfdb.rdrecord(tmp_path / name, channel_names=[first["abp"]]).p_signal[:, 0]
        for name in (first["file"], first["file"].replace("drift_40", "clean_0"))
    )
    for start, stop in (
        (episodes.query("file == @first.file")[["start_s", "stop_s"]] * 125).round().to_numpy(int)
    ):
        drift_mmhg = (corrupted - clean)[start:stop]
        assert drift_mmhg == pytest.approx(np.linspace(0, drift_mmhg[-1], stop - start), abs=0.1)
        clean[start:stop] += drift_mmhg
    assert corrupted == pytest.approx(clean, abs=0.05)
    scored = references.query("segment_id == @first.segment_id and reference == 'raw' and scored == 1")
    stored = (
        "SELECT DISTINCT rmse FROM errors WHERE method = 'CONSTANT' AND reference = 'raw' AND segment_id = ?"
    )
    ((rmse,),) = query(added.out, stored, first["segment_id"])
    assert rmse == pytest.approx(np.sqrt(((scored["mbp"] - 90) ** 2).mean()), abs=0.002)


def test_stored_results_record_the_code_and_never_run_it(added, tmp_path):
    cell = ["table_s1", "method=HAMPEL", "noise=drift", "level=40", "variable=sbp", "reference=raw"]
    said = pulsefuse("explain", added.out, *cell).stdout
    ((sha256,),) = query(added.out, "SELECT sha256 FROM plugins WHERE name = 'HAMPEL'")
    assert "mine.py:hampel" in said and "mine.py:drift" in said and sha256 in said and "others.py" not in said
    crate = pulsefuse("crate", added.out, "--to", tmp_path / "run.zip").stdout.strip()
    with zipfile.ZipFile(crate) as files:
        assert sha256 in files.read("ro-crate-metadata.json").decode()
        assert b"mine.py" in files.read("README.md") and b"mine.py" not in files.read("settings.yaml")
    refused = pulsefuse("run", crate, "--records", added.records, "--out", tmp_path / "again", status=2)
    assert "needs the plugin" in refused.stderr and "--set plugins.methods.HAMPEL=" in refused.stderr
    assert not (tmp_path / "again/work").exists()
    results = Results(added.out)
    assert not [job for job in sample_jobs(results, 999) if "plugin" in job or "gallery" in job]
    (fault,) = recompute_faults(results, results.jobs("plugin_method")[0])
    assert "only your own settings can name" in fault


def test_an_edit_reruns_that_method_alone_and_a_failure_names_its_line(added, tmp_path):
    study = added.copy(tmp_path)
    for name in ("others.py", "constants.py"):
        shutil.copy(added.out.parent / name, tmp_path)
    study.settings["plugins.methods.CONSTANT"] = f"{tmp_path}/others.py:constant"
    (tmp_path / "constants.py").write_text("LEVEL = 'high'")
    said = pulsefuse(*study.words(), status=2).stderr
    assert "CONSTANT (others.py:constant)" in said and "others.py, line 6" in said and "column mbp" in said
    (tmp_path / "others.py").write_text(OTHERS.replace("np.arange(0,", "np.arange(1 // LEVEL,"))
    (tmp_path / "constants.py").write_text("LEVEL = 0")
    said = pulsefuse(*study.words(), status=2).stderr
    segment = query(added.out, "SELECT min(segment_id) FROM segments")[0][0]
    assert f"on the segment {segment} under" in said and "others.py, line 8: ZeroDivisionError" in said
    (tmp_path / "constants.py").write_text("LEVEL = 70")
    ran = study.run()
    assert ran.keys() == {"plugin_method", "score", "aggregate", "report", "publish"}
    assert all("CONSTANT" in name for name in ran["plugin_method"] | ran["score"])


def test_the_scorecard_keeps_to_the_papers_artifacts(added, tmp_path):
    study = added.copy(tmp_path)
    study.settings = SMALL | {"shards": 1, "methods": "FE,KF", "inject.artifacts": "square"}
    assert study.run().keys() <= {"gallery", "estimate", "score", "yardsticks", *FINAL}
    assert query(study.out, "FROM scorecard") == query(added.out, "FROM scorecard")


def test_a_package_is_known_by_its_version_and_a_file_is_found_beside_the_settings(tmp_path):
    (tmp_path / "mine.py").write_text("raise SystemExit('planning must not run this')")
    (tmp_path / "run.yaml").write_text("plugins: {methods: {A: mine.py:f, B: annotated_types:Ge}}")
    methods, _ = find_plugins(load_config(tmp_path / "run.yaml"))
    assert methods["A"].files == [tmp_path / "mine.py"] and methods["B"].identity["version"][0].isdigit()
    assert str(tmp_path) not in json.dumps(methods["A"].identity)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("methods.kf", "mine.py:f", "kf is taken"),
        ("artifacts.a b", "mine.py:f", "a name is a letter"),
        ("methods.A", "mine.py", "FILE.py:function"),
        ("methods.A", "absent.py:f", "plugins.methods.A: .*absent.py: no such file"),
        ("methods.A", "absent:f", "no module absent is installed"),
        ("method.A", "mine.py:f", "did you mean plugins.methods.NAME"),
    ],
)
def test_a_bad_setting_is_refused_before_anything_runs(key, value, message):
    with pytest.raises(InputError, match=message):
        find_plugins(load_config(None, {f"plugins.{key}": value}))


def test_rows_by_beat_cover_slow_beats_and_rows_by_second_their_own():
    by_beat = by_second(pd.DataFrame({"time_s": [0.2, 0.7, 2.3, 6.1], "hr": [1, 3, 5, 7]}), 7)
    np.testing.assert_equal(by_beat["hr"], [2, 2, 5, 5, np.nan, np.nan, 7])
    np.testing.assert_equal(by_second(pd.DataFrame({"time_s": [2, 0], "hr": 1}), 3)["hr"], [1, np.nan, 1])
    with pytest.raises(ValueError, match="from 0 to 3, and cannot be 250"):
        by_second(pd.DataFrame({"time_s": [0, 250], "hr": 1}), 3)
