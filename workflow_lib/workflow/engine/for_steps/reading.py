"""The records and segments that a task names, opened."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter

import numpy as np

from workflow_lib.core.signals import FS_HZ, Kind, Trace
from workflow_lib.inputs.records.open import open_record
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.workflow.engine.task import Task


def open_source(task: Task, record: str) -> Recording:
    recording = open_record(task.source(record), task.settings(ReadSettings, "read"))
    recording.name = record
    return recording


@dataclass(frozen=True)
class Segment:
    segment_id: str
    recording: Recording
    start_s: int
    duration_s: int

    def read(self, kinds: tuple[Kind, ...] | None = None, first_s: int | None = None) -> list[Trace]:
        """The channels that have samples in the segment, or in its `first_s` seconds."""
        stop_s = self.start_s + min(first_s or self.duration_s, self.duration_s)
        traces = self.recording.read(self.start_s, stop_s, kinds)
        return [trace for trace in traces if not np.isnan(trace.samples[:: FS_HZ // 5]).all()]


def open_segments(task: Task, segment_ids: Collection[str] | None = None) -> Iterator[Segment]:
    """All of the task's, or those that are named."""
    chosen = [
        each for each in task.params["segments"] if segment_ids is None or each["segment_id"] in segment_ids
    ]
    for record, segments in groupby(chosen, itemgetter("record")):
        recording = open_source(task, record)
        for segment in segments:
            yield Segment(segment["segment_id"], recording, segment["start_s"], segment["duration_s"])
