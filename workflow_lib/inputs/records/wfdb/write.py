"""Writing WFDB records in format 16."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np

from workflow_lib.core.errors import InputError
from workflow_lib.core.files import atomic, write_text
from workflow_lib.core.signals import FS_HZ, Floats, Trace
from workflow_lib.inputs.records.clock import WallClock

INVALID_SAMPLE = -32768
LARGEST_SAMPLE = 32767
CHUNK_FRAMES = 1 << 18  # of the fastest signal's samples
UNITS_AND_GAIN = {"ecg": ("mV", 1000.0), "abp": ("mmHg", 100.0), "pleth": ("NU", 10000.0)}


class Sliceable(Protocol):
    """An array, or samples that are read only when a slice of them is asked for."""

    def __len__(self) -> int: ...

    def __getitem__(self, samples: slice, /) -> Floats: ...


@dataclass(frozen=True)
class Signal:
    """A channel to store, with `gain` ADC steps per unit if its values fit, and otherwise fewer."""

    name: str
    units: str
    gain: float
    samples: Sliceable
    per_frame: int = 1


def write_wfdb(folder: Path, name: str, traces: Sequence[Trace], comments: Iterable[str] = ()) -> list[Path]:
    """Write `traces` as record `name`, and return the paths of its header and signal file."""
    signals = [Signal(trace.name, *UNITS_AND_GAIN[trace.kind], trace.samples) for trace in traces]
    return write_signals(folder, name, signals, FS_HZ, comments)


def write_signals(
    folder: Path,
    name: str,
    signals: Sequence[Signal],
    fs_hz: float,
    comments: Iterable[str] = (),
    start: WallClock | None = None,
) -> list[Path]:
    """As `write_wfdb`, for any rate of frames and any units. What is not finite becomes an invalid sample."""
    if not re.fullmatch(r"[A-Za-z0-9_-]+", name):
        raise InputError(f"{name!r} cannot name a WFDB record: use letters, digits, '_' and '-'")
    lengths = {len(signal.samples) // signal.per_frame for signal in signals}
    if len(lengths) != 1 or 0 in lengths:
        raise InputError(f"record {name} needs signals of one length above 0, not {sorted(lengths)}")
    (frames,) = lengths
    header, signal_file = folder / f"{name}.hea", folder / f"{name}.dat"
    gains = [_fitting_gain(signal) for signal in signals]

    totals, step = (
        np.zeros(len(signals), np.int64),
        max(CHUNK_FRAMES // max(each.per_frame for each in signals), 1),
    )
    with atomic(signal_file) as partial, partial.open("wb") as stream:
        for first in range(0, frames, step):
            chunks = [_digitised(*pair, first, first + step) for pair in zip(signals, gains, strict=True)]
            totals += [chunk.sum(dtype=np.int64) for chunk in chunks]
            stream.write(np.hstack(chunks).tobytes())

    lines = [f"{name} {len(signals)} {fs_hz:.12g} {frames}{_base_time(start)}"]
    for signal, gain, checksum in zip(signals, gains, totals.astype(np.int16), strict=True):
        layout = "16" if signal.per_frame == 1 else f"16x{signal.per_frame}"
        scale = f"{np.format_float_positional(gain, trim='-')}(0)/{signal.units}"
        initial, description = _digitised(signal, gain, 0, 1)[0, 0], " ".join(signal.name.split())
        lines.append(f"{signal_file.name} {layout} {scale} 16 0 {initial} {checksum} 0 {description}")
    lines += [f"# {line}" for comment in comments for line in comment.splitlines()]
    # The header goes last: a record is found by it, and must be whole by then.
    write_text(header, "\n".join(lines) + "\n")
    return [header, signal_file]


def _base_time(start: WallClock | None) -> str:
    if start is None:
        return ""
    return f" {WallClock(None, start.time_s)}" + (f" {start.day:%d/%m/%Y}" if start.day else "")


def _fitting_gain(signal: Signal) -> float:
    gain = signal.gain
    for first in range(0, len(signal.samples), CHUNK_FRAMES):
        samples = signal.samples[first : first + CHUNK_FRAMES]
        peak = float(np.max(np.abs(samples), where=np.isfinite(samples), initial=0))
        while peak * gain > LARGEST_SAMPLE:
            gain /= 2
    return gain


def _digitised(signal: Signal, gain: float, first: int, stop: int) -> np.ndarray:
    """Little-endian ADC values, a row for each of these frames."""
    steps = np.rint(signal.samples[first * signal.per_frame : stop * signal.per_frame] * gain)
    return np.where(np.isfinite(steps), steps, INVALID_SAMPLE).astype("<i2").reshape(-1, signal.per_frame)
