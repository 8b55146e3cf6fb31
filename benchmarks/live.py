"""What one bed costs the live tracker: four channels of a real record, pushed once a second."""

import argparse
import resource
import sys
import tempfile
from pathlib import Path

from benchmarks import live_bed
from benchmarks.live_bed import RECORD_S
from benchmarks.measuring import RELEASE, ROOT, heading, released_code, run_measured, show, side_by_side


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--record", default="../shared/data/challenge-2015/t409l")
    parser.add_argument("--days", type=int, default=10)
    arguments = parser.parse_args()
    tracker, push = live_bed.pusher(arguments.record)

    def after(hours: int) -> tuple[float, int]:
        """The peak memory in MB and the saved bytes. Time is skipped in long blocks."""
        for _ in range(hours * 3600 // RECORD_S):
            push(0, RECORD_S)
        with tempfile.TemporaryDirectory() as folder:
            tracker.save(path := Path(folder, "bed"))
            return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, path.stat().st_size

    heading(f"One bed: {Path(arguments.record).name}", "Real")
    with tempfile.TemporaryDirectory() as folder:
        code = {"now": ROOT, RELEASE: released_code(Path(folder, "code"))}
        command = [sys.executable, "-P", live_bed.__file__, arguments.record]
        for _ in range(2):  # the first may compile
            usages = side_by_side(lambda _, path: run_measured(command, path), code)
    now_s, then_s = (float(each.output.split()[-1]) for each in usages)
    show("CPU, of a core", 100 * now_s, "%", 2)
    show(f"  over {RELEASE}'s", now_s / then_s, "×", 1)
    show(f"Peak memory over {RELEASE}'s", usages[0].peak_mb / usages[1].peak_mb, "×", 1)
    hour_mb, hour_bytes = after(1)
    last_mb, last_bytes = after(24 * arguments.days)
    show(f"Peak memory after {arguments.days} days, over that after an hour", last_mb / hour_mb, "×", 1.05)
    show("Saved state, likewise", last_bytes / hour_bytes, "×", 1.05)
    show("  its size", last_bytes / 1000, "kB")


if __name__ == "__main__":
    main()
