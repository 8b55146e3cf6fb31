"""The part of a record on which an alarm is judged."""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import FS_HZ, Kind, Trace
from workflow_lib.inputs.records.recording import Recording

# With the margins of the reader's filters, this stays within the 300 s that Challenge 2015 gives.
HISTORY_S = 280


@dataclass(frozen=True)
class Excerpt:
    """`at_s` is the alarm, and `end` the sample after the last valid one, both from the traces' start."""

    traces: list[Trace]
    at_s: float
    end: int


def read_excerpt(
    recording: Recording, at_s: float, after_s: float, kinds: Collection[Kind] | None = None
) -> Excerpt:
    """The history of an alarm, and `after_s` more seconds where the record has them."""
    if not 0 <= at_s <= recording.duration_s:  # also NaN
        raise InputError(
            f"{recording.name}: the alarm at {at_s:g} s is outside the record (0 to {recording.duration_s} s)"
        )
    visible = recording.until(at_s + after_s)
    start_s = max(math.ceil(at_s) - HISTORY_S, 0)
    traces = visible.read(start_s, max(visible.duration_s, start_s + 1), kinds)
    end = 0
    for trace in traces:
        end = max(end, int(np.flatnonzero(~np.isnan(trace.samples)).max(initial=-1)) + 1)
    return Excerpt(traces, at_s - start_s, end)


def is_present(trace: Trace, start_s: float, stop_s: float) -> bool:
    """Whether a channel has any valid sample between two times."""
    return not np.isnan(trace.samples[max(round(start_s * FS_HZ), 0) : round(stop_s * FS_HZ)]).all()
