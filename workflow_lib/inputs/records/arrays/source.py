"""Finding the signals among a file's variables, and when each of their samples was taken."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records import channels, limits
from workflow_lib.inputs.records.arrays.variables import Variables, Where
from workflow_lib.inputs.records.arrays.vectors import Found, calibrate, find_vectors
from workflow_lib.inputs.records.clock import WallClock
from workflow_lib.inputs.records.described import START_KEYS, add_json, statements
from workflow_lib.inputs.records.names import cure_for_names
from workflow_lib.inputs.records.notes import has_usable_rate, notes_on_lengths, notes_on_start
from workflow_lib.inputs.records.registry import stem_of
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.records.source import Source, some_of
from workflow_lib.inputs.records.tables.frame import BLOCK_ROWS, pieces_source
from workflow_lib.inputs.records.tables.preamble import stated_start
from workflow_lib.inputs.records.tables.rate import RATE_TOLERANCE
from workflow_lib.inputs.records.tables.times import (
    SECONDS_PER_UNIT,
    is_time_label,
    own_time_label,
    time_units_of,
)
from workflow_lib.inputs.records.thermodilution import names_reading

# Each vector of times, with the signals that it times.
_Groups = list[tuple[Found, list[Found]]]
_FIRST_TIMES = 500


def variables_source(path: Path, variables: Variables, settings: ReadSettings) -> Source:
    add_json(variables, path)
    found = list(find_vectors(variables))
    notes = [f"It is read without {fault}." for fault in variables.faults]
    names = [each.name for each in found]
    times = [each for each in found if _is_time(each, names, settings)]
    signals = [each for each in found if each not in times and each.values[:1].dtype.kind in "fiu"]
    is_lone = len(signals) == 1 and channels.is_unnamed(signals[0].name)
    name = channels.name_from_file(stem_of(path))
    if is_lone and name and not channels.is_channel(signals[0].name, settings):
        signals = [replace(signals[0], name=name)]
        notes.append(f"The samples have no name; they are taken as {name}, after the file's name.")
    signals = [
        calibrate(variables, each, settings, notes) if _is_wanted(each, settings) else each
        for each in signals
    ]
    wanted = [each for each in signals if _is_wanted(each, settings)]
    if not wanted:
        raise InputError(
            f"{path}: no ECG, ABP or PLETH among the arrays ({some_of(names, 30) or 'none'})"
            + "".join(f"; it is read without {fault}" for fault in variables.faults[:3])
            + (f"; {cure_for_names([each.name for each in signals])}" if signals else "")
        )
    signals = signals if len(signals) <= limits.MAX_CHANNELS else wanted
    limits.check_channel_count(path, len(signals))
    _check_one_recording(path, wanted)
    timing = {each: _time_of(each, times, names) for each in signals}
    is_timed = any(timing[each] for each in wanted)
    groups = [
        (time, own) for time in times if is_timed and (own := [s for s in signals if timing[s] is time])
    ]
    clock, begins_s = _starts(variables, [*wanted, *signals], notes)
    source, zero_s = Source(stem_of(path), str(path), 0.0, []), min(begins_s[each] for each in wanted)
    if groups:
        source, zero_s = _timed_source(path, groups, begins_s if clock else {}, settings)
    untimed = [each for each in signals if not (is_timed and timing[each])]
    _check_lengths(path, [each for each in untimed if each in wanted and begins_s[each] == zero_s], settings)
    together = []
    for each in untimed:
        if not (fs_hz := settings.fs_hz or each.fs_hz) and each in wanted:
            raise InputError(f"{path}: {each.name} has no rate or times; give it with --set read.fs_hz=RATE")
        if fs_hz and has_usable_rate(path, each.name, fs_hz, notes):
            # Times of an unknown origin count from their first, as the other signals do.
            start = round((begins_s[each] - zero_s) * fs_hz) if clock or not groups else 0
            source.signals.append(signal := each.signal(fs_hz, start))
            together += [signal] if each in wanted and not start else []
            source = replace(source, duration_s=max(source.duration_s, (start + len(each.values)) / fs_hz))
    limits.check_duration(path, source.duration_s)
    source.notes.extend([*notes, *notes_on_lengths(together)])
    return replace(source, start=source.start or (clock and clock.later(zero_s)))


def _is_wanted(found: Found, settings: ReadSettings) -> bool:
    """A monitor's numerics may have the names of its waves."""
    is_trend = found.where[0].casefold() == "numerics" and (found.fs_hz or 0) < limits.MIN_WAVEFORM_FS_HZ
    return not is_trend and channels.may_be_used(found.name, found.units, settings)


def _starts(
    variables: Variables, signals: list[Found], notes: list[str]
) -> tuple[WallClock | None, dict[Found, float]]:
    """The first signal's clock, and the seconds from there to each one's start. Spike2 gives just those."""
    written = {each: next(statements(variables, each.column, START_KEYS), None) for each in signals}
    texts = {each: stated.text if stated else "" for each, stated in written.items()}
    clocks = {each: stated_start([f"start: {text}"]) for each, text in texts.items()}
    clock, begins_s = clocks[signals[0]], dict.fromkeys(signals, 0.0)
    for each, own in clocks.items():
        if clock and own:
            begins_s[each] = clock.seconds_until(own)
        elif not own and (*each.where[:-1], "interval") in variables:
            with suppress(ValueError):
                begins_s[each] = float(texts[each])
    notes += notes_on_start(texts[signals[0]], clock)
    return clock, begins_s


def _is_time(found: Found, names: list[str], settings: ReadSettings) -> bool:
    if settings.time_column != "auto":
        return channels.same_name(found.name, settings.time_column)
    first = found.values[:_FIRST_TIMES]
    if first.dtype.kind == "M" or is_time_label(found.name):
        return True
    may_be = own_time_label(found.name, names) or (found.name == "column1" and len(names) > 1)
    return bool(may_be) and bool((first[1:] > first[:-1]).all())


def _time_of(signal: Found, times: list[Found], names: list[str]) -> Found | None:
    """Of the times of the signal's length, those named after it, or else the nearest."""

    def nearness(time: Found) -> tuple[bool, bool, bool]:
        owner = (own_time_label(time.name, names) or ("", ""))[1]
        is_own = bool(owner) and owner in signal.name.casefold()
        return is_own, time.where == signal.where, time.where[:-1] == signal.where[:-1]

    return max((time for time in times if len(time.values) == len(signal.values)), key=nearness, default=None)


def _timed_source(
    path: Path, groups: _Groups, begins_s: dict[Found, float], settings: ReadSettings
) -> tuple[Source, float]:
    """With the time of its first sample. Times of other things, such as markers, never refuse the file."""
    groups = [(_in_known_units(time, own, begins_s.get(own[0], 0.0)), own) for time, own in groups]
    needed = [group for group in groups if any(_is_wanted(each, settings) for each in group[1])]
    beside = [(time, own) for time, own in groups if (time, own) not in needed and _is_sampled(time, own)]

    def read(chosen: _Groups) -> tuple[Source, float]:
        stated_hz = settings.fs_hz or (chosen[0][1][0].fs_hz if len(chosen) == 1 else None)
        auto = replace(settings, time_column="auto")
        source = pieces_source(_pieces(chosen), stated_hz, auto, stem_of(path), str(path))
        if left_out := [each.name for group in groups if group not in chosen for each in group[1]]:
            source.notes.append(f"Left out, as their times are not those of a signal: {some_of(left_out)}.")
        firsts = ((time.values[:1], SECONDS_PER_UNIT.get(time.units, 0)) for time, _ in chosen)
        return source, min(
            float(first[0]) * unit_s if first.dtype.kind != "M" else 0 for first, unit_s in firsts
        )

    with suppress(InputError):
        if beside:
            return read([group for group in groups if group in needed or group in beside])
    return read(needed)


def _is_sampled(time: Found, signals: list[Found]) -> bool:
    """Whether these are the times of a wave or of a monitor's readings, and not of events."""
    if time.values[:1].dtype.kind == "M" or any(names_reading(each.name) for each in signals):
        return True
    steps = np.diff(time.values[:_FIRST_TIMES].astype(float))
    is_fast = np.median(steps) * SECONDS_PER_UNIT.get(time.units, 1e-9) < 1 / limits.MIN_WAVEFORM_FS_HZ
    return bool((steps >= 0).all() and (is_fast or signals[0].fs_hz))


def _in_known_units(time: Found, signals: list[Found], later_s: float) -> Found:
    """The times, `later_s` later. Where they have no units, the signals' rate may tell them."""
    plain = (own_time_label(time.name, [each.name for each in signals]) or (time.name,))[0]
    units, first = time_units_of(plain, time.units), time.values[:_FIRST_TIMES]
    if not units and first.dtype.kind != "M" and (fs_hz := signals[0].fs_hz):
        step = float(np.median(np.diff(first.astype(float))))
        fitting = (
            key for key, unit_s in SECONDS_PER_UNIT.items() if abs(step * unit_s * fs_hz - 1) < RATE_TOLERANCE
        )
        units = next(fitting, "")
    if later_s and first.dtype.kind != "M":
        time = replace(time, values=replace(time.values, offset=later_s / SECONDS_PER_UNIT.get(units, 1.0)))
    return replace(time, units=units)


def _pieces(groups: _Groups) -> Iterator[pd.DataFrame]:
    """As one table, in which each time column is followed by its signals."""
    columns = []
    for time, signals in groups:
        columns.append((f"time ({time.units})" if time.units else "time", time.values))
        for each in signals:
            columns.append(
                (f"{each.name} ({each.units})" if channels.is_units(each.units) else each.name, each.values)
            )
    for first in range(0, max(len(values) for _, values in columns), BLOCK_ROWS):
        parts = (values[first : first + BLOCK_ROWS] for _, values in columns)
        series = [pd.Series(part.astype(part.dtype.newbyteorder("="))) for part in parts]
        yield pd.concat(series, axis=1).set_axis([label for label, _ in columns], axis=1)


def _check_one_recording(path: Path, wanted: list[Found]) -> None:
    """The same name in two groups means two patients or sessions, which must not be fused."""
    homes: dict[str, Where] = {}
    for each in wanted:
        home = homes.setdefault(each.name, each.where)
        if home[:-1] != each.where[:-1] and each.name in each.where:
            raise InputError(
                f"{path}: holds several recordings ({'/'.join(home)}, {'/'.join(each.where)}); "
                "store each in a file of its own"
            )


def _check_lengths(path: Path, wanted: list[Found], settings: ReadSettings) -> None:
    """Arrays of unlike lengths may well have unlike rates, of which only one is stated."""
    lengths_s = [len(each.values) / (settings.fs_hz or each.fs_hz or math.inf) for each in wanted]
    has_one_rate = len({settings.fs_hz or each.fs_hz for each in wanted}) == 1
    if (
        has_one_rate
        and not all(each.has_own_rate for each in wanted)
        and max(lengths_s) > 1.1 * min(lengths_s) + 1
    ):
        listed = some_of(
            f"{each.name} {length_s:.0f} s" for each, length_s in zip(wanted, lengths_s, strict=True)
        )
        raise InputError(
            f"{path}: at one rate its signals differ in length ({listed}); store a rate for each, as "
            f"fs_{wanted[0].name}, or pad the shorter with NaN"
        )
