"""Where a patient's files are placed, by their clocks and samples."""

from dataclasses import replace

import numpy as np
import pytest

from workflow_lib.inputs.records.clock import parse_clock
from workflow_lib.inputs.records.recording import Recording, array_source
from workflow_lib.tracking.timeline import File, places

FS = 25
WAVE = np.random.default_rng(0).normal(90, 10, 15 * 3600 * FS)


def placed(*files):
    """Each file is its seconds of one wave, its clock or its first elapsed time, and perhaps its channel."""
    recordings = {}
    for name, (start_s, stop_s, clock, *channel) in zip("abc", files, strict=False):
        signals = {channel[0] if channel else "ABP": WAVE[round(start_s * FS) : round(stop_s * FS)]}
        timing = {"start": parse_clock(clock)} if isinstance(clock, str) else {"origin_s": clock}
        recordings[name] = Recording(replace(array_source(signals, FS, {}, None, name), **timing))
    found = places(list(map(File.of, recordings.values())), recordings.get)
    return [(own.get("timeline"), own.get("joined_to"), own.get("joined_s")) for own in found.values()][1:]


@pytest.mark.parametrize(
    ("files", "start_s"),
    [
        ([(0, 80, "10:00:00"), (40.4, 120, "10:00:40")], 40.4),
        ([(0, 40.4, "10:00:00"), (40.4, 120, "10:00:40")], 40.4),
        ([(0, 40.6, "10:00:00"), (40.6, 120, "10:00:41")], 40.6),
        ([(0, 40.4, "10:00:00"), (40, 120, "10:00:40")], 40),
        ([(0, 13 * 3600, "08:00:00"), (13 * 3600, 14 * 3600, "21:00:00")], 13 * 3600),
        ([(0, 80, "2024-01-20 10:00:00"), (0, 80, "10:00:00")], 0),
        ([(0, 80, 0), (80, 120, 80)], 80),
    ],
    ids=["rounded overlap", "rounded down", "rounded up", "brief overlap", "long", "copy", "elapsed"],
)
def test_a_file_is_joined_where_its_samples_lie(files, start_s):
    assert placed(*files) == [("a", "a", start_s)]


def test_files_that_cannot_be_compared_stay_apart():
    alone = (None, None, None)
    assert placed((0, 60, 0), (0, 60, 0)) == placed((0, 60, 0), (900, 960, 36_000)) == [alone]
    assert placed((0, 60, "10:00:00"), (500, 560, "10:00:30")) == [alone]  # perhaps another day
    assert placed((0, 60, "10:00:00"), (60, 120, "10:01:00"), (0, 30, 3600)) == [("a", "a", 60), alone]


def test_two_devices_share_a_timeline_and_are_tracked_apart():
    assert placed((0, 60, "10:00:00"), (500, 560, "10:00:00", "PLETH")) == [("a", "b", 0)]
