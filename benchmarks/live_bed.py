"""Print the CPU seconds of a live bed for each second. Earlier releases run it too."""

import sys
import time
from collections.abc import Callable

import pulsefuse

RECORD_S, SETTLING_S, TIMED_S = 300, 300, 1200


def pusher(record: str) -> tuple[pulsefuse.Tracker, Callable[[int, int], None]]:
    """A tracker, and a function that pushes some seconds of the record."""
    recording = pulsefuse.open_record(record)
    channels = {each.name: recording.read_native(each.name) for each in recording.channels}
    tracker = pulsefuse.Tracker({name: fs_hz for name, (_, fs_hz) in channels.items()})

    def push(start_s: int, stop_s: int) -> None:
        tracker.push(
            {name: x[round(start_s * fs_hz) : round(stop_s * fs_hz)] for name, (x, fs_hz) in channels.items()}
        )

    return tracker, push


def main() -> None:
    push = pusher(sys.argv[1])[1]
    for count in (SETTLING_S, TIMED_S):
        began_s = time.process_time()
        for second in range(count):
            push(second % RECORD_S, second % RECORD_S + 1)
    print((time.process_time() - began_s) / TIMED_S)


if __name__ == "__main__":
    main()
