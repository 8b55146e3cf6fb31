"""The package's layout: the order of imports, and the paths of earlier releases."""

import ast
import pickle
import pkgutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
from rule_map import rule_texts
from runs import ROOT, copy_code, environment

import workflow_lib
from workflow_lib.compat.finder import homes_of
from workflow_lib.core import code_hash
from workflow_lib.workflow.plan.declarations import STEPS


def lint_imports(code):
    command = [
        Path(sys.executable).with_name("lint-imports"),
        "--no-cache",
        "--config",
        ROOT / "pyproject.toml",
    ]
    return subprocess.run(command, cwd=code, env=environment(code), capture_output=True, text=True)


def test_imports_run_one_way(tmp_path):
    kept = lint_imports(ROOT)
    assert kept.returncode == 0, kept.stdout
    (copy_code(tmp_path) / "workflow_lib/papers/back.py").write_text("import workflow_lib.robust.settings\n")
    assert "papers is not allowed to import workflow_lib.robust" in lint_imports(tmp_path).stdout


def imports():
    """Each of our modules, with the module and the name that it imports."""
    for path in (ROOT / "workflow_lib").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("workflow_lib"):
                yield from ((path, node.module, alias.name) for alias in node.names)


def test_an_underscored_name_stays_in_its_module():
    assert not [each for each in imports() if each[2].startswith("_")]
    assert not list((ROOT / "workflow_lib").rglob("_[!_]*.py"))


def test_an_old_path_gives_the_same_objects():
    assert import_module("workflow_lib.errors") is import_module("workflow_lib.core.errors")
    assert (
        pickle.loads(b"cworkflow_lib.config\nConfig\n.") is import_module("workflow_lib.config.model").Config
    )
    names = {}
    exec("from workflow_lib.tracking import *", names)
    assert names["track"] is import_module("workflow_lib.tracking.record").track
    with pytest.raises(ImportError):
        from workflow_lib.tracking import nothing  # noqa: F401
    with pytest.raises(ImportError):
        import_module("workflow_lib.records.nothing")


def test_a_moved_package_loads_no_module_twice():
    for old in ("records.tables._wide", "heart.training.waves", "estimate.kalman", "steps.runner"):
        module = import_module(f"workflow_lib.{old}")
        assert module is sys.modules[module.__name__] and module.__name__ != f"workflow_lib.{old}"


def test_our_own_code_uses_no_old_path():
    """A job's key follows real imports alone, so code reached through an alias could go stale."""
    present = {each.name for each in pkgutil.walk_packages(workflow_lib.__path__, "workflow_lib.")}
    assert not [each for each in imports() if each[1] not in present]
    assert not [
        each for each in imports() if homes_of(name := f"{each[1]}.{each[2]}") and name not in present
    ]


def test_a_jobs_key_follows_every_import_that_python_would_find():
    for path in (ROOT / "workflow_lib").rglob("[a-z_]*[a-z].py"):
        module, imported = ".".join(path.relative_to(ROOT).with_suffix("").parts), set()
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                parent = [node.module] if isinstance(node, ast.ImportFrom) else []
                names = [alias.name for alias in node.names if alias.name != "*"]
                imported |= {*parent, *(".".join([*parent, name]) for name in names)}
        assert imported <= code_hash.read_module(module)[1], module


def test_a_step_is_one_module_one_rule_and_one_declaration():
    modules = {path.stem for path in (ROOT / "workflow_lib/workflow/steps").glob("[a-z]*.py")}
    rules = {name for name, text in rule_texts().items() if f'"work/{name}/{{job}}/receipt.json"' in text}
    assert modules == rules - {"step"} == set(STEPS)
