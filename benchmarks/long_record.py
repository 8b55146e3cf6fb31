"""Time and memory of scanning a record of 1 day and one of 10."""

import sys
import tempfile
from pathlib import Path

from benchmarks.long_files import repeated_record
from benchmarks.measuring import heading, run_measured, show

# Prints the scan's CPU time and the process's own peak in kB.
_SCAN = """
import sys, time
from workflow_lib.core.memory import keep_freed_memory
from workflow_lib.inputs.records.open import open_record
from workflow_lib.studies.scan import scan_quality
keep_freed_memory()
scan_quality(open_record(sys.argv[1]).until(60))
started = time.process_time()
scan_quality(open_record(sys.argv[1]))
print(time.process_time() - started, open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def main() -> None:
    heading("Scanning long records of two leads and ABP")
    with tempfile.TemporaryDirectory() as folder:
        headers = [repeated_record(Path(folder), 24 * days, with_second_lead=True) for days in (1, 10)]
        # A shared machine's speed drifts, so the two take turns and the fastest of each counts.
        outputs = [run_measured([sys.executable, "-c", _SCAN, header]).output for header in headers * 5]
    figures = [tuple(map(float, output.split()[-2:])) for output in outputs]
    (one_s, one_kb), (ten_s, ten_kb) = min(figures[::2]), min(figures[1::2])
    show("CPU time, 10 days", ten_s, "s")
    show("  over that of 1 day (linear is 10)", ten_s / one_s, "×", 12)
    show("Peak memory, 10 days", ten_kb / 1024, "MB", 1000)
    show("  over that of 1 day", ten_kb / one_kb, "×", 1.5)


if __name__ == "__main__":
    main()
