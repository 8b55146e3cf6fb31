"""The demo from a built wheel and by plain Snakemake, and runs that have little to report."""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from rule_map import assert_the_rules_are_the_map
from runs import MAIN, ROOT, SMALL, Study, environment, query

from workflow_lib.core.signals import Trace
from workflow_lib.inputs.records.wfdb.write import write_wfdb


def succeed(command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The wheel, unpacked as pip would."""
    folder = tmp_path_factory.mktemp("wheel")
    succeed([sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT])
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def test_the_tutorials_run_from_the_wheel_and_draw_their_plots(site, tmp_path):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    succeed(
        [sys.executable, ROOT / "docs/run_tutorials.py"], cwd=tmp_path, env=environment(site) | {"PATH": path}
    )
    assert str(site) in (tmp_path / "results/logs/snakemake.log").read_text()
    assert [path.stat().st_size > 10_000 for path in tmp_path.glob("*.png")] == [True] * 3
    assert query(tmp_path / "results", "FROM errors WHERE method = 'HAMPEL' AND noise = 'drift'")


def test_the_wheel_runs_every_study_of_the_demo_outside_the_checkout(site, tmp_path):
    settings = ["--set=simulate.patients=3", "--set=shards=1"]
    succeed([*MAIN, "run", *settings], cwd=tmp_path, env=environment(site))
    out = tmp_path / "results"
    assert str(site / "workflow_lib/bundled/Snakefile") in (out / "logs/snakemake.log").read_text()
    empty = {path.stem for path in (out / "tables").iterdir() if len(path.read_text().splitlines()) < 2}
    nothing_wrong = {"records_left_out", "record_notes", "beyond_losses", "unscored_annotations"}
    nothing_wrong |= {"doubtful_references", "rate_by_reference"}
    # The simulated cohort has rate alarms alone, and no annotated beats.
    not_simulated = {"alarm_events", "alarm_scores", "beat_summary", "rate_summary", "worst_beats"}
    not_simulated |= {"rhythm_summary", "headline_figures", "part_summary", "thermodilution_channels"}
    assert empty <= nothing_wrong | not_simulated | {
        "sweep_summary",
        "plugin_functions",
        "method_costs",
        "donor_summary",
    }
    assert len(list((out / "figures").iterdir())) == 13
    assert query(out, "SELECT data, clean_patients FROM run_summary") == [("simulated", 3)]
    assert query(out, "SELECT count(*) > 0 FROM errors WHERE reference = 'truth'") == [(True,)]
    assert "The ECG noise is synthetic" in (out / "report.html").read_text()
    assert_the_rules_are_the_map(out)
    succeed([*MAIN, "verify", out], env=environment(site))
    script = "import pulsefuse; print(pulsefuse.__file__, pulsefuse.track.__code__.co_filename)"
    found = succeed([sys.executable, "-P", "-c", script], env=environment(site)).stdout
    assert found.count(str(site)) == 2 and (site / "pulsefuse/py.typed").exists()


def test_plain_snakemake_runs_it_too_and_can_retrain_the_recogniser(tmp_path):
    settings = SMALL | {"out": str(tmp_path / "out"), "methods": "ROBUST", "inject.artifacts": "square"}
    settings |= {"simulate.patients": 1, "simulate.hours": 1.25, "recognition.retrain": True}
    (tmp_path / "small.json").write_text(json.dumps(settings | {"recognition.effort": 0.005}))
    succeed(
        [sys.executable, "-m", "snakemake", "--cores", 2, "--configfile", tmp_path / "small.json"], cwd=ROOT
    )
    (model,) = (tmp_path / "out").glob("work/train/*/model.json")
    assert json.loads(model.read_text())["training"]["seed"] == 2009
    assert query(tmp_path / "out", "SELECT DISTINCT method FROM errors") == [("ROBUST",)]
    assert_the_rules_are_the_map(tmp_path / "out")


def test_no_clean_segment_gives_a_report_that_says_why(tmp_path):
    noise = np.random.default_rng(0).normal(0, 1, 200 * 125).astype(np.float32)
    write_wfdb(
        tmp_path / "records", "noisy", [Trace("II", "ecg", noise), Trace("ABP", "abp", 80 + 20 * noise)]
    )
    (tmp_path / "records/broken.hea").write_text("not a header")
    Study(tmp_path / "records", tmp_path / "out", {}).run()
    page = (tmp_path / "out/report.html").read_text()
    assert "No clean segment was found" in page and "both signals are below their quality thresholds" in page
    assert "set ecg_noise.records" in page
    statuses = query(tmp_path / "out", "SELECT record, status FROM records ORDER BY ALL")
    assert statuses == [("broken", "set aside"), ("noisy", "no clean segment")]
