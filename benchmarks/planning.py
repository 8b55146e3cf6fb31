"""The number of jobs and the time of a dry run, with a manifest of the papers' size."""

import re
import tempfile
from pathlib import Path

from benchmarks.measuring import PULSEFUSE, SEED, heading, run_measured, show, simulated_hour
from workflow_lib.core.files import read_json
from workflow_lib.core.signals import FS_HZ, Trace
from workflow_lib.inputs.records.wfdb.write import write_wfdb
from workflow_lib.studies.synthetic_noise import synthetic_noise

SEGMENTS, PATIENTS = 3762, 437
RECORD_S = 40  # the plan depends on how many segments there are, not on their length


def _write_cohort(folder: Path) -> list[str]:
    """Returns the arguments of a run on it."""
    traces = [Trace(each.name, each.kind, each.samples[: RECORD_S * FS_HZ]) for each in simulated_hour()[:3]]
    for number in range(SEGMENTS):
        write_wfdb(folder / "cohort" / f"patient{number % PATIENTS}", f"r{number}", traces)
    for name in ("bw", "em", "ma"):
        noise = synthetic_noise(name, SEED).channels
        write_wfdb(folder / "noise", name, [Trace(f"noise{k}", "ecg", each) for k, each in enumerate(noise)])
    settings = [
        "select.min_duration_s=20",
        "select.min_psi=0",
        "select.min_ecg_sqi=0",
        "read.patient_from=folder",
    ]
    settings.append(f"ecg_noise.records={folder / 'noise'}")
    return ["paper", "--records", str(folder / "cohort"), *(f"--set={each}" for each in settings)]


def _dry_run(arguments: list[str], out: Path) -> tuple[float, int, int]:
    """Its time after selection, the jobs of the plan, and the segments."""
    command = [*PULSEFUSE, "run", *arguments, "--out", str(out)]
    run_measured([*command, "selection"])
    best = min(run_measured([*command, "-n"]) for _ in range(2))
    (manifest,) = out.glob("work/select/*/manifest.json")
    return (
        best.wall_s,
        int(re.findall(r"of (\d+) jobs", best.output)[-1]),
        len(read_json(manifest)["segments"]),
    )


def main() -> None:
    heading("Planning")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        demo_s, demo_jobs, _ = _dry_run(["demo"], folder / "demo")
        full_s, full_jobs, segments = _dry_run(_write_cohort(folder), folder / "full")
    show(f"Dry run of the demo, {demo_jobs} jobs", demo_s, "s")
    show(f"Jobs for {segments} segments", full_jobs, "", 5000)
    show("Their dry run over the demo's", full_s / demo_s, "×", 10)


if __name__ == "__main__":
    main()
