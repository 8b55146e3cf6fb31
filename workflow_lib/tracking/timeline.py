"""Placing a patient's files in time, so that each second counts once (docs/hypotension.md)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workflow_lib.core.amounts import duration
from workflow_lib.core.rows import Row
from workflow_lib.core.signals import Floats, Kind
from workflow_lib.inputs.records.clock import WallClock
from workflow_lib.inputs.records.joined import Opener, used_channels
from workflow_lib.inputs.records.recording import Recording, kind_read
from workflow_lib.tracking.finishing import LEAST_ORIGIN_S

JOINED_OVER_S = 600  # no estimate outlasts a longer gap
_CLOCK_STEP_S = 1.0  # many clocks tell whole seconds, so a shorter overlap is none
_COMPARED_AT_ONCE = 2**18
_ROUNDING_SHARE = 0.01  # of a signal's range: two exports may round the same samples differently


@dataclass
class File:
    name: str
    duration_s: float
    clock: WallClock | None
    channels: dict[str, tuple[Kind | None, float]]
    """Each one's kind and rate. Empty for a file that must be tracked alone."""
    start_s: float
    """At first, what its column of elapsed times says."""
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, recording: Recording) -> Self:
        used = {} if recording.inhuman_rate_bpm() else used_channels(recording)
        channels = {name: (kind_read(each), each.signal.fs_hz) for name, each in used.items()}
        source = recording.source  # `read.start` would give every file the same clock
        return cls(recording.name, source.duration_s, source.start, channels, source.origin_s)

    @property
    def stop_s(self) -> float:
        return self.start_s + self.duration_s

    @property
    def has_date(self) -> bool:
        return bool(self.clock and self.clock.day)

    def shared_s(self, other: Self) -> float:
        shared_s = min(self.stop_s, other.stop_s) - max(self.start_s, other.start_s)
        return shared_s if shared_s >= _CLOCK_STEP_S else 0.0


def _comparable(files: list[File]) -> list[list[File]]:
    """Groups whose times can be compared: by a clock, or by a column of elapsed times."""
    clocked = sorted((each for each in files if each.clock), key=lambda each: not each.has_date)
    for earlier, later in pairwise(clocked):
        assert earlier.clock and later.clock
        # Without both dates the nearer day is meant. A copy and a continuation are both near the middle.
        middle_s = round(earlier.duration_s / 2)
        later.start_s = earlier.start_s + middle_s + earlier.clock.later(middle_s).seconds_until(later.clock)
    # Any file without a clock starts at 0, so it belongs to the later ones only if it leads up to them.
    others = [each for each in files if not each.clock]
    next_s = min((each.start_s for each in others if abs(each.start_s) >= LEAST_ORIGIN_S), default=math.inf)
    elapsed = [each for each in others if each.stop_s + JOINED_OVER_S >= next_s]
    return [sorted(group, key=lambda each: each.start_s) for group in (clocked, elapsed) if len(group) > 1]


def _samples(file: File, channel: str, start: int, stop: int, open_file: Opener) -> Floats:
    recording = open_file(file.name)
    return recording.fetch(used_channels(recording)[channel], start, stop)


def _have_same_samples(earlier: File, later: File, open_file: Opener) -> bool:
    """In the time and the channels that they share."""
    for channel in earlier.channels.keys() & later.channels.keys():
        fs_hz = later.channels[channel][1]
        shift = round((later.start_s - earlier.start_s) * fs_hz)
        count = int(min(earlier.stop_s - later.start_s, later.duration_s) * fs_hz)
        for start in range(0, count, _COMPARED_AT_ONCE):
            stop = min(start + _COMPARED_AT_ONCE, count)
            ours = _samples(earlier, channel, start + shift, stop + shift, open_file)
            theirs = _samples(later, channel, start, stop, open_file)
            both = ~np.isnan(ours + theirs)
            if both.any() and np.abs(ours - theirs)[both].max() > _ROUNDING_SHARE * np.ptp(ours[both]):
                return False
    return True


def _best_match_s(earlier: File, later: File, open_file: Opener) -> float:
    """The start, within a clock's step of the stated one, at which `later` begins most like `earlier`."""
    if not (common := sorted(earlier.channels.keys() & later.channels.keys())):
        return later.start_s
    fs_hz = later.channels[common[0]][1]
    reach, shift = round(_CLOCK_STEP_S * fs_hz), round((later.start_s - earlier.start_s) * fs_hz)
    theirs = _samples(later, common[0], reach, 3 * reach, open_file)
    ours = _samples(earlier, common[0], shift, shift + 4 * reach, open_file)
    distances = np.nan_to_num(
        [np.abs(each - theirs).sum() for each in sliding_window_view(ours, len(theirs))], nan=np.inf
    )
    lag = int(distances.argmin()) - reach if np.isfinite(distances).any() else 0
    return earlier.start_s + (shift + lag) / fs_hz


def _start_in(joined: list[File], file: File, open_file: Opener) -> float | None:
    """Where the file lies in that recording; None if it is no part of it. Its clock may have been rounded."""
    channels = {name: own for each in joined for name, own in each.channels.items()}
    common, last = channels.keys() & file.channels.keys(), max(joined, key=lambda each: each.stop_s)
    gap_s = file.start_s - last.stop_s
    if not common or any(channels[name] != file.channels[name] for name in common) or gap_s > JOINED_OVER_S:
        return None

    def fits(start_s: float) -> bool:
        return all(_have_same_samples(each, replace(file, start_s=start_s), open_file) for each in joined)

    is_rounded = file.clock is not None and file.clock.time_s % _CLOCK_STEP_S == 0
    if not (is_rounded and 0 < gap_s < _CLOCK_STEP_S) and fits(file.start_s):
        return file.start_s
    start_s = last.stop_s if abs(gap_s) < _CLOCK_STEP_S else _best_match_s(last, file, open_file)
    return start_s if fits(start_s) else None


def _counts_once(earlier: File, later: File, are_joined: bool) -> bool:
    """Of two files that overlap. Both get a note. Without dates, they may be of different days."""
    note = f"{earlier.name} and {later.name} share {duration(earlier.shared_s(later))}"
    are_two_devices = later.clock is not None and not earlier.channels.keys() & later.channels.keys()
    are_dated = earlier.has_date and later.has_date
    if are_joined or are_two_devices:
        note += ", which counts once."
    elif are_dated:
        note += " by their clocks, which counts once. Their samples are not the same, so check the clocks."
    else:
        note += " by clocks without a date. Their samples are not the same, so both count in full."
    earlier.notes.append(note)
    later.notes.append(note)
    return are_joined or are_two_devices or are_dated


def _joined_recordings(files: list[File], open_file: Opener) -> list[list[File]]:
    """Of files in the order of time. One that counts in full beside the others is in none."""
    recordings: list[list[File]] = []
    for file in files:
        joined: list[File] = []
        for each in recordings:
            if (start_s := _start_in(each, file, open_file)) is not None:
                joined, file.start_s = each, start_s
                break
        overlapped = [other for each in recordings for other in each if other.shared_s(file)]
        count_once = [_counts_once(other, file, other in joined) for other in overlapped]
        if joined:
            joined.append(file)
        elif all(count_once):
            recordings.append([file])
    return [sorted(joined, key=lambda each: each.start_s) for joined in recordings]


def places(files: list[File], open_file: Opener) -> Mapping[str, Row]:
    """For each of one patient's files, in the order of their names, what is known of its place:

    timeline, timeline_s   the earliest file with a comparable clock, and the whole seconds since its start
    joined_to, joined_s    the first of the files that it is tracked with, and the exact time since its start
    notes                  on its overlaps
    """
    found: dict[str, Row] = {file.name: {"notes": file.notes} for file in files}
    for group in _comparable(files):
        for joined in _joined_recordings(group, open_file):
            for file in joined:
                joined_s = round(file.start_s - joined[0].start_s, 4)
                found[file.name] |= {
                    "timeline": group[0].name,
                    "timeline_s": round(joined[0].start_s - group[0].start_s) + math.floor(joined_s),
                    "joined_to": joined[0].name,
                    "joined_s": joined_s,
                }
    return found
