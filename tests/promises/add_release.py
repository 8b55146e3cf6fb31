"""python tests/promises/add_release.py COMMIT: record what that commit offers, and what it stores.

Everything stored is written by the commit's own code, from simulated patients.
"""

import json
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path[0] = str(HERE.parent)

import yaml  # noqa: E402
from mirror import Mirror, add_patient, publish  # noqa: E402
from runs import ROOT, environment, pulsefuse, write_patient  # noqa: E402

from workflow_lib.inputs.records.open import open_record  # noqa: E402

# As a user writes it: a few keys, over a preset.
SETTINGS = {
    "version": 1,
    "preset": "short",
    "shards": 1,
    "studies": ["artifacts", "alarms", "abnormality", "morphogram"],
    "methods": ["SH", "KF", "FUSE", "ROBUST"],
    "inject": {"artifacts": ["square"], "duty_percent": [40]},
    "kalman": {"q": 0.2},
    "alarms": {"table": "alarms.csv"},
    "report": {"resamples": 100},
}
# Saved in the middle of the record, so that a later release has to go on from it.
SAVE_TRACKER = """
import pulsefuse
recording = pulsefuse.open_record("records/r0")
signals = {each.name: recording.read_native(each.name) for each in recording.channels}
tracker = pulsefuse.Tracker({name: fs_hz for name, (_, fs_hz) in signals.items()}, {"methods": %r})
tracker.push({name: samples[: round(100 * fs_hz)] for name, (samples, fs_hz) in signals.items()})
tracker.save("tracker.npz")
"""


def run(code, folder, *words):
    pulsefuse(*words, code=code, cwd=folder)


def store_model(code, folder, scratch):
    settings = ["methods=ROBUST", "recognition.retrain=true", "recognition.effort=0.005", "studies=artifacts"]
    words = ["settings.yaml", "stress_test", "--records=records", f"--out={scratch}"]
    run(code, folder, "run", *words, *(f"--set={each}" for each in settings))
    shutil.copyfile(next(scratch.glob("work/train/*/model.json")), folder / "model.json")


def store_heart_model(code, folder, scratch):
    settings = ["methods=ROBUST", "heartbeats.retrain=true", "heartbeats.effort=0.005", "studies=heartbeats"]
    words = ["settings.yaml", "heartbeat_study", "--records=records", f"--out={scratch}"]
    run(code, folder, "run", *words, *(f"--set={each}" for each in settings))
    shutil.copyfile(next(scratch.glob("work/train_heart/*/model.json")), folder / "heart_model.json")


def store_cache(code, folder, scratch):
    traces = open_record(folder / "records/r0").read(0, 200)
    add_patient(scratch / "site", "mimic3wdb", "3000001", {trace.name: trace.samples for trace in traces})
    publish(scratch / "site")
    with Mirror(scratch / "site") as mirror:
        archive = {"database": "mimic3wdb", "base_url": mirror.url}
        settings = {"preset": "short", "studies": ["artifacts"], "archive": archive}
        (folder / "archive.yaml").write_text(yaml.safe_dump(settings))
        run(
            code,
            folder,
            "run",
            "archive.yaml",
            "download",
            f"--out={scratch}/out",
            "--set=download.cache=cache",
        )


def store_tracker(code, folder):
    command = [sys.executable, "-P", "-c", SAVE_TRACKER % SETTINGS["methods"]]
    subprocess.run(command, cwd=folder, env=environment(code), check=True)


def store_everything(code, folder, scratch):
    for index in range(2):
        write_patient(folder / "records", index)
    (folder / "alarms.csv").write_text(
        "record,time_s,type,true\nr0,200,bradycardia,0\nr1,200,tachycardia,0\n"
    )
    (folder / "settings.yaml").write_text(yaml.safe_dump(SETTINGS, sort_keys=False))
    run(code, folder, "run", "settings.yaml", "--records=records", "--out=results")
    shutil.copytree(folder / "results", folder / "rerun")
    run(code, folder, "run", "settings.yaml", "--records=records", "--out=rerun", "--set=kalman.q=1")
    run(code, folder, "crate", "results", "--to=crate")
    run(code, folder, "track", "records/r0", "--out=tracked")
    run(code, folder, "track", "records", "--out=cohort")
    store_tracker(code, folder)
    store_model(code, folder, scratch / "training")
    store_heart_model(code, folder, scratch / "heart_training")
    store_cache(code, folder, scratch / "download")


def anonymous(member):
    return None if member.name.endswith(".snakemake/log") else member.replace(uname="", gname="", deep=False)


def main(commit):
    release = HERE / "releases" / commit
    release.mkdir(parents=True)
    with tempfile.TemporaryDirectory(prefix="pulsefuse-") as name:
        scratch = Path(name)
        code, folder = scratch / "code", scratch / "stored"
        subprocess.run(["git", "clone", "-q", ROOT, code], check=True)
        subprocess.run(["git", "-C", code, "checkout", "-q", commit], check=True)
        command = [sys.executable, "-P", HERE / "interface.py"]
        described = json.loads(subprocess.check_output(command, env=environment(code)))
        text = yaml.safe_dump(described, default_flow_style=None, width=110)
        (release / "interface.yaml").write_text(text)
        store_everything(code, folder, scratch)
        with tarfile.open(release / "stored.tar.xz", "w:xz", preset=9) as archive:
            archive.add(folder, ".", filter=anonymous)


if __name__ == "__main__":
    main(*sys.argv[1:])
