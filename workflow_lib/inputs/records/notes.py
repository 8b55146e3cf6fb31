"""Notes that several readers give."""

import re

from workflow_lib.inputs.records import limits
from workflow_lib.inputs.records.channels import kind_by_name
from workflow_lib.inputs.records.clock import WallClock
from workflow_lib.inputs.records.source import Signal, some_of


def notes_on_lengths(signals: list[Signal]) -> list[str]:
    """For signals that are taken to start together."""
    waves = [each for each in signals if each.fs_hz >= limits.MIN_WAVEFORM_FS_HZ]
    lengths_s = [sum(stop - start for start, stop in each.samples.ranges()) / each.fs_hz for each in waves]
    if not waves or max(lengths_s) - min(lengths_s) < 1.5 / min(each.fs_hz for each in waves):
        return []
    listed = some_of(f"{each.name} {length_s:g} s" for each, length_s in zip(waves, lengths_s, strict=True))
    return [f"The signals differ in length: {listed}. They are taken to start together; check their rates."]


def notes_on_start(written: str, start: WallClock | None) -> list[str]:
    """`start` is what could be read of the text `written`."""
    is_offset = re.fullmatch(r"[-+]?\d{1,7}([.,]\d*)?( ?s)?|[0:./ ]*", written)
    if is_offset or (start and (start.day or re.fullmatch(r"[\d:.,_+-]+ ?([AP]M|Z|UTC)?", written, re.I))):
        return []
    lacking = "its clock has no date" if start else "it has no clock"
    return [f"The start {written[:60]!r} is ambiguous or cannot be read, so {lacking}; read.start gives one."]


def has_usable_rate(origin: object, name: str, fs_hz: float, notes: list[str]) -> bool:
    """A channel beyond the limit, such as sound, refuses its file only if it is one that we would use."""
    if kind_by_name(name):
        limits.check_rate(origin, fs_hz)
    if not (is_usable := 0 < fs_hz <= limits.MAX_FS_HZ):
        notes.append(f"{name} is left out: its rate of {fs_hz:g} Hz is beyond the limits.")
    return is_usable
