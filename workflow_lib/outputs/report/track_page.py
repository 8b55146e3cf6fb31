"""The page of `pulsefuse track`: waveforms, beats, quality and each method's values, to zoom into."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from workflow_lib.core.files import write_text
from workflow_lib.core.rows import Row
from workflow_lib.core.signals import EVERY_KIND, FS_HZ, CuffReadings, Floats
from workflow_lib.core.spool import Table, pieces_of
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.outputs.report.templating import render
from workflow_lib.outputs.report.track_events import longest
from workflow_lib.outputs.report.track_series import binned, envelope, pack, series
from workflow_lib.outputs.report.track_values import QUALITY_STEP, VALUE_STEP, ValueBins, numbers
from workflow_lib.robust.heart.beats import SAW, SEEN_PREFIX
from workflow_lib.robust.lines.state_names import REASON_OF_STATE

# These bound the page's size, whatever the record's length.
POINTS_PER_CHANNEL = 4 * 3600 * FS_HZ
WAVEFORM_POINTS = 4 * POINTS_PER_CHANNEL
BEAT_MARKS = 1_000_000
DRAWN_EVENTS, LISTED_EVENTS = 20_000, 200
CHUNK_S = 3600

WAVEFORM_LEVELS = 2000
UNITS = {"ecg": "mV", "abp": "mmHg", "pleth": "a.u.", "pulse": "as stored"}


def write_track_page(
    path: Path,
    recording: Recording,
    vitals: pd.DataFrame | ValueBins,
    beats: Table,
    notes: Sequence[str],
    heartbeats: Table | None = None,
    exclusions: Sequence[Row] = (),
) -> None:
    """Write one HTML file that needs no network. The tables are those of `track`."""
    duration_s = max(1, math.ceil(recording.duration_s))
    points = min(
        POINTS_PER_CHANNEL, WAVEFORM_POINTS // max(1, len(recording.channels) + len(recording.pulse_channels))
    )
    samples = duration_s * FS_HZ
    width = 1 if samples <= points else math.ceil(2 * samples / points)
    values = vitals if isinstance(vitals, ValueBins) else ValueBins(duration_s).add(vitals)
    bin_s = values.bin_s
    beat_groups, mark_spacing_s = _beats(beats, duration_s)
    start = recording.start
    data = {
        "record": recording.name,
        "duration_s": duration_s,
        "cuff": recording.cuff and _cuff(recording.cuff, duration_s),
        "exclusions": [
            {name: value for name, value in row.items() if name != "record"} for row in exclusions
        ],
        "clock": start and {"local_ms": start.local_ms, "dated": bool(start.day)},
        "channels": _waveforms(recording, duration_s, width),
        "beats": beat_groups,
        "events": [each._asdict() for each in longest(values.episodes, DRAWN_EVENTS)],
        "state_of_reason": {words: state for state, words in REASON_OF_STATE.items()},
        "heartbeats": None if heartbeats is None else _heartbeats(heartbeats, duration_s, bin_s),
        **values.packed(),
    }
    page = render(
        "track.html",
        name=recording.name,
        length=f"{duration_s // 3600}:{duration_s // 60 % 60:02d}:{duration_s % 60:02d}",
        start=start,
        events=len(values.episodes),
        listed_events=longest(values.episodes, LISTED_EVENTS),
        notes=list(dict.fromkeys(notes)),
        envelope_s=width / FS_HZ if width > 1 else None,
        bin_s=bin_s,
        mark_spacing_s=mark_spacing_s,
        data=data,
    )
    # A file name that is not valid text must not cost the page.
    write_text(path, page.encode(errors="replace").decode())


def _cuff(cuff: CuffReadings, duration_s: int) -> dict[str, Any]:
    readings = {"sbp": cuff.sbp_mmhg, "mbp": cuff.mbp_mmhg, "dbp": cuff.dbp_mmhg}
    return {"times": _pack_times(cuff.time_s, duration_s)} | {
        name: pack(values_mmhg, VALUE_STEP) for name, values_mmhg in readings.items()
    }


def _waveforms(recording: Recording, duration_s: int, width: int) -> list[dict[str, Any]]:
    chunk_s = max(1, CHUNK_S // width) * width  # Whole seconds and whole bins.
    bins = math.ceil(duration_s * FS_HZ / width)
    channels = (*recording.channels, *recording.pulse_channels)
    channels = tuple(sorted(channels, key=lambda each: recording.signal_numbers[each.name]))
    bounds = np.full((len(channels), 2, bins), np.nan, np.float32)
    for start_s in range(0, duration_s, chunk_s):
        first = start_s * FS_HZ // width
        for row, trace in zip(
            bounds, recording.read(start_s, min(start_s + chunk_s, duration_s), EVERY_KIND), strict=True
        ):
            if len(trace.samples):
                piece = envelope(trace.samples, width)
                row[:, first : first + len(piece[0])] = piece
    return [
        {
            "name": channel.name,
            "kind": channel.kind,
            "unit": UNITS[channel.kind],
            "series": series(low, high if width > 1 else None, width / FS_HZ, _step(low, high)),
        }
        for channel, (low, high) in zip(channels, bounds, strict=True)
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


def _marks(beats: Table) -> Iterator[tuple[tuple[str, str], Floats]]:
    """Each piece's times by channel and detector."""
    for piece in filter(len, pieces_of(beats)):
        groups = piece.groupby(["channel", "detector"], sort=False, observed=True)["time_s"]
        for (channel, detector), column in groups:
            yield (str(channel), str(detector)), np.sort(numbers(column.dropna()))


def _first_of_each(time_s: Floats, spacing_s: int | None) -> Floats:
    return time_s[np.diff(time_s // spacing_s, prepend=-1) > 0] if spacing_s else time_s


def _pack_times(time_s: Floats, duration_s: int) -> dict[str, Any]:
    return pack(time_s, max(0.001, duration_s / 2**28))


def _beats(beats: Table, duration_s: int) -> tuple[list[dict[str, Any]], int | None]:
    """The marks of each channel and detector, and the spacing to which they were thinned, if they were."""
    spacing_s, kept = None, defaultdict(list)
    if len(beats) > BEAT_MARKS:
        spacing_s = math.ceil(duration_s * len({key for key, _ in _marks(beats)}) / BEAT_MARKS)
    for key, time_s in _marks(beats):
        kept[key].append(_first_of_each(time_s, spacing_s))
    packed = []
    for (channel, detector), parts in kept.items():
        times = _pack_times(_first_of_each(np.concatenate(parts), spacing_s), duration_s)
        packed.append({"channel": channel, "detector": detector, "times": times})
    return packed, spacing_s


def _heartbeats(heartbeats: Table, duration_s: int, bin_s: int) -> dict[str, Any]:
    """The beats, those that each channel saw, and the least confidence in each bin."""
    columns = [name for name in next(iter(pieces_of(heartbeats))) if name.startswith(SEEN_PREFIX)]
    stride = max(1, math.ceil(len(heartbeats) * (1 + len(columns)) / BEAT_MARKS))
    least, passed = np.full(math.ceil(duration_s / bin_s), np.nan), 0
    shown_s, seen_s = [], defaultdict(list)
    for piece in pieces_of(heartbeats):
        bins = np.clip(numbers(piece["time_s"]) // bin_s, 0, len(least) - 1).astype(np.int32)
        np.fmin(least, binned(np.fmin, bins, numbers(piece["confidence"]), len(least)), out=least)
        shown, passed = piece.iloc[-passed % stride :: stride], passed + len(piece)
        shown_s.append(numbers(shown["time_s"]).copy())  # a view would hold on to the whole piece
        for column in columns:
            seen_s[column.removeprefix(SEEN_PREFIX)].append(shown_s[-1][numbers(shown[column]) >= SAW])
    return {
        "times": _pack_times(np.concatenate(shown_s), duration_s),
        "stride": stride,
        "confidence": series(least, None, bin_s, QUALITY_STEP),
        "channels": [
            {"name": name, "times": _pack_times(np.concatenate(parts), duration_s)}
            for name, parts in seen_s.items()
        ],
    }
