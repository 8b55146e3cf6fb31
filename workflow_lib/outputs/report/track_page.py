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
from workflow_lib.core.signals import FS_HZ, CuffReadings, Floats
from workflow_lib.core.spool import Table, pieces_of
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.outputs.report.templating import render
from workflow_lib.outputs.report.track_events import longest
from workflow_lib.outputs.report.track_series import binned, pack
from workflow_lib.outputs.report.track_values import QUALITY_STEP, VALUE_STEP, ValueBins, numbers
from workflow_lib.outputs.report.track_waveforms import around_events, envelope_width, waveforms
from workflow_lib.robust.heart.beats import SAW, SEEN_PREFIX
from workflow_lib.robust.lines.state_names import REASON_OF_STATE

# These bound the page's size, whatever the record's length.
BEAT_MARKS = 1_000_000
DRAWN_EVENTS, LISTED_EVENTS = 20_000, 200


def write_track_page(
    path: Path,
    recording: Recording,
    vitals: pd.DataFrame | ValueBins,
    beats: Table,
    notes: Sequence[str],
    heartbeats: Table | None = None,
    exclusions: Sequence[Row] = (),
) -> None:
    """Write one HTML file that needs no network. The tables are those of `track`.

    `ValueBins` of a part of the record give a page of that part.
    """
    values = vitals if isinstance(vitals, ValueBins) else ValueBins(max(1, recording.duration_s)).add(vitals)
    span_s, start = values.span_s, recording.start
    duration_s, width = len(span_s), envelope_width(recording, span_s)
    kept_s = around_events(values.episodes, span_s) if width > 1 else []
    beat_groups, mark_spacing_s = _beats(beats, span_s)
    data = {
        "record": recording.name,
        "start_s": span_s.start,
        "duration_s": duration_s,
        "cuff": recording.cuff and _cuff(recording.cuff, span_s.stop),
        "exclusions": [
            {name: value for name, value in row.items() if name != "record"} for row in exclusions
        ],
        "clock": start and {"local_ms": start.local_ms, "dated": bool(start.day)},
        "channels": waveforms(recording, span_s, width, kept_s),
        "beats": beat_groups,
        "events": [each._asdict() for each in longest(values.episodes, DRAWN_EVENTS)],
        "state_of_reason": {words: state for state, words in REASON_OF_STATE.items()},
        "heartbeats": None if heartbeats is None else _heartbeats(heartbeats, values),
        **values.packed(),
    }
    page = render(
        "track.html",
        name=recording.name,
        length=f"{duration_s // 3600}:{duration_s // 60 % 60:02d}:{duration_s % 60:02d}",
        part=None if duration_s >= recording.duration_s else span_s,
        start=start and start.later(span_s.start),
        clock_at=lambda time_s: start and start.texts([time_s])[0].split(".")[0],
        events=len(values.episodes),
        listed_events=longest(values.episodes, LISTED_EVENTS),
        notes=list(dict.fromkeys(notes)),
        envelope_s=width / FS_HZ if width > 1 else None,
        bin_s=values.bin_s,
        keeps_samples=bool(kept_s),
        mark_spacing_s=mark_spacing_s,
        data=data,
    )
    # A file name that is not valid text must not cost the page.
    write_text(path, page.encode(errors="replace").decode())


def _cuff(cuff: CuffReadings, end_s: int) -> dict[str, Any]:
    readings = {"sbp": cuff.sbp_mmhg, "mbp": cuff.mbp_mmhg, "dbp": cuff.dbp_mmhg}
    return {"times": _pack_times(cuff.time_s, end_s)} | {
        name: pack(values_mmhg, VALUE_STEP) for name, values_mmhg in readings.items()
    }


def _marks(beats: Table) -> Iterator[tuple[tuple[str, str], Floats]]:
    """Each piece's times by channel and detector."""
    for piece in filter(len, pieces_of(beats)):
        groups = piece.groupby(["channel", "detector"], sort=False, observed=True)["time_s"]
        for (channel, detector), column in groups:
            yield (str(channel), str(detector)), np.sort(numbers(column.dropna()))


def _first_of_each(time_s: Floats, spacing_s: int | None) -> Floats:
    return time_s[np.diff(time_s // spacing_s, prepend=-1) > 0] if spacing_s else time_s


def _pack_times(time_s: Floats, end_s: int) -> dict[str, Any]:
    return pack(time_s, max(0.001, end_s / 2**28))


def _beats(beats: Table, span_s: range) -> tuple[list[dict[str, Any]], int | None]:
    """The marks of each channel and detector, and the spacing to which they were thinned, if they were."""
    spacing_s, kept = None, defaultdict(list)
    if len(beats) > BEAT_MARKS:
        spacing_s = math.ceil(len(span_s) * len({key for key, _ in _marks(beats)}) / BEAT_MARKS)
    for key, time_s in _marks(beats):
        kept[key].append(_first_of_each(time_s, spacing_s))
    packed = []
    for (channel, detector), parts in kept.items():
        times = _pack_times(_first_of_each(np.concatenate(parts), spacing_s), span_s.stop)
        packed.append({"channel": channel, "detector": detector, "times": times})
    return packed, spacing_s


def _heartbeats(heartbeats: Table, values: ValueBins) -> dict[str, Any]:
    """The beats, those that each channel saw, and the least confidence in each bin."""
    columns = [name for name in next(iter(pieces_of(heartbeats))) if name.startswith(SEEN_PREFIX)]
    stride = max(1, math.ceil(len(heartbeats) * (1 + len(columns)) / BEAT_MARKS))
    least, passed = np.full(math.ceil(len(values.span_s) / values.bin_s), np.nan), 0
    shown_s, seen_s = [], defaultdict(list)
    for piece in pieces_of(heartbeats):
        bins = values.bins_of(piece["time_s"])
        np.fmin(least, binned(np.fmin, bins, numbers(piece["confidence"]), len(least)), out=least)
        shown, passed = piece.iloc[-passed % stride :: stride], passed + len(piece)
        shown_s.append(numbers(shown["time_s"]).copy())  # a view would hold on to the whole piece
        for column in columns:
            seen_s[column.removeprefix(SEEN_PREFIX)].append(shown_s[-1][numbers(shown[column]) >= SAW])
    return {
        "times": _pack_times(np.concatenate(shown_s), values.span_s.stop),
        "stride": stride,
        "confidence": values.series(least, None, QUALITY_STEP),
        "channels": [
            {"name": name, "times": _pack_times(np.concatenate(parts), values.span_s.stop)}
            for name, parts in seen_s.items()
        ],
    }
