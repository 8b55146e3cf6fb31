"""The package's layout: the order of imports, and the paths of earlier releases."""

import ast
import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
from runs import ROOT, copy_code, environment

from workflow_lib.aliases import MOVED
from workflow_lib.core import code_hash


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
    (copy_code(tmp_path) / "workflow_lib/steps/back.py").write_text("import workflow_lib.provenance.verify\n")
    assert "steps is not allowed to import workflow_lib.provenance" in lint_imports(tmp_path).stdout


def test_few_modules_lie_loose():
    assert len(list((ROOT / "workflow_lib").glob("*.py"))) <= 5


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


def test_our_own_code_uses_no_old_path():
    """A job's key follows real imports alone, so code reached through an alias could go stale."""
    source = "\n".join(path.read_text() for path in (ROOT / "workflow_lib").rglob("*.py"))
    gone = [old for old, _ in MOVED if not (ROOT / "workflow_lib" / f"{old.replace('.', '/')}.py").exists()]
    assert gone and not [old for old in gone if f"from workflow_lib.{old} import" in source]


def test_a_jobs_key_follows_every_import_that_python_would_find():
    for path in (ROOT / "workflow_lib").rglob("[a-z_]*[a-z].py"):
        module, imported = ".".join(path.relative_to(ROOT).with_suffix("").parts), set()
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                parent = [node.module] if isinstance(node, ast.ImportFrom) else []
                names = [alias.name for alias in node.names if alias.name != "*"]
                imported |= {*parent, *(".".join([*parent, name]) for name in names)}
        assert imported <= code_hash._read(module)[1], module
