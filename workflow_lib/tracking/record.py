"""Heart rate and pressures of one record, by each method: the Python form of `pulsefuse track`."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import pandas as pd

from workflow_lib.config.model import Config
from workflow_lib.core._compiling import compile_once
from workflow_lib.measure.chunks import CHUNK_S
from workflow_lib.records.recording import Recording
from workflow_lib.tracking.inputs import Rates, RecordLike, as_recording
from workflow_lib.tracking.pieces import _all_pieces
from workflow_lib.tracking.settings import track_config
from workflow_lib.tracking.vitals import joined_vitals

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Tracked:
    """The tables of vitals.csv, beats.csv and heartbeats.csv (docs/track.md), and notes on the record."""

    vitals: pd.DataFrame
    beats: pd.DataFrame
    notes: list[str]
    heartbeats: pd.DataFrame = field(default_factory=pd.DataFrame)
    pulses: pd.DataFrame = field(default_factory=pd.DataFrame)

    def plot(self, method: str | None = None) -> "Figure":
        """Heart rate and pressures over time, by one method: ROBUST if it was run, or else the first."""
        from workflow_lib.report.track_plot import plot_vitals  # matplotlib is slow to import

        return plot_vitals(self.vitals, method)


def track_recording(recording: Recording, config: Config, chunk_s: int = CHUNK_S) -> Tracked:
    """`track` of an opened record. The size of the chunks changes no result."""
    notes: list[str] = []
    pieces = defaultdict(list)
    for name, piece in _all_pieces(recording, config, notes, chunk_s):
        pieces[name].append(piece)
    beats, heartbeats, pulses = (
        pd.concat(pieces[name], ignore_index=True) for name in ("beats", "heartbeats", "pulses")
    )
    return Tracked(joined_vitals(pieces["vitals"]), beats, notes, heartbeats, pulses)


def track(
    record: RecordLike, fs_hz: Rates | None = None, settings: Mapping[str, Any] | None = None
) -> Tracked:
    """Estimate heart rate and pressures for each second.

    Parameters
    ----------
    record : a record's path, a `Recording`, a DataFrame with a column for each channel, or arrays by channel
        name such as ``{"II": ecg_mv, "ABP": abp_mmhg}``, with NaN in gaps
    fs_hz : the sampling rate of arrays (or one for each name), or of a DataFrame that has no times
    settings : changes to the configuration, such as ``{"kalman.q": 0.2, "methods": ["ROBUST"]}``

    Raises `InputError` for a record or a setting that cannot be used.
    """
    config = track_config(settings)
    recording = as_recording(record, fs_hz, config.read)
    compile_once("tracking")
    return track_recording(recording, config)
