"""What a newcomer meets, over the same with the last release: the first `track`, the demo, and small records.

Each needs both cores, so the two versions take turns.
"""

import argparse
import os
import re
import shutil
import tempfile
from pathlib import Path

from benchmarks.measuring import (
    PULSEFUSE,
    RELEASE,
    ROOT,
    SEED,
    Usage,
    heading,
    released_code,
    run_measured,
    show,
)
from workflow_lib.inputs.records.wfdb.write import write_wfdb
from workflow_lib.inputs.simulate.patient import simulate_patient
from workflow_lib.inputs.simulate.settings import SimulateSettings

RECORDS = 60
TITLES = ("The first track", "The demo after it", f"track FOLDER on {RECORDS} records")


def _write_records(folder: Path, count: int) -> None:
    """Of 5 min each. Beyond the first sixty, the same patients come again in further folders."""
    for index in range(min(count, RECORDS)):
        patient = simulate_patient(index, SimulateSettings(hours=5 / 60), SEED)
        write_wfdb(folder / "0", f"r{index}", patient.traces)
    for copy in range(1, count // RECORDS):
        shutil.copytree(folder / "0", folder / str(copy), copy_function=os.link)


def _pulsefuse(code: Path, folder: Path, *words: str | Path) -> Usage:
    """With the cache of compiled kernels that is in `folder`."""
    shutil.rmtree(folder / "out", ignore_errors=True)
    cache = f"PULSEFUSE_CACHE={folder / 'cache'}"
    return run_measured(["env", cache, *PULSEFUSE, *words, "--out", folder / "out"], code)


def _forecast_s(folder: Path, *words: str | Path) -> float:
    said = re.search(r"in roughly ([\d.]+) (s|min)", _pulsefuse(ROOT, folder, *words, "-n").output)
    assert said
    return float(said[1]) * (60 if said[2] == "min" else 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=600, help="the size of the larger cohort")
    count = parser.parse_args().records
    heading(f"First use, and {RELEASE} in turn")
    with tempfile.TemporaryDirectory() as name:
        folder, now = Path(name), Path(name, "now")
        released = released_code(folder / "code")
        for size in {RECORDS, count // 10, count}:
            _write_records(folder / str(size), size)
        small = folder / str(RECORDS)
        commands: list[list[str | Path]] = [["track", small / "0/r0"], ["run", "demo"], ["track", small]]
        for title, words in zip(TITLES, commands, strict=True):
            forecast_s = _forecast_s(now, *words) if words is not commands[0] else None
            ours, theirs = _pulsefuse(ROOT, now, *words), _pulsefuse(released, folder / "then", *words)
            show(title, ours.wall_s, "s")
            show(f"  over {RELEASE}'s {theirs.wall_s:.0f} s", ours.wall_s / theirs.wall_s, "×", 1)
            if forecast_s:
                show(
                    "  the forecast's error, over the CPU time used",
                    abs(forecast_s / ours.cpu_s - 1),
                    "×",
                    0.5,
                )
        tenth, whole = (_pulsefuse(ROOT, now, "track", folder / str(size)) for size in (count // 10, count))
        show(f"track FOLDER on {count} records", whole.wall_s, "s")
        show("  CPU time over that for a tenth of them", whole.cpu_s / tenth.cpu_s, "×", 10)
        show("  the largest process's peak", whole.peak_mb, "MB", 1000)


if __name__ == "__main__":
    main()
