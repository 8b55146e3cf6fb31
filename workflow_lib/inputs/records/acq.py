"""Opening a BIOPAC AcqKnowledge file, with bioread."""

import logging
import math
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np
from bioread.reader import Reader

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records import limits
from workflow_lib.inputs.records.clock import WallClock
from workflow_lib.inputs.records.notes import has_usable_rate
from workflow_lib.inputs.records.registry import stem_of
from workflow_lib.inputs.records.runs import Run, RunSamples, Tape
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.records.source import Signal, Source
from workflow_lib.inputs.records.unpack import inflated

# bioread lays out one whole cycle of the channels' rate dividers in memory.
_MAX_CYCLE_SAMPLES = 2**22
# It prints what the errors and notes here say better.
logging.getLogger("bioread").setLevel(logging.CRITICAL)


def open_acq(path: Path, settings: ReadSettings) -> Source:
    notes = []
    with path.open("rb") as file:
        reader = Reader.read_headers(file)
        if reader.datafile is None or (reader.is_compressed and not reader.channel_compression_headers):
            raise InputError(f"{path}: not an AcqKnowledge file, or its headers are damaged")
        channels = reader.datafile.channels
        _check_limits(path, channels)
        tapes = [Tape() for _ in channels]
        try:
            for index, stored in (_unpacked if reader.is_compressed else _interleaved)(reader, file):
                channel = channels[index]
                tapes[index].append(stored * float(channel.raw_scale_factor) + channel.raw_offset)
                if len(tapes[index]) > channel.point_count:
                    raise InputError(f"{path}: {channel.name} unpacks beyond the length that it states")
        except InputError:
            raise
        except ValueError:
            pass  # cut off
    if not any(map(len, tapes)):
        raise InputError(f"{path}: holds no samples, or is cut off near its start")
    pairs = list(zip(channels, tapes, strict=True))
    if any(len(tape) < channel.point_count for channel, tape in pairs):
        notes.append("The file is shorter than its header says; it is read up to there.")
    signals = [
        Signal(
            channel.name.strip(),
            channel.units.strip(),
            float(f"{channel.samples_per_second:.9g}"),
            RunSamples(tape, [Run(0, 0, len(tape))]),
        )
        for channel, tape in pairs
        if has_usable_rate(path, channel.name.strip(), channel.samples_per_second, notes)
    ]
    duration_s = max(len(tape) / channel.samples_per_second for channel, tape in pairs)
    markers = [each for each in reader.datafile.event_markers or () if each.type_code == "apnd"]
    if len(markers) > 1:
        notes.append(f"Its {len(markers)} segments follow each other without the pauses between them.")
    began = markers[0].date_created_utc if len(markers) == 1 and not markers[0].sample_index else None
    start = WallClock.from_unix(began.timestamp()) if began and began.timestamp() > 0 else None
    return Source(stem_of(path), str(path), duration_s, signals, notes=notes, start=start)


def _check_limits(path: Path, channels: list[Any]) -> None:
    limits.check_channel_count(path, len(channels))
    for channel in channels:
        if not channel.samples_per_second > 0:
            limits.check_rate(path, channel.samples_per_second)
        limits.check_duration(path, channel.point_count / channel.samples_per_second)
    limits.check_unpacked(path, sum(channel.data_length for channel in channels))
    cycle = math.lcm(*(channel.frequency_divider for channel in channels))
    if cycle * len(channels) > _MAX_CYCLE_SAMPLES or min(channel.point_count for channel in channels) < 0:
        raise InputError(f"{path}: its channels' rates or lengths are damaged")


def _interleaved(reader: Reader, file: IO[bytes]) -> Iterator[tuple[int, np.ndarray]]:
    for buffers in reader.stream():
        yield from enumerate(each.buffer for each in buffers)


def _unpacked(reader: Reader, file: IO[bytes]) -> Iterator[tuple[int, np.ndarray]]:
    """bioread itself would unpack each channel whole, however large."""
    for index, header in enumerate(reader.channel_compression_headers):
        dtype, rest = reader.datafile.channels[index].dtype, b""
        file.seek(header.compressed_data_offset)
        for piece in inflated(file, header.compressed_data_len):
            piece = rest + piece
            count = len(piece) // dtype.itemsize
            rest = piece[count * dtype.itemsize :]
            yield index, np.frombuffer(piece, dtype, count)
