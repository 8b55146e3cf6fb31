"""The kernels are compiled once, ahead of their use, and the user is told."""

import os
import shutil
import subprocess
import sys

from runs import ROOT, environment, pulsefuse, write_patient

from workflow_lib.core.compiling import compile_once
from workflow_lib.core.paths import user_cache

SMALL_MODULE = "workflow_lib.papers.estimate.kalman-"


def test_compiling_is_told_of_once_and_a_cut_off_cache_is_made_again(tmp_path, monkeypatch):
    compile_once("tracking")
    (kernels := tmp_path / "cache/kernels").mkdir(parents=True)
    for folder in (user_cache() / "kernels").glob("workflow_lib.*"):  # to spare the minute
        (shutil.copytree if folder.name.startswith(SMALL_MODULE) else os.symlink)(
            folder, kernels / folder.name
        )
    monkeypatch.setenv("PULSEFUSE_CACHE", str(kernels.parent))
    words = ["track", write_patient(tmp_path, 0, 30)[0], "--out", tmp_path / "out", "--set", "methods=KF"]
    assert "Compiling for this machine. That happens once" in pulsefuse(*words).stderr
    vitals, cached = (tmp_path / "out/vitals.csv").read_bytes(), list(kernels.glob(f"{SMALL_MODULE}*/*.nb?"))
    for path in cached:
        os.truncate(path, 100)
    assert "Compiling" not in pulsefuse(*words).stderr
    assert (tmp_path / "out/vitals.csv").read_bytes() == vitals
    assert any(path.stat().st_size > 100 for path in cached)


def test_the_list_has_all_that_tracking_compiles(tmp_path):
    """If this fails, run `make kernels`."""
    compile_once("tracking")
    script = f"""
from list_kernels import described, kernels
from pulsefuse import track
from workflow_lib.core.compiling import listed_kernels
track({str(write_patient(tmp_path, 0, 30)[0])!r})
used = [(name, types) for name, kernel in kernels() for types in kernel.signatures]
used = [("tracking", name, list(map(described, types))) for name, types in used]
print(len(used) > 30, [each for each in used if each not in listed_kernels()])
"""
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT / "tests", env=environment(), capture_output=True, text=True
    )
    assert done.stdout == "True []\n", done.stderr
