"""Writing WFDB records in format 16."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from workflow_lib.core.errors import InputError
from workflow_lib.core.files import atomic, write_text
from workflow_lib.core.signals import FS_HZ, Floats, Trace

INVALID_SAMPLE = -32768
LARGEST_SAMPLE = 32767
CHUNK_FRAMES = 1 << 18
UNITS_AND_GAIN = {"ecg": ("mV", 1000.0), "abp": ("mmHg", 100.0), "pleth": ("NU", 10000.0)}


@dataclass(frozen=True)
class Signal:
    """A channel to store, with `gain` ADC steps per unit if its values fit, and otherwise fewer."""

    name: str
    units: str
    gain: float
    samples: Floats


def write_wfdb(folder: Path, name: str, traces: Sequence[Trace], comments: Iterable[str] = ()) -> list[Path]:
    """Write `traces` as record `name`, and return the paths of its header and signal file."""
    signals = [Signal(trace.name, *UNITS_AND_GAIN[trace.kind], trace.samples) for trace in traces]
    return write_signals(folder, name, signals, FS_HZ, comments)


def write_signals(
    folder: Path, name: str, signals: Sequence[Signal], fs_hz: float, comments: Iterable[str] = ()
) -> list[Path]:
    """As `write_wfdb`, for any rate and units. A value that is not finite becomes an invalid sample."""
    if not re.fullmatch(r"[A-Za-z0-9_-]+", name):
        raise InputError(f"{name!r} cannot name a WFDB record: use letters, digits, '_' and '-'")
    lengths = {len(signal.samples) for signal in signals}
    if len(lengths) != 1 or 0 in lengths:
        raise InputError(f"record {name} needs signals of one length above 0, not {sorted(lengths)}")
    (frames,) = lengths
    header, signal_file = folder / f"{name}.hea", folder / f"{name}.dat"
    gains = [_fitting_gain(signal) for signal in signals]

    totals = np.zeros(len(signals), np.int64)
    with atomic(signal_file) as partial, partial.open("wb") as stream:
        for first in range(0, frames, CHUNK_FRAMES):
            chunk = _digitise(signals, gains, slice(first, first + CHUNK_FRAMES))
            totals += chunk.sum(axis=1, dtype=np.int64)
            stream.write(chunk.T.tobytes())

    lines = [f"{name} {len(signals)} {fs_hz:.12g} {frames}"]
    initials, checksums = _digitise(signals, gains, slice(1))[:, 0], totals.astype(np.int16)
    for signal, gain, initial, checksum in zip(signals, gains, initials, checksums, strict=True):
        scale = f"{np.format_float_positional(gain, trim='-')}(0)/{signal.units}"
        description = " ".join(signal.name.split())
        lines.append(f"{signal_file.name} 16 {scale} 16 0 {initial} {checksum} 0 {description}")
    lines += [f"# {line}" for comment in comments for line in comment.splitlines()]
    # The header goes last: a record is found by it, and must be whole by then.
    write_text(header, "\n".join(lines) + "\n")
    return [header, signal_file]


def _fitting_gain(signal: Signal) -> float:
    peak = float(np.max(np.abs(signal.samples), where=np.isfinite(signal.samples), initial=0))
    gain = signal.gain
    while peak * gain > LARGEST_SAMPLE:
        gain /= 2
    return gain


def _digitise(signals: Sequence[Signal], gains: Sequence[float], frames: slice) -> np.ndarray:
    """Little-endian ADC values, a row per signal."""
    steps = np.rint([signal.samples[frames] * gain for signal, gain in zip(signals, gains, strict=True)])
    return np.where(np.isfinite(steps), steps, INVALID_SAMPLE).astype("<i2")
