"""Opening a text file with a column for each channel."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records import limits
from workflow_lib.inputs.records.calibration import calibrated
from workflow_lib.inputs.records.clock import WallClock
from workflow_lib.inputs.records.described import described_by_titles
from workflow_lib.inputs.records.notes import notes_on_start
from workflow_lib.inputs.records.registry import stem_of
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.records.source import Source, some_of
from workflow_lib.inputs.records.tables.layout import Layout, read_layout
from workflow_lib.inputs.records.tables.lines import Lines, is_unicode, read_lines
from workflow_lib.inputs.records.tables.preamble import (
    counts_from_midnight,
    keyed,
    stated_start,
    written_start,
)
from workflow_lib.inputs.records.tables.rows import RowParser
from workflow_lib.inputs.records.tables.timed import TimedColumns, first_time_s, joined
from workflow_lib.inputs.records.tables.vscapture import is_wave_export, with_decimal_points
from workflow_lib.inputs.records.tables.wide import transposed_lines


def open_table(path: Path, settings: ReadSettings) -> Source:
    def lines() -> Lines:
        plain = transposed_lines(path, settings.encoding) or read_lines(path, settings.encoding)
        return with_decimal_points(plain) if is_wave_export(path) else plain

    source = table_source(path, settings, lines)
    labels = [f"{signal.name} {signal.units}".strip() for signal in source.signals]
    doubtful = [label for label in labels if not label.replace("µ", "").replace("°", "").isascii()]
    if doubtful and settings.encoding == "auto" and not is_unicode(path):
        source.notes.append(
            f"The file is not in Unicode and is read as Windows-1252. If {some_of(doubtful)} is garbled, "
            "name its code page, as in --set read.encoding=cp1251."
        )
    return source


def table_source(path: Path, settings: ReadSettings, *tables: Callable[[], Lines]) -> Source:
    """Each of `tables` yields its lines, anew at each call. Several must each have their times."""
    layouts = [read_layout(path, settings, lines()) for lines in tables]
    layout = layouts[0]
    notes = list(layout.notes)
    stated_hz = settings.fs_hz or layout.stated_fs_hz
    if layout.time is None and not stated_hz:
        raise InputError(
            f"{path}: no time column; give the sampling rate with --set read.fs_hz=RATE, "
            "or the column with --set read.time_column=NAME"
        )
    if stated_hz:
        limits.check_rate(path, stated_hz)
    if not settings.fs_hz and (layout.time is None or layout.time.units == "samples") and stated_hz:
        notes.append(f"The sampling rate of {stated_hz:g} Hz is taken from the file's description.")
    filled = []
    for each, lines in zip(layouts, tables, strict=True):
        groups = column_groups(path, each)
        for line_numbers, rows in RowParser(path, each, notes, lines()):
            for group, time, own in groups:
                group.add(line_numbers, None if time is None else rows[:, time], rows[:, own])
        filled += [group for group, _, _ in groups]
    signals, duration_s, start = joined(filled, settings, stated_hz, notes)
    stated = stated_start(layout.titles)
    if stated and counts_from_midnight(layout.titles):
        stated = replace(stated, time_s=0.0)
    start = _start(start, stated, filled[0].first_s)
    if not settings.start:
        written = written_start(filter(None, map(keyed, layout.titles)))
        notes += notes_on_start(" ".join(written).strip(), start)
    source = Source(
        stem_of(path),
        str(path),
        duration_s,
        signals,
        layout.titles,
        notes,
        start=start,
        origin_s=first_time_s(filled),
    )
    return calibrated(source, described_by_titles(path, layout.titles), settings)


def column_groups(path: Path, layout: Layout) -> list[tuple[TimedColumns, int | None, list[int]]]:
    """Each with the places of its time and of its signals in a parsed row."""
    places = {column.index: place for place, column in enumerate(layout.parsed)}
    groups = []
    for timing in layout.timing or [None]:
        own = [each for each in layout.columns if timing is None or each.index in timing.signals]
        group = TimedColumns(
            path,
            [(each.name, each.units) for each in own],
            timing.units if timing else "rows",
            timing.start if timing else None,
            row_word="line",
            sparse_time=layout.sparse_time,
        )
        if own:
            groups.append(
                (group, places[timing.index] if timing else None, [places[each.index] for each in own])
            )
    return groups


def _start(from_rows: WallClock | None, stated: WallClock | None, first_s: float) -> WallClock | None:
    if from_rows is None or stated is None:
        return from_rows or (stated and stated.later(first_s))
    if from_rows.day:
        return from_rows
    return replace(stated.later(stated.seconds_until(from_rows)), zone_s=from_rows.zone_s)
