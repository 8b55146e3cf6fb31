"""Going back, and pruning, spare what the user still needs."""

import shutil

import pytest
from runs import pulsefuse, receipts, snakemake, tables


@pytest.fixture
def rerun(study):
    study.settings["kalman.q"] = 1
    study.run()
    return study


@pytest.mark.parametrize("door", ["pulsefuse", "snakemake"])
def test_going_back_in_a_copy_leaves_the_original(rerun, finished, tmp_path, door):
    rerun.settings["kalman.q"] = 2
    rerun.run()  # so that the settings of earlier/2 name this very folder
    copy, before = shutil.copytree(rerun.out, tmp_path / "copy"), receipts(rerun.out)
    settings = "copy/earlier/2/settings.yaml"
    if door == "pulsefuse":
        pulsefuse("run", settings, cwd=tmp_path)
    else:
        snakemake("--configfile", settings, cwd=tmp_path)
    assert receipts(rerun.out) == before
    assert tables(copy) == tables(copy / "earlier/2") != tables(rerun.out)


def test_prune_keeps_and_names_edited_files(rerun):
    earlier = rerun.out / "earlier/1"
    edited = [earlier / name for name in ("settings.yaml", "snakemake.log", "tables/table_s1.csv")]
    for path in edited:
        path.write_text(path.read_text() + "# my note\n")
    said = pulsefuse("prune", rerun.out).stdout
    assert sorted(path for path in earlier.rglob("*") if path.is_file()) == edited
    assert all(f"Kept {path}" in said for path in edited)


def test_prune_keeps_a_failed_runs_work_unless_told(study, tmp_path):
    (tmp_path / "mine.py").write_text("def fails(signals, fs_hz):\n    raise ValueError")
    study.settings |= {"kalman.q": 1, "plugins.methods.MINE": f"{tmp_path}/mine.py:fails"}
    published = receipts(study.out)
    pulsefuse(*study.words("--keep-going"), status=2)
    with_failed = receipts(study.out)
    assert (
        f"Kept the finished work of {len(with_failed - published)} jobs"
        in pulsefuse("prune", study.out).stdout
    )
    assert receipts(study.out) == with_failed
    pulsefuse("prune", study.out, "--all")
    assert receipts(study.out) == published
    pulsefuse("verify", study.out)
