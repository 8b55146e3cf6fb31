"""Heart rate and pressures of one record, by each method: the Python form of `pulsefuse track`."""

from __future__ import annotations  # so that `help` shows the types by their names

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import pandas as pd

from workflow_lib.config.model import Config
from workflow_lib.core.compiling import compile_once
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.methods.chunks import CHUNK_S
from workflow_lib.tracking.inputs import Rates, RecordLike, as_recording
from workflow_lib.tracking.pieces import all_pieces
from workflow_lib.tracking.settings import track_config
from workflow_lib.tracking.vitals import joined_vitals

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Tracked:
    """What `track` found. The tables have the columns of the CSV files of the same names (docs/track.md).

    Attributes
    ----------
    vitals : DataFrame
        A row for each second and method.
    beats : DataFrame
        The marks of the papers' detectors in each channel.
    notes : list of str
        What was wrong with the record or had to be assumed, and the channels used.
    heartbeats : DataFrame
        The beats that were decided from all channels together.
    pulses : DataFrame
        The table of `abp_beats` for each arterial line, with a column `channel`.
    line_states : DataFrame
        Each arterial line's stretches of one state: `channel`, `start_s`, `stop_s` and `state`.
    """

    vitals: pd.DataFrame
    beats: pd.DataFrame
    notes: list[str]
    heartbeats: pd.DataFrame = field(default_factory=pd.DataFrame)
    pulses: pd.DataFrame = field(default_factory=pd.DataFrame)
    line_states: pd.DataFrame = field(default_factory=pd.DataFrame)

    def plot(self, method: str | None = None) -> Figure:
        """Heart rate and pressures over time, with their intervals, the untrusted seconds and the events.

        Parameters
        ----------
        method : str, optional
            By default ROBUST if it was run, or else the first.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from workflow_lib.outputs.report.track_plot import plot_vitals  # matplotlib is slow to import

        return plot_vitals(self.vitals, method)


def track_recording(recording: Recording, config: Config, chunk_s: int = CHUNK_S) -> Tracked:
    """`track` of an opened record. The size of the chunks changes no result."""
    notes: list[str] = []
    pieces = defaultdict(list)
    for name, piece in all_pieces(recording, config, notes, chunk_s):
        pieces[name].append(piece)
    vitals = joined_vitals(pieces.pop("vitals"))
    tables = {name: pd.concat(own, ignore_index=True) for name, own in pieces.items()}
    return Tracked(vitals, notes=notes, **tables)


def track(
    record: RecordLike, fs_hz: Rates | None = None, settings: Mapping[str, Any] | None = None
) -> Tracked:
    """Estimate heart rate and pressures for each second.

    Parameters
    ----------
    record : path, Recording, DataFrame or dict
        A file in any format that we read; or samples in mV and mmHg with NaN in gaps, as a column or an array
        for each channel: ``{"II": ecg_mv, "ABP": abp_mmhg}``. A DataFrame's times are in a column such as
        `time_s`, or in its index.
    fs_hz : float or dict, optional
        The sampling rate in Hz of arrays, or one for each name; or that of a DataFrame without times.
    settings : dict, optional
        Changes to the configuration, such as ``{"kalman.q": 0.2, "methods": ["ROBUST"]}``.

    Returns
    -------
    Tracked
        The values for each second and method, the beats, and notes on the record.

    Notes
    -----
    FE, SH, KF and FUSE are the papers' methods, but read at most 5 s ahead. ROBUST and SMOOTH are ours.

    References
    ----------
    Li Q, Mark RG, Clifford GD (2008). Physiological Measurement 29: 15-32.
    <https://doi.org/10.1088/0967-3334/29/1/002>

    Li Q, Mark RG, Clifford GD (2009). BioMedical Engineering OnLine 8: 13.
    <https://doi.org/10.1186/1475-925X-8-13>

    Examples
    --------
    >>> import pulsefuse
    >>> vitals = pulsefuse.track(pulsefuse.example(minutes=2)).vitals
    >>> robust = vitals[vitals["method"] == "ROBUST"].set_index("time_s")
    >>> robust.loc[[10, 26], "trusted"].tolist()  # before an artifact, and in it
    [1, 0]
    """
    config = track_config(settings)
    recording = as_recording(record, fs_hz, config.read)
    compile_once("tracking")
    return track_recording(recording, config)
