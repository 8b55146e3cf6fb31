"""The whole workflow on a simulated cohort and on a tenth of it: time, memory and disk per clean hour."""

import argparse
import shutil
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from benchmarks.measuring import (
    PULSEFUSE,
    RELEASE,
    ROOT,
    Usage,
    heading,
    released_code,
    run_measured,
    show,
    side_by_side,
    unit_s,
)
from workflow_lib.core.files import read_json
from workflow_lib.methods.registry import METHODS

RECORD_HOURS = 4
PAPERS_HOURS = 6084
_PUBLISHED = ",".join(name for name, method in METHODS.items() if not method.needs_evidence)


class Run(NamedTuple):
    usage: Usage
    hours: float
    work_mb: float
    cpu_s: Counter[str]
    peak_mb: dict[str, float]


def _run(folder: Path, hours: int, published_only: bool, cores: int, code: Path) -> Run:
    """Simulating the records is not timed; everything after it is."""
    out = folder / "results"
    settings = [f"simulate.patients={max(hours // RECORD_HOURS, 2)}", f"simulate.hours={RECORD_HOURS}"]
    settings += ["select.max_duration_s=7200", "simulate.dirty_share=0", "simulate.ectopics_per_hour=0"]
    settings += [f"methods={_PUBLISHED}"] if published_only else []
    command = [*PULSEFUSE, "run", "--out", str(out), *(f"--set={each}" for each in settings)]
    for made in (out / "work").glob("*"):
        if made.name != "simulate":
            shutil.rmtree(made)
    run_measured([*command, "download"], code)
    usage = run_measured([*command, "--cores", str(cores)], code)
    (manifest,) = out.glob("work/select/*/manifest.json")
    cpu_s: Counter[str] = Counter()
    peak_mb: dict[str, float] = {}
    for path in out.glob("work/*/*/receipt.json"):
        rule, receipt = path.parts[-3], read_json(path)
        cpu_s[rule] += receipt["cpu_s"] if rule != "simulate" else 0
        peak_mb[rule] = max(peak_mb.get(rule, 0), receipt["peak_mb"])
    work_mb = sum(path.stat().st_size for path in (out / "work").rglob("*") if path.is_file()) / 1e6
    clean_hours = sum(segment["duration_s"] for segment in read_json(manifest)["segments"]) / 3600
    return Run(usage, clean_hours, work_mb, cpu_s, peak_mb)


def _show_run(title: str, small: Run, large: Run, unit: float, target_u: float) -> None:
    added = large.hours - small.hours
    per_hour_s = (large.usage.cpu_s - small.usage.cpu_s) / added
    print(f"{title}: {small.hours:.0f} and {large.hours:.0f} clean hours")
    show("CPU time of the larger", large.usage.cpu_s, "s")
    show("CPU time per added clean hour", per_hour_s, "s")
    show("  in U", per_hour_s / unit, "U", target_u)
    show("CPU time of the larger over the smaller", large.usage.cpu_s / small.usage.cpu_s, "×", 10)
    show("Work files per added clean hour", (large.work_mb - small.work_mb) / added, "MB", 2)
    show("Work files of the larger", large.work_mb, "MB")
    show("Largest job's peak", max(large.peak_mb.values()), "MB", 1000)
    show("  over that of the smaller run", max(large.peak_mb.values()) / max(small.peak_mb.values()), "×", 10)
    projected_s = large.usage.cpu_s + (PAPERS_HOURS - large.hours) * per_hour_s
    show(f"Projection to {PAPERS_HOURS} clean hours", projected_s / 3600, "core-hours")
    for rule, _ in large.cpu_s.most_common(8):
        own_ms = 1000 * (large.cpu_s[rule] - small.cpu_s[rule]) / added
        print(f"    {rule:<16}{own_ms:>7.1f} ms per added hour{large.peak_mb[rule]:>7.0f} MB")


def _side_by_side(folder: Path, hours: int, published_only: bool, code: dict[str, Path]) -> list[Run]:
    return side_by_side(
        lambda version, path: _run(folder / version / str(hours), hours, published_only, 1, path), code
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=int, default=80, help="the larger cohort's simulated hours")
    parser.add_argument("--rounds", type=int, default=1, help="how often to time one core against two")
    arguments = parser.parse_args()
    sizes = arguments.hours // 10, arguments.hours
    heading("The whole workflow")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        code = {"now": ROOT, RELEASE: released_code(folder / "code")}
        _side_by_side(folder, sizes[0], False, code)  # compiles the kernels
        for title, published, aim_u in (
            ("The papers' methods", True, 30),
            ("With ROBUST and SMOOTH", False, 60),
        ):
            turns = [(unit_s(), *_side_by_side(folder, hours, published, code)) for hours in sizes]
            units, now, then = zip(*turns, strict=True)
            _show_run(title, now[0], now[1], min(units), aim_u)
            show("U", 1000 * min(units), "ms")
            added_s = [large.usage.cpu_s - small.usage.cpu_s for small, large in (now, then)]
            show(f"CPU time per added hour over {RELEASE}'s", added_s[0] / added_s[1], "×", 0.8)
            peaks_mb = [max(large.peak_mb.values()) for _, large in (now, then)]
            show(f"Largest job's peak over {RELEASE}'s", peaks_mb[0] / peaks_mb[1], "×", 1)
        large = folder / "now" / str(sizes[1])
        usages = [_run(large, sizes[1], True, cores, ROOT).usage for cores in (1, 2) * arguments.rounds]
    if not usages:
        return
    one, two = min(usages[::2]), min(usages[1::2])
    show("Speed of the papers' methods on two cores over one", one.wall_s / two.wall_s, "×", at_least=1.85)
    show("  cores kept busy", two.cpu_s / two.wall_s, "")
    show("  CPU time on two cores over that on one", two.cpu_s / one.cpu_s, "×")


if __name__ == "__main__":
    main()
