"""`track --cleaned`: the record's waveforms as WFDB, with the lines' unsound stretches marked invalid."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd

from workflow_lib.core.signals import STANDARD_UNITS, Bools, Floats
from workflow_lib.inputs.records.assign import Assigned
from workflow_lib.inputs.records.limits import MIN_WAVEFORM_FS_HZ
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.inputs.records.wfdb.annotations import wfdb_name
from workflow_lib.inputs.records.wfdb.write import Signal, write_signals

_FINEST_GAIN = 2.0**30  # the writer halves it until the values fit
_COMMENT = "Cleaned by pulsefuse: the samples of an arterial line are invalid wherever it was not sound."


@dataclass(frozen=True)
class _Cleaned:
    """One channel's samples, read a slice at a time."""

    recording: Recording
    channel: Assigned
    count: int
    unsound_s: Bools

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, samples: slice, /) -> Floats:
        first, stop, _ = samples.indices(self.count)
        values = self.recording.fetch(self.channel, first, stop)
        seconds = (np.arange(first, stop) / self.channel.signal.fs_hz).astype(np.int64)
        values[self.unsound_s.take(seconds, mode="clip")] = np.nan
        return values


def _unsound_seconds(states: pd.DataFrame, channel: str) -> Bools:
    own = states[states["channel"] == channel]
    if own.empty:
        return np.zeros(1, bool)
    return np.repeat(own["state"].to_numpy() != "sound", own["stop_s"] - own["start_s"])


def _samples_per_frame(rates_hz: list[float]) -> list[int]:
    """The fewest with which every channel keeps its own rate."""
    ratios = [Fraction(rate_hz / min(rates_hz)).limit_denominator(100_000) for rate_hz in rates_hz]
    common = math.lcm(*(ratio.denominator for ratio in ratios))
    return [int(ratio * common) for ratio in ratios]


def cleaned_names(recording: Recording) -> list[str]:
    return [f"{wfdb_name(recording)}.{suffix}" for suffix in ("hea", "dat")]


def write_cleaned(folder: Path, recording: Recording, states: pd.DataFrame) -> None:
    """`states` is the record's `line_states`. A monitor's numerics are no waveforms, and are left out."""
    channels = [each for each in recording.assigned if each.signal.fs_hz >= MIN_WAVEFORM_FS_HZ]
    per_frame = _samples_per_frame([each.signal.fs_hz for each in channels])
    frame_hz = channels[0].signal.fs_hz / per_frame[0]
    frames = math.ceil(recording.source.duration_s * frame_hz - 1e-6)
    signals = [
        Signal(
            each.name,
            STANDARD_UNITS.get(each.kind or "") or re.sub(r"\s", "_", each.signal.units) or "NU",
            _FINEST_GAIN,
            _Cleaned(recording, each, frames * count, _unsound_seconds(states, each.name)),
            count,
        )
        for each, count in zip(channels, per_frame, strict=True)
    ]
    write_signals(
        folder, wfdb_name(recording), signals, frame_hz, [*recording.comments, _COMMENT], recording.start
    )
