"""CPU time for each added hour of `pulsefuse track`, and its peak memory on a very long record."""

import argparse
import shutil
import tempfile
from pathlib import Path

from benchmarks.long_files import WRITERS, repeated_record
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

SHORT_HOURS, LONG_HOURS = 2, 98


def _track(source: Path, out: Path, code: Path = ROOT) -> Usage:
    shutil.rmtree(out, ignore_errors=True)
    return run_measured([*PULSEFUSE, "track", source, "--out", out], code)


def _time(folder: Path, rounds: int) -> None:
    headers = [repeated_record(folder / str(hours), hours) for hours in (SHORT_HOURS, LONG_HOURS)]
    code = {"now": ROOT, RELEASE: released_code(folder / "code")}

    def least(source: Path) -> list[Usage]:
        turns = [
            side_by_side(lambda name, path: _track(source, folder / name, path), code) for _ in range(rounds)
        ]
        return [min(own, key=lambda each: each.cpu_s) for own in zip(*turns, strict=True)]

    least(headers[0])  # compiles the kernels
    heading(f"Tracking ECG and ABP by the default methods, outputs included, beside {RELEASE}")
    for name, sources in (("FOLDER", [header.parent for header in headers]), ("RECORD", headers)):
        unit, (short, long) = unit_s(), map(least, sources)
        now_s, then_s = (each.cpu_s - brief.cpu_s for brief, each in zip(short, long, strict=True))
        added_u = now_s / (LONG_HOURS - SHORT_HOURS) / unit
        show(f"track {name}: CPU time for each added hour", added_u, "U", 12 if name == "FOLDER" else None)
        show(f"  over {RELEASE}'s", now_s / then_s, "×", 1)
        show(
            f"  peak memory for {LONG_HOURS} hours over {RELEASE}'s",
            long[0].peak_mb / long[1].peak_mb,
            "×",
            1,
        )
        show(f"  for {SHORT_HOURS} hours, start-up included", short[0].cpu_s, "s")
        show("  U", 1000 * unit, "ms")


def _memory(folder: Path, days: int) -> None:
    heading(f"Peak memory of the largest process, on a record of {days} days")
    for layout, write in WRITERS.items():
        paths = [write(folder / layout / str(count), 24 * count) for count in (2, days)]
        for name, sources in (("FOLDER", [path.parent for path in paths]), ("RECORD", paths)):
            short_mb, long_mb = (_track(each, folder / "out").peak_mb for each in sources)
            show(f"track {name}, {layout}", long_mb, "MB", 1000)
            show("  over that of 2 days", long_mb / short_mb, "×", 1.5)
        shutil.rmtree(folder / layout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3, help="how often to time each case; 0 for never")
    parser.add_argument("--days", type=int, default=10, help="length of the long record; 0 for none")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        if arguments.rounds:
            _time(Path(name), arguments.rounds)
        if arguments.days:
            _memory(Path(name), arguments.days)


if __name__ == "__main__":
    main()
