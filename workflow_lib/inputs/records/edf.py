"""Opening an EDF, EDF+ or BDF file. Its data records are frames like those of a WFDB signal file."""

import re
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from workflow_lib.core.errors import InputError
from workflow_lib.core.text import OR_CP1252, parse_number
from workflow_lib.inputs.records import limits
from workflow_lib.inputs.records.clock import WallClock
from workflow_lib.inputs.records.notes import has_usable_rate, notes_on_start
from workflow_lib.inputs.records.registry import stem_of
from workflow_lib.inputs.records.settings import DEFAULT_SETTINGS, ReadSettings
from workflow_lib.inputs.records.signal_file import BlockCache, Piece, SignalFile, StoredSamples
from workflow_lib.inputs.records.source import Signal, Source

_HEADER_BYTES = 256
# The header holds each of these for all signals in turn.
_FIELD_BYTES = {
    "label": 16,
    "transducer": 80,
    "units": 8,
    "physical minimum": 8,
    "physical maximum": 8,
    "digital minimum": 8,
    "digital maximum": 8,
    "filters": 80,
    "samples per record": 8,
    "reserved": 32,
}
# Two digits each of dd.mm.yy and hh.mm.ss.
_START_FIELDS = (168, 171, 174, 176, 179, 182)
_ANNOTATIONS = ("EDF Annotations", "BDF Annotations")
_ONSET = re.compile(rb"([+-]\d+\.?\d*)[\x14\x15]")


def open_edf(path: Path, settings: ReadSettings = DEFAULT_SETTINGS) -> Source:
    try:
        return _open(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error


def _open(path: Path) -> Source:
    head, specs = _read_header(path)
    record_s = _number(path, _text(head[244:252]), "duration of a data record")
    counts = [int(_number(path, spec["samples per record"], "number of samples")) for spec in specs]
    if record_s <= 0 or min(counts) < 0 or not any(counts):
        raise InputError(f"{path}: its data records have no duration or no samples")
    file = SignalFile(path, 24 if head[0] == 0xFF else 16, _HEADER_BYTES * (1 + len(specs)), counts)
    if not file.frames:
        raise InputError(f"{path}: holds no complete data record")

    notes = []
    # A recorder leaves -1 here until it closes the file.
    declared = int(_number(path, _text(head[236:244]), "number of data records"))
    if declared > file.frames:
        notes.append(f"The file holds {file.frames} of the {declared} data records that its header declares.")
    records = min(declared, file.frames) if declared > 0 else file.frames
    runs = [(0.0, 0, records)]
    if head[195:197] == b"+D":
        runs = list(_runs(file, specs, records, record_s))
    duration_s = runs[-1][0] + runs[-1][2] * record_s
    limits.check_duration(path, duration_s)

    signals, cache = [], BlockCache(notes)
    for index, (spec, count) in enumerate(zip(specs, counts, strict=True)):
        name = spec["label"] or f"signal{index}"
        if name in _ANNOTATIONS or not count:
            continue
        fs_hz = float(f"{count / record_s:.12g}")
        if not has_usable_rate(path, name, fs_hz, notes):
            continue
        samples = StoredSamples(cache)
        signals.append(Signal(name, spec["units"], fs_hz, samples))
        calibration = _calibration(spec)
        if calibration is None:
            notes.append(f"{name} has no usable physical or digital range; it is read as a gap.")
            continue
        for onset_s, first, length in runs:
            start = round(onset_s * fs_hz)
            samples.pieces.append(
                Piece(start, start + length * count, file, index, first, *calibration, None)
            )
    clock = _start(head)
    if clock is None and not head[168:176].startswith(b"01.01.85"):
        notes += notes_on_start(_text(head[168:176]) + " " + _text(head[176:184]), None)
    # The header has whole seconds, and the first data record of EDF+ the rest.
    late_s = next(_onsets_s(file, specs, 1), None)
    clock = clock and clock.later(late_s or 0.0)
    return Source(stem_of(path), str(path), duration_s, signals, notes=notes, start=clock)


def _start(head: bytes) -> WallClock | None:
    try:
        day, month, year, hours, minutes, seconds = (int(head[at : at + 2]) for at in _START_FIELDS)
        began = date(year + (1900 if year >= 85 else 2000), month, day)
    except ValueError:
        return None
    if hours > 23 or max(minutes, seconds) > 60:
        return None
    time_s = hours * 3600 + minutes * 60 + seconds
    # The format's first day stands for one that is unknown or withheld.
    if began == date(1985, 1, 1):
        return WallClock(None, time_s) if time_s else None
    return WallClock(began, time_s)


def _text(field: bytes) -> str:
    return field.strip(b" \0").decode("utf-8", OR_CP1252)


def _number(path: Path, text: str, what: str) -> float:
    try:
        return parse_number(text.replace(",", "."))
    except InputError as error:
        raise InputError(f"{path}: not an EDF header: the {what} is {text!r}") from error


def _read_header(path: Path) -> tuple[bytes, list[dict[str, str]]]:
    with path.open("rb") as stream:
        head = stream.read(_HEADER_BYTES)
        if len(head) < _HEADER_BYTES or head[:8].strip(b" \0") not in (b"0", b"\xffBIOSEMI"):
            raise InputError(f"{path}: not an EDF or BDF file")
        count = int(_number(path, _text(head[252:256]), "number of signals"))
        if count < 1:
            raise InputError(f"{path}: holds no signals")
        limits.check_channel_count(path, count)
        specs: list[dict[str, str]] = [{} for _ in range(count)]
        for field, size in _FIELD_BYTES.items():
            for spec in specs:
                spec[field] = _text(stream.read(size))
        if stream.tell() < _HEADER_BYTES * (1 + count):
            raise InputError(f"{path}: ends inside its header")
    return head, specs


def _calibration(spec: dict[str, str]) -> tuple[float, float] | None:
    """The baseline and the scale."""
    try:
        low, high, stored_low, stored_high = (
            parse_number(spec[f"{kind} {end}"].replace(",", "."))
            for kind in ("physical", "digital")
            for end in ("minimum", "maximum")
        )
        scale = (high - low) / (stored_high - stored_low)
        baseline = stored_low - low / scale
    except (InputError, ZeroDivisionError):
        return None
    return (baseline, scale) if max(abs(baseline), abs(scale)) <= limits.MAX_CALIBRATION else None


def _onsets_s(file: SignalFile, specs: list[dict[str, str]], records: int) -> Iterator[float | None]:
    """The time that each data record states; nothing if the file has no annotations."""
    index = next((i for i, spec in enumerate(specs) if spec["label"] in _ANNOTATIONS), None)
    if index is None:
        return
    sample_bytes = file.format // 8
    with file.path.open("rb") as stream:
        for record in range(records):
            stream.seek(file.offset + (record * file.width + sum(file.counts[:index])) * sample_bytes)
            onset = _ONSET.match(stream.read(min(64, file.counts[index] * sample_bytes)))
            yield float(onset[1]) if onset else None


def _runs(
    file: SignalFile, specs: list[dict[str, str]], records: int, record_s: float
) -> Iterator[tuple[float, int, int]]:
    """Onset, first record and number of records of each unbroken stretch of an EDF+D file."""
    if not any(spec["label"] in _ANNOTATIONS for spec in specs):
        raise InputError(f"{file.path}: discontinuous, but without the annotations that time its records")
    half_sample_s = record_s / max(file.counts) / 2
    origin_s, run_s, first = 0.0, 0.0, 0
    for record, onset_s in enumerate(_onsets_s(file, specs, records)):
        if onset_s is None:
            raise InputError(f"{file.path}: data record {record + 1} does not state its time")
        if record == 0:
            origin_s = onset_s
        late_s = onset_s - origin_s - run_s - (record - first) * record_s
        if late_s < -half_sample_s:
            raise InputError(f"{file.path}: data record {record + 1} begins before the last one ends")
        if late_s > half_sample_s:
            yield run_s, first, record - first
            run_s, first = onset_s - origin_s, record
    yield run_s, first, records - first
