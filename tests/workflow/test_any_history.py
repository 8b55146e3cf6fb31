"""Whatever was done to a results folder, a run ends with the tables of a fresh one, and passes `verify`."""

import os
import random
import shutil
import signal
from functools import cache

import pytest
import yaml
from runs import (
    MAIN,
    SMALL,
    SNAKEMAKE,
    pulsefuse,
    receipts,
    snakemake,
    started,
    tables,
    wait_for,
    write_patient,
)

# Neither helper is named by an import statement, and the second not even by a whole string.
PLUGINS = """
import importlib, pathlib, runpy
import pandas as pd

def by_name(signals, fs_hz):
    return pd.DataFrame({"time_s": [0], "mbp": importlib.import_module("near").LEVEL})

def by_path(signals, fs_hz):
    path = pathlib.Path(__file__).parents[1] / "".join(reversed("yp.raf"))
    return pd.DataFrame({"time_s": [0], "mbp": runpy.run_path(path)["LEVEL"]})
"""
FIRST = {"q": 0.1, "near": 80, "far": 90}
OTHER = {"q": 1, "near": 81, "far": 91}
DOORS = ("pulsefuse", "snakemake")
FORCED = ("scan", "select", "measure", "estimate", "plugin_method", "aggregate")


def results(out):
    return {name: table for name, table in tables(out).items() if name != "method_costs.csv"}


class Project:
    """A user's folder: settings, plugins and results."""

    def __init__(self, folder, records):
        self.folder, self.records, self.out, self.state = folder, records, folder / "out", dict(FIRST)
        (folder / "code").mkdir(parents=True)
        (folder / "code/mine.py").write_text(PLUGINS)

    def command(self, door, *flags):
        for name, path in (("near", self.folder / "code/near.py"), ("far", self.folder / "far.py")):
            path.write_text(f"LEVEL = {self.state[name]}")
            os.utime(path, (0, 0))
        settings = SMALL | {"preset": "short", "records": str(self.records), "out": str(self.out)}
        settings |= {"methods": "KF", "inject.artifacts": "square", "kalman.q": self.state["q"]}
        for name, function in (("Z", "by_name"), ("A", "by_path")):
            settings[f"plugins.methods.{name}"] = f"{self.folder}/code/mine.py:{function}"
        (file := self.folder / "settings.yaml").write_text(yaml.safe_dump(settings, sort_keys=False))
        return ["run", file, *flags] if door == "pulsefuse" else [*flags, "--configfile", file]

    def run(self, door, *flags):
        """The rules that ran."""
        before = receipts(self.out)
        (pulsefuse if door == "pulsefuse" else snakemake)(*self.command(door, *flags))
        return {rule for rule, _, _ in receipts(self.out) - before}

    def change(self, name):
        self.state[name] = OTHER[name] if self.state[name] == FIRST[name] else FIRST[name]

    def kill(self, door, rule, number):
        command = [*(MAIN if door == "pulsefuse" else SNAKEMAKE), *self.command(door, "--forcerun", rule)]
        with started(command) as process:
            wait_for(lambda: any(self.out.glob(f"work/{rule}/*/.attempt-*")), process)
            os.killpg(process.pid, number)
            assert process.wait(60) != 0

    def relocate(self, how):
        self.out = how(self.out, self.out.with_name(f"{self.out.name}+"))


@pytest.fixture(scope="module")
def records(tmp_path_factory):
    write_patient(folder := tmp_path_factory.mktemp("records"), 0)
    return folder


@pytest.fixture(scope="module")
def fresh(records, tmp_path_factory):
    @cache
    def of(**state):
        project = Project(tmp_path_factory.mktemp("fresh"), records)
        project.state = state
        project.run("pulsefuse")
        return results(project.out)

    return of


@pytest.mark.parametrize("seed", os.environ.get("HISTORY_SEEDS", "1").split())
def test_any_history_ends_with_the_tables_of_a_fresh_run(seed, records, fresh, tmp_path):
    chance, project = random.Random(seed), Project(tmp_path, records)
    project.run(chance.choice(DOORS))
    history = [(action, door) for action in ("q", "force", "kill") for door in DOORS]
    history += [(action, chance.choice(DOORS)) for action in ("near", "far", "prune", "copy", "move")]
    chance.shuffle(history)
    for action, door in history:
        flags, before = [], results(project.out)
        print(action, door)
        if action in FIRST:
            project.change(action)
        elif action == "force":
            flags = ["--forcerun", chance.choice(FORCED)]
        elif action == "kill":
            project.kill(
                door, chance.choice(("scan", "measure")), chance.choice((signal.SIGKILL, signal.SIGTERM))
            )
        elif action == "prune":
            pulsefuse("prune", project.out)
        else:
            project.relocate(shutil.copytree if action == "copy" else shutil.move)
        ran = project.run(chance.choice(DOORS) if action == "kill" else door, *flags)
        assert results(project.out) == fresh(**project.state)
        pulsefuse("verify", project.out)
        if action in ("prune", "copy", "move"):
            assert not ran
        else:
            assert {*flags[1:], "publish"} <= ran
            kept = max(project.out.glob("earlier/*"), key=lambda folder: int(folder.name))
            assert results(kept) == before
            pulsefuse("verify", kept)


def test_plain_snakemake_goes_back_to_an_earlier_setting(records, tmp_path):
    project = Project(tmp_path, records)
    project.run("pulsefuse")
    first = results(project.out)
    project.change("q")
    project.run("pulsefuse")
    assert results(project.out) != first
    project.change("q")
    assert project.run("snakemake", "tables/table_s1.csv") == {"publish"}
    assert results(project.out) == first
    assert not project.run("snakemake")


@pytest.mark.parametrize("helper", ["near", "far"])
def test_the_audit_names_an_edited_helper(helper, records, tmp_path):
    project = Project(tmp_path, records)
    project.run("pulsefuse")
    project.change(helper)
    assert "measure" not in project.run("pulsefuse")
    assert f"{helper}.py of the plugin" in pulsefuse("compare", project.out).stdout
    method = "Z" if helper == "near" else "A"
    explained = pulsefuse("explain", project.out, "errors", f"method={method}").stdout
    assert f"{helper}.py" in explained.partition("Files of plugins")[2]
    pulsefuse("crate", project.out, "--to", tmp_path / "crate")
    metadata = (tmp_path / "crate/ro-crate-metadata.json").read_text()
    assert f'{helper}.py"' in metadata and str(tmp_path.parent) not in metadata
