"""Opening a Vital Recorder file: a gzipped stream of packets.

The vitaldb package is not used. It holds the whole file in memory, and ends at damage without saying so.
"""

import math
import re
import struct
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

import numpy as np

from workflow_lib.core.errors import InputError
from workflow_lib.core.text import OR_CP1252, column_key
from workflow_lib.inputs.records import limits
from workflow_lib.inputs.records.channels import kind_by_name, may_be_arterial
from workflow_lib.inputs.records.clock import DAY_S, WallClock
from workflow_lib.inputs.records.notes import has_usable_rate
from workflow_lib.inputs.records.registry import stem_of
from workflow_lib.inputs.records.runs import RunSamples
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.records.source import Signal, Source
from workflow_lib.inputs.records.thermodilution import names_reading
from workflow_lib.inputs.records.unpack import DAMAGE, check_stream, unpacked
from workflow_lib.inputs.records.vital_track import Track

_TRACK_PACKET, _SAMPLES_PACKET, _DEVICE_PACKET = 0, 1, 9
_WAVE, _NUMBER = 1, 2
_TYPES = dict(enumerate(map(np.dtype, ("<f4", "<f8", "i1", "u1", "<i2", "<u2", "<i4", "<u4")), start=1))
# By the format's `montype`: ECG, arterial line, plethysmogram, breathing, CO2 and central venous pressure.
_ROLES = {1: "ecg", 4: "abp", 8: "pleth", 11: "other", 13: "other", 20: "pulse"}
# A monitor's inputs, whose names do not tell what is connected.
_NUMBERED_INPUT = re.compile(r"(ibp|invp|p|press(ure)?|ch(annel)?|wav(e)?|ai|adc)\d*")
# The longest case that Vital Recorder's own library takes. A stamp further from the waves is a clock's fault.
_LONGEST_WAIT_S = 7 * DAY_S
_STEP_BYTES = 2**20
_DESCRIPTION_BYTES = 2**12


@dataclass
class _Contents:
    path: Path
    is_packed: bool
    tracks: dict[int, Track] = field(default_factory=dict)
    devices: dict[int, str] = field(default_factory=dict)
    # The first stamp of every track, used or not.
    firsts_s: dict[int, float] = field(default_factory=dict)
    # Tracks whose further packets are passed over.
    ended: set[int] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)


class _Fields:
    """A packet's fields in turn. Older versions leave out the later ones, which then read as 0."""

    def __init__(self, packet: bytes) -> None:
        self._packet, self._at = packet, 0

    def _take(self, size: int) -> bytes:
        self._at += size
        return self._packet[self._at - size : self._at]

    def numbers(self, layout: str) -> tuple:
        size = struct.calcsize(f"<{layout}")
        return struct.unpack(f"<{layout}", self._take(size).ljust(size, b"\0"))

    def text(self) -> str:
        return self._take(*self.numbers("I")).decode("utf-8", OR_CP1252)


def open_vital(path: Path, settings: ReadSettings) -> Source:
    check_stream(path)
    with unpacked(path) as stream:
        signature, _version, header_bytes = _Fields(stream.read(10)).numbers("4sIH")
        if signature != b"VITA":
            raise InputError(f"{path}: not a Vital Recorder file")
        minutes_behind_utc, _, _, stated_s, _, is_packed = _Fields(stream.read(header_bytes)).numbers(
            "hIIddB"
        )
        contents = _Contents(path, bool(is_packed))
        try:
            _read_packets(contents, stream)
        except (*DAMAGE, struct.error):
            contents.notes.append("The file is cut off or damaged; it is read up to there.")
    notes, filled = contents.notes, [track for track in contents.tracks.values() if len(track.tape)]
    for track in filled:
        track.finish()
    if not any(track.is_wave for track in filled):
        raise InputError(f"{path}: holds no waveform. {' '.join(notes)}".strip(". "))
    first_s, last_s = _extent_s(filled)
    earlier_s = (each for each in (stated_s, *contents.firsts_s.values()) if each > 0)
    start_s = min([first_s, *(each for each in earlier_s if each > first_s - _LONGEST_WAIT_S)])
    signals, duration_s = [], 0.0
    for track in filled:
        name = "/".join(filter(None, [contents.devices.get(track.device), track.name]))
        end = (last_s + _LONGEST_WAIT_S - start_s) * track.fs_hz
        runs = [run for run in track.runs(start_s) if 0 <= run.start < end]
        if len(runs) < len(track.stretches):
            notes.append(f"Samples of {name} are left out, as their time stamps lie far from the rest.")
        duration_s = max([duration_s, *((run.start + run.length) / track.fs_hz for run in runs)])
        signals.append(Signal(name, track.units, track.fs_hz, RunSamples(track.tape, runs), role=track.role))
    limits.check_duration(path, duration_s)
    start = WallClock.from_unix(start_s, -60 * minutes_behind_utc) if 1e8 < start_s < 1e10 else None
    return Source(
        stem_of(path), str(path), duration_s, signals, notes=list(dict.fromkeys(notes)), start=start
    )


def _extent_s(tracks: list[Track]) -> tuple[float, float]:
    """From the first wave to the last, without stretches that lie far from the longest."""
    spans = sorted(
        (unix_s, unix_s + run.length / track.fs_hz)
        for track in tracks
        for (unix_s, _), run in zip(track.stretches, track.runs(0), strict=True)
        if track.is_wave
    )
    cases, reach_s = list[list[tuple[float, float]]](), -math.inf
    for span in spans:
        if span[0] - reach_s > _LONGEST_WAIT_S:
            cases.append([])
        cases[-1].append(span)
        reach_s = max(reach_s, span[1])
    case = max(cases, key=lambda spans: sum(stop_s - start_s for start_s, stop_s in spans))
    return case[0][0], max(stop_s for _, stop_s in case)


def _read_packets(contents: _Contents, stream: IO[bytes]) -> None:
    while head := stream.read(5):
        kind, left = struct.unpack("<BI", head)
        if not left:
            raise EOFError  # zeros, as a power cut leaves them
        if kind == _SAMPLES_PACKET:
            left -= _read_samples(contents, stream, left)
        elif kind in (_TRACK_PACKET, _DEVICE_PACKET):
            fields = _Fields(packet := stream.read(min(left, _DESCRIPTION_BYTES)))
            left -= len(packet)
            if kind == _TRACK_PACKET:
                _describe_track(contents, fields)
            elif len(contents.devices) < limits.MAX_CHANNELS:
                (device,), model, name = fields.numbers("I"), fields.text(), fields.text()
                contents.devices[device] = name or model
        while left > 0 and (skipped := len(stream.read(min(left, _STEP_BYTES)))):
            left -= skipped
        if left:
            raise EOFError


def _role(name: str, montype: int) -> str:
    """A name that tells the kind outweighs it, since `montype` may be just the default of an input."""
    is_numbered = _NUMBERED_INPUT.fullmatch(column_key(name))
    is_told = kind_by_name(name) or not may_be_arterial(name, "mmHg")
    return _ROLES.get(montype, "") if is_numbered or not is_told else ""


def _describe_track(contents: _Contents, fields: _Fields) -> None:
    (number, kind, storage), name, units = fields.numbers("HBB"), fields.text(), fields.text()
    _low, _high, _colour, fs_hz, gain, offset, montype, device = fields.numbers("ffIfddBI")
    is_wave, tracks = kind == _WAVE and fs_hz > 0, contents.tracks
    fs_hz = float(f"{fs_hz:.7g}") if is_wave else 1.0
    # Of the monitor's numbers, only the cuff's and cardiac output are of use.
    if storage not in _TYPES or not (is_wave or (kind == _NUMBER and names_reading(name))):
        contents.ended.add(number)
    elif known := tracks.get(number):
        known.dtype, known.gain, known.offset = _TYPES[storage], gain or 1.0, offset
        if (known.name, known.fs_hz, known.units) == (name, fs_hz, units):
            contents.ended.discard(number)
        else:
            contents.notes.append(f"Where {known.name} has another name, rate or units, it is read as a gap.")
            contents.ended.add(number)
    elif has_usable_rate(contents.path, name, fs_hz, contents.notes):
        role = _role(name, montype) if is_wave else ""
        tracks[number] = Track(
            name, units, is_wave, _TYPES[storage], fs_hz, gain or 1.0, offset, device, role
        )
        contents.ended.discard(number)
        limits.check_channel_count(contents.path, len(tracks))


def _read_samples(contents: _Contents, stream: IO[bytes], packet_bytes: int) -> int:
    """Returns the number of bytes taken. A packed file has all of a track in one packet."""
    info_bytes, unix_s, number = struct.unpack("<HdH", stream.read(12))
    track = contents.tracks.get(number)
    if not 0 <= unix_s < 1e11:
        return 12
    contents.firsts_s.setdefault(number, unix_s)
    if track is None or number in contents.ended:
        return 12
    taken = 12 + len(stream.read(max(0, info_bytes - 10))) + 4 * track.is_wave
    count = struct.unpack("<I", stream.read(4))[0] if track.is_wave else 1
    end = taken + count * track.dtype.itemsize
    if end > packet_bytes:
        if (note := f"Damaged packets of {track.name} are read as gaps.") not in contents.notes:
            contents.notes.append(note)
        return taken
    track.begin_packet(unix_s)
    if len(track.stretches) > limits.MAX_STRETCHES:
        problem = f"{track.name} is broken up beyond the limit of {limits.MAX_STRETCHES} pieces"
        if kind_by_name(track.name):
            raise InputError(f"{contents.path}: {problem}")
        contents.notes.append(f"{problem}; it is read up to there.")
        contents.ended.add(number)
    while taken < end and (raw := stream.read(min(end - taken, _STEP_BYTES))):
        track.append(raw, contents.is_packed)
        taken += len(raw)
    return taken
