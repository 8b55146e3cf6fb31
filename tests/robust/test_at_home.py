"""People at home, holding dry electrodes.

Nothing has learnt from these records, and any event in them is false.
"""

import numpy as np
import wfdb
from pulsefuse import open_record
from workflow_lib.heart.events import find_events

from workflow_lib.core.signals import FS_HZ
from workflow_lib.papers.beats.df import detect_df
from workflow_lib.robust.heart.beats import find_heartbeats
from workflow_lib.studies.reference_beats import beat_counts


def test_they_have_hardly_an_event_and_our_beats_beat_dfs_in_short_strips_too(data):
    counts, with_events = np.zeros((2, 2, 3)), 0
    for header in sorted((data / "telehealth").glob("*.hea")):
        recording, labels = open_record(header), wfdb.rdann(str(header.with_suffix("")), "atr")
        is_mark, times_s = np.array(labels.symbol) == "~", labels.sample / labels.fs
        is_clear = np.r_[True, labels.subtype[is_mark] != -1]
        traces = recording.read(0, recording.duration_s)
        with_events += find_events(traces, find_heartbeats(traces)).codes.any()
        strips = [(start_s, start_s + 10) for start_s in range(0, recording.duration_s - 9, 10)]
        for is_strip, (start_s, stop_s) in [(0, (0, recording.duration_s)), *((1, each) for each in strips)]:
            traces = recording.read(start_s, stop_s)
            found = (
                find_heartbeats(traces).times_s + start_s,
                detect_df(traces[0].samples) / FS_HZ + start_s,
            )
            marked_s = times_s[~is_mark & (times_s >= start_s) & (times_s < stop_s)]
            true_s, *found = (
                own[is_clear[np.searchsorted(times_s[is_mark], own, "right")]] for own in (marked_s, *found)
            )
            counts[is_strip] += [list(beat_counts(own, true_s).values()) for own in found]
    (ours, _), (in_strips, dfs) = 200 * counts[..., 2] / counts[..., :2].sum(axis=2)
    assert with_events <= 1 and ours >= 96 and in_strips > dfs
