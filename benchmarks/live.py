"""What one bed costs the live tracker: four channels of a real record, pushed once a second."""

import argparse
import resource
import tempfile
import time
from pathlib import Path

from benchmarks.measuring import heading, show
from workflow_lib.inputs.records.open import open_record
from workflow_lib.tracking.tracker import Tracker

RECORD_S, TIMED_S = 300, 600


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--record", default="../shared/data/challenge-2015/t409l")
    parser.add_argument("--days", type=int, default=10)
    arguments = parser.parse_args()
    recording = open_record(arguments.record)
    channels = {each.name: recording.read_native(each.name) for each in recording.channels}
    tracker = Tracker({name: fs_hz for name, (_, fs_hz) in channels.items()})

    def push(start_s: int, stop_s: int) -> None:
        tracker.push(
            {name: x[round(start_s * fs_hz) : round(stop_s * fs_hz)] for name, (x, fs_hz) in channels.items()}
        )

    def after(hours: int) -> tuple[float, int]:
        """The peak memory in MB and the saved bytes. Time is skipped in long blocks."""
        for _ in range(hours * 3600 // RECORD_S):
            push(0, RECORD_S)
        with tempfile.TemporaryDirectory() as folder:
            tracker.save(path := Path(folder, "bed"))
            return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, path.stat().st_size

    heading(f"One bed: {', '.join(channels)}", "Real")
    hour_mb, hour_bytes = after(1)
    began_s = time.process_time()
    for second in range(TIMED_S):
        push(second % RECORD_S, second % RECORD_S + 1)
    show("CPU, of a core", 100 * (time.process_time() - began_s) / TIMED_S, "%", 2)
    last_mb, last_bytes = after(24 * arguments.days)
    show(f"Peak memory after {arguments.days} days, over that after an hour", last_mb / hour_mb, "×", 1.05)
    show("Saved state, likewise", last_bytes / hour_bytes, "×", 1.05)
    show("  its size", last_bytes / 1000, "kB")


if __name__ == "__main__":
    main()
