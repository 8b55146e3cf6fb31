"""Prints a record as rows of samples, at the pace at which it was recorded: `replay.py RECORD [SPEED]`."""

import signal
import sys
import time

import pandas as pd
from pulsefuse import open_record

UNITS = {"ecg": " (mV)", "abp": " (mmHg)"}
for number in (signal.SIGINT, signal.SIGPIPE):
    signal.signal(number, signal.SIG_DFL)
recording, speed = open_record(sys.argv[1]), float(sys.argv[2]) if sys.argv[2:] else 1.0
began_s = time.monotonic()
for second in range(recording.duration_s):
    rows = pd.DataFrame(
        {each.name + UNITS.get(each.kind, ""): each.samples for each in recording.read(second, second + 1)}
    )
    rows.index = pd.Index(second + rows.index / len(rows), name="time (s)").round(3)
    time.sleep(max(began_s + (second + 1) / speed - time.monotonic(), 0))
    print(rows.to_csv(header=second == 0), end="", flush=True)
