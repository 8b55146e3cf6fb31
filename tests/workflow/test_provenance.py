"""explain, verify, export, crate and prune, on a results folder that was copied."""

import hashlib
import json
import shutil
from datetime import datetime
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pytest
import wfdb
from rocrate.rocrate import ROCrate
from runs import copy_code, pulsefuse, query

CELL = ["noise=square", "level=40", "method=KF", "variable=sbp", "reference=paper"]


def sha256(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


def explained(out, *words):
    return json.loads(pulsefuse("explain", out, *words, "--json").stdout)


def test_the_database_records_each_job_and_source(study):
    for path, recorded in query(
        study.out, "SELECT path, sha256 FROM job_files UNION SELECT path, sha256 FROM source_files"
    ):
        assert sha256(study.out / path) == recorded
    done = sorted(
        (str(path.parent.relative_to(study.out)),) for path in study.out.glob("work/*/*/receipt.json")
    )
    assert query(study.out, "SELECT job FROM jobs ORDER BY ALL") == done
    assert query(study.out, "SELECT DISTINCT seed FROM jobs WHERE rule = 'inject'") == [(2009,)]
    assert query(
        study.out, "SELECT bool_and(wall_s > 0 AND peak_mb > 0 AND len(code_hash) = 64) FROM jobs"
    ) == [(True,)]
    attempts = "SELECT DISTINCT len(cpu_model) > 0, attempts->>'$[*].outcome' FROM jobs"
    assert query(study.out, attempts) == [(True, ["done"])]
    assert query(study.out, "SELECT config->>'$.inject.block_s' FROM run") == [("60",)]
    assert query(study.out, "SELECT version FROM packages WHERE name = 'numpy'") == [(np.__version__,)]


def test_explain_follows_a_cell_to_its_source(study):
    found = explained(study.out, "table_s1", *CELL)
    (cell,), behind = found["rows"], found["rows_behind"]["errors"]
    pooled = (
        np.average([row["rmse"] ** 2 for row in behind], weights=[row["epochs"] for row in behind]) ** 0.5
    )
    assert cell["rmse"] == pytest.approx(pooled, abs=1e-4)
    assert [segment["record"] for segment in found["segments"]] == ["r0", "r1", "r2"]
    # Two noisy minutes in each of three segments.
    assert sum(episode["duration_s"] for episode in found["episodes"]) == pytest.approx(0.4 * 6 * 60)
    names = {(job["rule"], job["name"][5:]) for job in found["jobs"]}
    assert {("scan", ""), ("inject", "square"), ("measure", "square"), ("estimate", "KF")} <= names
    assert not names & {("measure", "impulse"), ("estimate", "SH")}
    estimate = next(job for job in found["jobs"] if job["rule"] == "estimate")
    assert (
        estimate["params"]["kalman"]["q"] == 0.1 and "workflow_lib.papers.estimate.kalman" in estimate["code"]
    )
    assert sha256(study.records / "r1.dat") in {file["sha256"] for file in found["source_files"]}
    text = pulsefuse("explain", study.out, "--noise", "square", "--segment", "r1@0").stdout
    assert "r1.dat" in text and "r2.dat" not in text and "Episodes" in text


def test_explain_takes_the_labels_that_the_page_shows(finished):
    labels = ["condition=Square wave", "Level=40", "method=kf abp", "variable=SBP", "reference=raw"]
    (row,) = explained(finished.out, "table-table_s1", *labels)["rows"]
    assert [row[name] for name in ("noise", "level", "method", "variable")] == ["square", 40, "KF", "sbp"]


def test_explain_warns_of_what_was_altered_and_prints_seeds_whole(study):
    assert explained(study.out, "table_s1", *CELL)["warnings"] == []
    episodes = next(study.out.glob("work/inject/s000-square-*/episodes.parquet"))
    table = pd.read_parquet(episodes).assign(seed=1234567891.0)
    table.to_parquet(episodes)
    with duckdb.connect(study.out / "results.duckdb") as database:
        database.execute("UPDATE errors SET rmse = 1")
    done = pulsefuse("explain", study.out, "table_s1", *CELL)
    for name in ("results.duckdb", episodes.relative_to(study.out)):
        assert f"Warning: {name} was altered" in done.stderr
    assert done.stdout.startswith("Warning: results.duckdb") and "1234567891" in done.stdout


def test_explain_reaches_every_view_that_has_rows(study):
    from workflow_lib.outputs.provenance.trace import table_names, trace
    from workflow_lib.outputs.store.database import open_database

    with open_database(study.out / "results.duckdb") as database:
        views = [name for name, sql in table_names(database).items() if sql and name[0] != "_"]
        filled = [name for name in views if database.execute(f"FROM {name} LIMIT 1").fetchall()]
        assert len(filled) > 8
        for name in filled:
            assert trace(database, study.out, name, {})["source_files"], name


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["table_s2"], "did you mean table_s1"),
        (["errors", "colour=red"], "no column colour"),
        (["level=high"], "level is a number"),
        (["noise=' OR 1=1 --"], "no row of errors"),
    ],
)
def test_explain_refuses_by_name(study, words, message):
    assert message in pulsefuse("explain", study.out, *words, status=2).stderr


def test_verify_names_each_altered_missing_or_added_file(study):
    pulsefuse("verify", study.out)
    altered, missing = sorted(study.out.glob("work/measure/*/seconds.parquet"))[:2]
    table = study.out / "tables/table_s1.csv"
    for path in (altered, table, study.out / "provenance.json"):
        path.write_bytes(path.read_bytes() + b" ")
    missing.rename(missing.with_name("errors.parquet"))
    table.with_name("table_s9.csv").touch()
    (study.out / "notes").mkdir()
    assert set(pulsefuse("verify", study.out, status=1).stdout.splitlines()[:-1]) == {
        f"altered: {altered.relative_to(study.out)}",
        f"missing: {missing.relative_to(study.out)}",
        "altered: tables/table_s1.csv",
        "altered: provenance.json",
        "added: tables/table_s9.csv",
        f"added: {missing.with_name('errors.parquet').relative_to(study.out)}",
        "added, beside the run's files: notes/",
    }
    (study.out / "provenance.json").unlink()
    assert "provenance.json" in pulsefuse("verify", study.out, status=1).stdout


def test_verify_checks_sources_where_they_lie_now(study):
    moved = study.own_records()
    pulsefuse("verify", study.out, "--records", moved)
    (moved / "r1.dat").write_bytes(b"other")
    assert "r1.dat" in pulsefuse("verify", study.out, "--records", moved, status=1).stdout
    said = pulsefuse("verify", study.out, "--records", moved, "--no-sources").stdout
    assert "0 of records" in said and "Not checked: 6 source files" in said


def test_the_records_old_place_does_not_stand_in_for_the_folder_that_is_given(study, tmp_path):
    (tmp_path / "empty").mkdir()
    said = pulsefuse("verify", study.out, "--records", tmp_path / "empty", status=1).stdout
    assert said.count("missing: ") == 6


def test_a_crate_verifies_until_any_one_of_its_files_changes(study, tmp_path, capsys):
    from workflow_lib.commands.verify import verify

    crate = tmp_path / "crate"
    pulsefuse("crate", study.out, "--to", crate)
    assert "only describes" in pulsefuse("verify", crate, "--no-sources").stdout
    assert "6 of records" in pulsefuse("verify", crate).stdout
    for path in filter(Path.is_file, crate.rglob("*")):
        content = path.read_bytes()
        path.write_bytes(content[:-1] + b" ")
        assert verify(str(crate), 0, None, False) == 1 and path.name in capsys.readouterr().out
        path.unlink()
        assert verify(str(crate), 0, None, False) == 1
        path.write_bytes(content)
    (crate / "tables/extra.csv").touch()
    assert verify(str(crate), 0, None, False) == 1 and "added: tables/extra.csv" in capsys.readouterr().out
    (crate / "tables/extra.csv").unlink()
    zipped = Path(shutil.make_archive(crate, "zip", crate))
    assert verify(str(zipped), 0, None, False) == 0
    content = bytearray(zipped.read_bytes())
    content[len(content) // 2] ^= 1
    zipped.write_bytes(content)
    assert verify(str(zipped), 0, None, False) == 1


def test_the_crate_meets_the_process_run_crate_profile(study, tmp_path):
    """The MUSTs of RO-Crate 1.1 and of Process Run Crate 0.5."""
    pulsefuse("crate", study.out, "--to", tmp_path / "crate", "--agent", "The night shift")
    document = json.loads(text := (tmp_path / "crate/ro-crate-metadata.json").read_text())
    assert str(tmp_path.parent) not in text and "r0.dat" in text
    graph = {entity["@id"]: entity for entity in document["@graph"]}
    descriptor, root = graph["ro-crate-metadata.json"], graph["./"]
    assert document["@context"][0] == "https://w3id.org/ro/crate/1.1/context"
    assert (
        descriptor["conformsTo"] == {"@id": "https://w3id.org/ro/crate/1.1"}
        and descriptor["about"]["@id"] == "./"
    )
    assert root["@type"] == "Dataset" and all(root[key] for key in ("name", "description", "license"))
    assert datetime.fromisoformat(root["datePublished"])
    assert root["conformsTo"] == {"@id": "https://w3id.org/ro/wfrun/process/0.5"}
    assert graph[root["conformsTo"]["@id"]]["@type"] == "CreativeWork"
    parts = {part["@id"] for part in root["hasPart"]}
    assert all((tmp_path / "crate" / name).is_file() for name in parts)
    assert parts == {name for name, each in graph.items() if each["@type"] == "File" and name[0] != "#"}
    actions = [each for each in graph.values() if each["@type"] == "CreateAction"]
    assert len(actions) == query(study.out, "SELECT count(*) FROM jobs")[0][0]
    for action in actions:
        assert graph[action["instrument"]["@id"]]["@type"] == "SoftwareApplication"
        assert graph[action["instrument"]["@id"]]["url"] in parts and action["description"]
        assert graph[action["agent"]["@id"]]["name"] == "The night shift"
        assert {"@id": action["@id"]} in root["mentions"]
        assert all(graph[each["@id"]]["@type"] == "File" for each in (*action["object"], *action["result"]))


def test_recomputing_agrees_until_the_code_computes_otherwise(study, tmp_path):
    assert pulsefuse("verify", study.out, "--recompute", 9).stdout.count("same when recomputed") == 9
    code = copy_code(tmp_path / "code")
    module = code / "workflow_lib/studies/scoring.py"
    module.write_text(module.read_text().replace("np.abs(errors).sum", "2 * np.abs(errors).sum"))
    output = pulsefuse("verify", study.out, "--recompute", 9, code=code, status=1).stdout
    assert "differs when recomputed: work/score/" in output and "workflow_lib.studies.scoring" in output


def test_an_exported_segment_differs_from_its_source_in_the_episodes_alone(study, tmp_path):
    header = pulsefuse(
        "export", study.out, "--segment=r1@0", "--noise=square", "--level=40", "--to", tmp_path
    ).stdout
    exported = wfdb.rdrecord(header.strip().removesuffix(".hea")).p_signal
    source = wfdb.rdrecord(str(study.records / "r1")).p_signal
    inside = np.zeros(len(source), bool)
    for episode in explained(study.out, "noise=square", "level=40", "segment_id=r1@0")["episodes"]:
        inside[round(episode["start_s"] * 125) :][: round(episode["duration_s"] * 125)] = True
    assert set(exported[inside, 2]) == {0, 200}
    np.testing.assert_allclose(exported[~inside], source[~inside], atol=0.011)
    Path(header.strip()).unlink()  # which makes the signal file someone else's
    words = ["--segment=r1@0", "--noise=square", "--level=40", "--to", tmp_path]
    assert "already exists" in pulsefuse("export", study.out, *words, status=2).stderr
    refused = pulsefuse("export", study.out, "--segment=r1@0", "--noise=square", "--level=41", status=2)
    assert "levels 40, 100" in refused.stderr


@pytest.mark.parametrize("name", ["crate", "crate.zip"])
def test_the_crate_loads_and_links_results_to_jobs(study, tmp_path, name):
    pulsefuse("crate", study.out, "--to", tmp_path / name)
    crate = ROCrate(tmp_path / name)
    assert crate.get("results.duckdb")["sha256"] == sha256(crate.get("results.duckdb").source)
    actions = {action["name"].split("/")[1]: action for action in crate.get_by_type("CreateAction")}
    assert crate.get("report.html") in actions["publish"]["result"]
    assert any(file["name"].endswith(".dat") for file in actions["scan"]["object"])
    assert "already exists" in pulsefuse("crate", study.out, "--to", tmp_path / name, status=2).stderr


def test_prune_removes_only_unused_work_and_no_file_of_the_users(study):
    study.settings["methods"] = "KF"
    first, second = sorted(study.out.glob("work/estimate/*-SH-*"))
    (first / "notes.parquet").write_text("mine")
    study.run()
    pulsefuse("prune", study.out)
    assert [path.name for path in first.iterdir()] == ["notes.parquet"] and not second.exists()
    pulsefuse("verify", study.out)


def test_a_newer_format_is_refused_and_left_alone(study):
    with duckdb.connect(study.out / "results.duckdb") as database:
        database.execute("UPDATE run SET format_version = 99")
    (study.out / "provenance.json").write_text('{"format": 99}')
    for words in (["explain", study.out], ["verify", study.out], study.words()):
        assert "newer pulsefuse" in pulsefuse(*words, status=2).stderr


def test_snakemakes_own_report_has_the_captions(study, tmp_path):
    study.settings["report.figures"] = True
    study.run()
    pulsefuse(*study.words("--report", "snakemake.html"), cwd=tmp_path)
    assert "One episode of each artifact" in (tmp_path / "snakemake.html").read_text()
