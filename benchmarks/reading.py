"""Memory of reading very long records, and the cost of refusing files that unpack beyond the limit."""

import argparse
import sys
import tempfile
from pathlib import Path

from benchmarks.long_files import WRITERS as LONG_WRITERS
from benchmarks.measuring import heading, run_measured, show
from benchmarks.unpacking_files import WRITERS

UNPACKED_BYTES = 2**30
# Prints the outcome, the CPU time and the process's own peak in kB. It may allocate no more than 1 GiB.
_READ = """
import resource, sys, time
from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records.open import open_record
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
started = time.process_time()
try:
    recording = open_record(sys.argv[1])
    for start_s in range(0, recording.duration_s, 3600):
        recording.read(start_s, start_s + 3600)
    print(recording)
except InputError as error:
    print(error)
print(time.process_time() - started, open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def _read(path: Path, expected: str) -> tuple[float, float]:
    """CPU seconds and peak MB."""
    output = run_measured([sys.executable, "-c", _READ, path]).output
    if expected not in output:
        raise SystemExit(f"{path.name}: {output}")
    cpu_s, peak_kb = map(float, output.split()[-2:])
    return cpu_s, peak_kb / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=10, help="length of the long records")
    days = parser.parse_args().days
    heading(f"Opening and reading all of a record of {days} days")
    for name, write in LONG_WRITERS.items():
        with tempfile.TemporaryDirectory() as folder:
            (_, one_mb), (cpu_s, peak_mb) = (
                _read(write(Path(folder), 24 * count), f": {count * 86_400} s") for count in (1, days)
            )
        show(f"{name}: CPU time for each hour", 1000 * cpu_s / (24 * days), "ms")
        show("  peak memory", peak_mb, "MB", 1000)
        show("  over that of 1 day", peak_mb / one_mb, "×", 1.5)
    heading(f"Refusing files that unpack to {UNPACKED_BYTES / 2**30:g} GiB")
    with tempfile.TemporaryDirectory() as folder:
        for name, write_packed in WRITERS.items():
            write_packed(Path(folder, name), UNPACKED_BYTES)
            cpu_s, peak_mb = _read(Path(folder, name), "unpacks beyond")
            show(f"{name}: CPU time", cpu_s, "s", 5)
            show("  peak memory", peak_mb, "MB", 300)


if __name__ == "__main__":
    main()
