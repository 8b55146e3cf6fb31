"""WFDB header files, parsed with the standard library alone."""

import math
import re
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from workflow_lib.core.errors import InputError
from workflow_lib.core.text import read_text
from workflow_lib.inputs.records import limits

# Stands for a gap among segments, and for no file among signals.
NULL_NAME = "~"
DEFAULT_FS_HZ = 250.0
DEFAULT_GAIN = 200.0

_NUMBER = r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?"
_RATE = re.compile(rf"({_NUMBER})(?:/({_NUMBER})(?:\(({_NUMBER})\))?)?")
_FORMAT = re.compile(r"(\d{1,3})(?:x(\d{1,9}))?(?::(\d{1,9}))?(?:\+(\d{1,15}))?")
_GAIN = re.compile(rf"({_NUMBER})(?:\(({_NUMBER})\))?(?:/(\S*))?")
_INTEGER = re.compile(r"[+-]?\d{1,18}")


@dataclass(frozen=True)
class SignalSpec:
    """One signal line: physical value = (stored value − baseline) / gain. `units` is empty if not stated."""

    name: str
    file_name: str
    format: int
    samples_per_frame: int
    skew_frames: int
    offset_bytes: int
    gain: float
    baseline: float
    units: str
    initial_value: int


@dataclass(frozen=True)
class SegmentSpec:
    """One segment line. A gap is named `NULL_NAME`; the layout segment has no frames."""

    name: str
    frames: int

    @property
    def is_gap(self) -> bool:
        return self.name == NULL_NAME


@dataclass(frozen=True)
class Header:
    """A record's header: `segments` if it is a master header, else `signals`.

    `fs_hz` is the frame rate. `frames` is 0 where the header does not state the length.
    """

    name: str
    fs_hz: float
    counter_hz: float
    base_counter: float
    frames: int
    start_time_s: float | None
    start_date: date | None
    signals: tuple[SignalSpec, ...]
    segments: tuple[SegmentSpec, ...]
    declared_segments: int
    comments: tuple[str, ...]
    written_start: str = ""

    @property
    def duration_s(self) -> float:
        return self.frames / self.fs_hz

    @property
    def signal_files(self) -> list[str]:
        return list(dict.fromkeys(s.file_name for s in self.signals if s.file_name != NULL_NAME))


def read_header(path: Path | str) -> Header:
    """Parse the header file `path`. No name in it leads out of its folder."""
    lines, comments = [], []
    text = read_text(path, limits.MAX_HEADER_BYTES, any_code_page=True)
    for number, line in enumerate(text.split("\n"), start=1):
        line = line.strip()
        if line.startswith("#"):
            comments.append(line[1:].strip())
        elif line:
            lines.append((f"{path}: line {number}", line))
    if not lines:
        raise InputError(f"{path}: the header is empty")
    where, first = lines[0]
    fields = [*first.split(), "", "", "", "", ""]
    name, multi, segment_count = fields[0].partition("/")
    signal_count = _count(where, fields[1], "number of signals")
    limits.check_channel_count(path, signal_count)
    fs_hz, counter_hz, base_counter = _rates(where, fields[2])
    frames = _count(where, fields[3] or "0", "number of samples")

    signals: tuple[SignalSpec, ...] = ()
    segments: tuple[SegmentSpec, ...] = ()
    declared = _count(where, segment_count, "number of segments") if multi else 0
    if multi:
        segments = tuple(_segment(*line) for line in lines[1:])
        if not segments:
            raise InputError(f"{path}: the master header lists no segments")
        frames = sum(segment.frames for segment in segments)
    else:
        if len(lines) - 1 < signal_count:
            raise InputError(f"{path}: declares {signal_count} signals but describes {len(lines) - 1}")
        signals = tuple(_signal(*line, i) for i, line in enumerate(lines[1 : signal_count + 1]))
    limits.check_rate(path, fs_hz * max((s.samples_per_frame for s in signals), default=1))
    limits.check_duration(path, frames / fs_hz)
    start = _time_of_day_s(fields[4]), _date(fields[5])
    return Header(
        name,
        fs_hz,
        counter_hz,
        base_counter,
        frames,
        *start,
        signals,
        segments,
        declared,
        tuple(comments),
        " ".join(fields[4:6]).strip(),
    )


def _count(where: str, text: str, what: str) -> int:
    if not _INTEGER.fullmatch(text) or int(text) < 0:
        raise InputError(f"{where}: not a WFDB header: the {what} is {text[:40]!r}")
    return int(text)


def _number(where: str, text: str | None, default: float) -> float:
    value = float(text.replace(",", ".")) if text else default
    if not math.isfinite(value):
        raise InputError(f"{where}: the number {text} is out of range")
    return value


def _rates(where: str, text: str) -> tuple[float, float, float]:
    match = _RATE.fullmatch(text or str(DEFAULT_FS_HZ))
    if not match:
        raise InputError(f"{where}: the sampling rate is {text[:40]!r}")
    fs_hz = _number(where, match[1], DEFAULT_FS_HZ)
    limits.check_rate(where, fs_hz)
    counter_hz = _number(where, match[2], fs_hz)
    return fs_hz, counter_hz if counter_hz > 0 else fs_hz, _number(where, match[3], 0.0)


def _time_of_day_s(text: str) -> float | None:
    if not re.fullmatch(r"(\d{1,2}:){0,2}\d{1,2}(\.\d*)?", text):
        return None
    return sum(float(part) * 60**power for power, part in enumerate(reversed(text.split(":"))))


def _date(text: str) -> date | None:
    try:
        day, month, year = map(int, text.split("/"))
        return date(year, month, day)
    except (ValueError, OverflowError):
        return None


def _local_name(where: str, name: str) -> str:
    parts = name.split("/")
    if "" in parts or ".." in parts or "\\" in name or re.match(r"[A-Za-z]:", name):
        raise InputError(f"{where}: the name {name!r} leads out of the record's folder")
    if len(name.encode()) > 250:
        raise InputError(f"{where}: the name {name[:40]!r}… is too long for a file")
    return name


def _segment(where: str, line: str) -> SegmentSpec:
    name, frames, *_ = [*line.split(), ""]
    return SegmentSpec(_local_name(where, name), _count(where, frames, "segment's length"))


def _signal(where: str, line: str, index: int) -> SignalSpec:
    file_name, format_text, gain_text, *rest = [*line.split(), "", ""]
    storage, calibration = _FORMAT.fullmatch(format_text), _GAIN.fullmatch(gain_text or "0")
    if not storage:
        raise InputError(f"{where}: the signal's format is {format_text[:40]!r}")
    if not calibration:
        raise InputError(f"{where}: the signal's gain is {gain_text[:40]!r}")
    # Resolution, zero, initial value, checksum and block size; the description may follow any of them.
    integers: list[int] = []
    while len(integers) < 5 and rest and _INTEGER.fullmatch(rest[0]):
        integers.append(int(rest.pop(0)))
    zero = integers[1] if len(integers) > 1 else 0
    return SignalSpec(
        name=" ".join(rest).strip() or f"signal{index}",
        file_name=_local_name(where, file_name),
        format=int(storage[1]),
        samples_per_frame=int(storage[2] or 1) or 1,
        skew_frames=int(storage[3] or 0),
        offset_bytes=int(storage[4] or 0),
        gain=_number(where, calibration[1], 0.0) or DEFAULT_GAIN,
        baseline=_number(where, calibration[2], float(zero)),
        units=calibration[3] or "",
        initial_value=integers[2] if len(integers) > 2 else zero,
    )
