"""The waveforms of a page. A long record's are an envelope, but for the samples around its events."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from workflow_lib.core.signals import FS_HZ, STANDARD_UNITS, Floats
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.inputs.records.source import merged
from workflow_lib.outputs.report.track_events import Episode, longest
from workflow_lib.outputs.report.track_series import envelope, series

# These bound the page's size, whatever the record's length.
POINTS_PER_CHANNEL = 4 * 3600 * FS_HZ
WAVEFORM_POINTS = 4 * POINTS_PER_CHANNEL
AROUND_EVENTS_S, BESIDE_EVENT_S = 2 * 3600, 15
CHUNK_S = 3600

WAVEFORM_LEVELS = 2000
UNITS = STANDARD_UNITS | {"pleth": "a.u.", "pulse": "as stored"}


def envelope_width(recording: Recording, span_s: range) -> int:
    """The samples that each point stands for."""
    channels = max(1, len(recording.channels) + len(recording.pulse_channels))
    points, samples = min(POINTS_PER_CHANNEL, WAVEFORM_POINTS // channels), len(span_s) * FS_HZ
    return 1 if samples <= points else math.ceil(2 * samples / points)


def around_events(events: Sequence[Episode], span_s: range) -> list[tuple[int, int]]:
    """The stretches that keep their samples. If the events are many or long, each keeps its beginning."""
    events = longest(events, AROUND_EVENTS_S // (2 * BESIDE_EVENT_S))
    stretches, left_s = [], AROUND_EVENTS_S
    for done, event in enumerate(sorted(events, key=lambda each: each.stop_s - each.start_s)):
        start_s = max(event.start_s - BESIDE_EVENT_S, span_s.start)
        stop_s = min(event.stop_s + BESIDE_EVENT_S, start_s + left_s // (len(events) - done), span_s.stop)
        stretches.append((start_s, stop_s))
        left_s -= stop_s - start_s
    return merged(stretches)


def waveforms(
    recording: Recording, span_s: range, width: int, kept_s: Sequence[tuple[int, int]]
) -> list[dict[str, Any]]:
    chunk_s = max(1, CHUNK_S // width) * width  # Whole seconds and whole bins.
    channels = (*recording.channels, *recording.pulse_channels)
    channels = tuple(sorted(channels, key=lambda each: recording.signal_numbers[each.name]))
    kinds = {each.kind for each in channels}
    bounds = np.full((len(channels), 2, math.ceil(len(span_s) * FS_HZ / width)), np.nan, np.float32)
    for start_s in span_s[::chunk_s]:
        first = (start_s - span_s.start) * FS_HZ // width
        traces = recording.read(start_s, min(start_s + chunk_s, span_s.stop), kinds)
        for row, trace in zip(bounds, traces, strict=True):
            if len(trace.samples):
                piece = envelope(trace.samples, width)
                row[:, first : first + len(piece[0])] = piece
    steps = [_step(low, high) for low, high in bounds]
    excerpts: list[list[dict[str, Any]]] = [[] for _ in channels]
    for start_s, stop_s in kept_s:
        for own, step, trace in zip(excerpts, steps, recording.read(start_s, stop_s, kinds), strict=True):
            own.append(series(trace.samples, None, 1 / FS_HZ, step, start_s))
    return [
        {
            "name": channel.name,
            "kind": channel.kind,
            "unit": UNITS[channel.kind],
            "series": series(low, high if width > 1 else None, width / FS_HZ, step, span_s.start),
            "excerpts": own,
        }
        for channel, (low, high), step, own in zip(channels, bounds, steps, excerpts, strict=True)
    ]


def _step(low: Floats, high: Floats) -> float:
    """A resolution finer than a screen's, which a few wild samples do not coarsen."""
    known = np.isfinite(low) & np.isfinite(high)
    if not known.any():
        return 1.0
    low, high = low[known], high[known]
    usual = float(np.percentile(high, 99)) - float(np.percentile(low, 1))
    spread = usual or float(high.max()) - float(low.min()) or abs(float(high[0])) or 1.0
    return spread / WAVEFORM_LEVELS
