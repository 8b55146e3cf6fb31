"""The workflow as others see it: imported into theirs, and drawn."""

import re
import runpy
import subprocess
import sys

import yaml
from runs import ROOT, SMALL, environment, receipts, tables

HOST_RULE = """
rule own:
    output: "own.txt"
    shell: "pwd > {output}"
"""


def test_the_documented_host_workflow_runs_ours_beside_its_own_rules(finished, tmp_path):
    (example,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs/running.md").read_text(), re.DOTALL)
    (tmp_path / "Snakefile").write_text(HOST_RULE + example)
    settings = SMALL | {"preset": "short", "records": str(finished.records), "out": "pulsefuse results"}
    (tmp_path / "config.yaml").write_text(yaml.safe_dump({"pulsefuse": settings, "samples": ["a"]}))
    out = tmp_path / "pulsefuse results"

    def snakemake(*words):
        command = [sys.executable, "-m", "snakemake", *words, "--cores", "2"]
        done = subprocess.run(command, cwd=tmp_path, env=environment(), capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stderr

    snakemake()
    assert (tmp_path / "own.txt").read_text() == f"{tmp_path}\n" and not out.exists()
    snakemake("pf_selection")
    assert {rule for rule, _, _ in receipts(out)} == {"scan", "select"}
    snakemake("rmse")
    assert tables(out) == tables(finished.out)
    assert "KF" in (tmp_path / "rmse.csv").read_text() and not (tmp_path / "work").exists()
    assert "Nothing to be done" in snakemake("rmse")

    before = (tmp_path / "rmse.csv").read_text()
    (tmp_path / "config.yaml").write_text(yaml.safe_dump({"pulsefuse": settings | {"kalman.q": 1}}))
    assert "pf_measure" not in snakemake("rmse")
    assert (tmp_path / "rmse.csv").read_text() != before


def test_the_picture_in_the_docs_is_the_present_rule_graph():
    drawn = re.findall(r"<title>(\w+)&#45;&gt;(\w+)</title>", (ROOT / "docs/rule_graph.svg").read_text())
    edges = runpy.run_path(str(ROOT / "docs/rule_graph.py"))["edges"]()
    assert sorted(drawn) == edges, "run `make graph`"
    assert {("select", "inject"), ("estimate", "score"), ("report", "publish")} <= set(edges)


def test_the_conda_environment_has_the_pins():
    *_, from_pip = yaml.safe_load((ROOT / "envs/conda.yaml").read_text())["dependencies"]
    assert from_pip["pip"] == (ROOT / "envs/requirements.txt").read_text().split()
