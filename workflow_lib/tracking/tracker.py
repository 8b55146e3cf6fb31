"""`track`, for samples that arrive as time goes on."""

from __future__ import annotations  # so that `help` shows the types by their names

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from workflow_lib.config.model import Config
from workflow_lib.core.carried_state import BEHIND_S, CarriedState
from workflow_lib.core.compiling import compile_once
from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import Floats
from workflow_lib.core.text import some_of
from workflow_lib.inputs.records.indexes import check_indexes, indexed_by_time
from workflow_lib.inputs.records.recording import Recording, array_source, as_samples
from workflow_lib.inputs.records.source import Signal, Source
from workflow_lib.inputs.records.unstated_units import check_unstated_units
from workflow_lib.methods.chunks import CHUNK_S
from workflow_lib.methods.estimate import dead_lines
from workflow_lib.methods.registry import METHODS
from workflow_lib.tracking.feeds import IN_STEP_S, STOPPED_S, Feed, common_end_s
from workflow_lib.tracking.finishing import too_fast_note, without_values
from workflow_lib.tracking.line_states import line_states_table
from workflow_lib.tracking.measuring import tabulated
from workflow_lib.tracking.pieces import check_trackable, tracking_driver
from workflow_lib.tracking.record import Tracked
from workflow_lib.tracking.settings import track_config
from workflow_lib.tracking.tracker_file import read_state, write_state
from workflow_lib.tracking.vitals import VitalsMaker, joined_vitals

# The detectors learn from the first seconds. A beat's pressures are final later than a second's row.
OPENING_S, DELAY_S, BEATS_LATER_S = 15, 5, 10
_READ_BEFORE_S = 10  # by the mains filter and the resampling
SECTIONS = ("methods", "read", "measure", "gate", "kalman", "fusion", "robust", "recognition", "heartbeats")


@dataclass
class _Progress:
    rows_s: int = 0
    """The seconds whose rows have been given."""
    are_uneven: bool = False
    """Whether a channel has ever come later than another."""
    is_finished: bool = False
    too_fast_bpm: float | None = None
    dead_lines: list[str] | None = None
    stopped: list[str] | None = None
    last_times: dict[str, float] = field(default_factory=dict)
    """Of the channels that came with an index of times."""


def causal_config(settings: Mapping[str, Any] | None, where: str = "settings") -> Config:
    is_mapping = settings is None or isinstance(settings, Mapping)  # `track_config` refuses anything else
    config = track_config({"methods": ["ROBUST"], **(settings or {})} if is_mapping else settings, where)
    if config.exclude:
        raise InputError(f"{where}: exclude is for finished records; use `track`")
    later = [f"the method {name}" for name in config.methods if METHODS[name].is_retrospective]
    if config.kalman.update == "epoch":
        later.append("kalman.update=epoch")
    if config.measure.causal is False:
        later.append("measure.causal=false")
    if later:
        raise InputError(
            f"{later[0]} needs later samples than a live row can wait for; use `track` on the finished record"
        )
    return config


class Tracker:
    """Heart rate and pressures of a live patient, with the rows of `track`. Not for patient care.

    Parameters
    ----------
    channels : dict
        Each channel's sampling rate in Hz by its name, such as ``{"II": 250, "ABP": 125}``. All begin
        together.
    settings : dict, optional
        As for `track`. The default method is ROBUST alone. SMOOTH needs the whole record, and is refused.

    Examples
    --------
    >>> import pulsefuse
    >>> abp, fs_hz = pulsefuse.example(minutes=2).read_native("ABP")
    >>> tracker = pulsefuse.Tracker({"ABP": fs_hz})
    >>> int(tracker.push({"ABP": abp[: 30 * 125]}).vitals["time_s"].max())  # each row comes 5 s late
    24
    >>> tracker.save("bed4.npz")
    >>> len(pulsefuse.Tracker.load("bed4.npz").finish().vitals)
    5
    """

    def __init__(self, channels: Mapping[str, float], settings: Mapping[str, Any] | None = None) -> None:
        if not (
            isinstance(channels, Mapping) and channels and all(isinstance(name, str) for name in channels)
        ):
            raise InputError(
                f"channels are rates by name, such as {{'II': 250, 'ABP': 125}}, not {channels!r:.60}"
            )
        self._config, self._progress, self._memory = causal_config(settings), _Progress(), CarriedState()
        checked = array_source({name: [np.nan] for name in channels}, channels, {}, None, "Tracker").signals
        self._feeds = {each.name: Feed(each.fs_hz) for each in checked}
        signals = [Signal(name, "", feed.fs_hz, feed) for name, feed in self._feeds.items()]
        self._source = Source("Tracker", "Tracker", 1e10, signals)
        self._recording = Recording(self._source, self._config.read)
        check_trackable(self._recording)
        names = [each.name for each in (*self._recording.channels, *self._recording.pulse_channels)]
        numbers = self._recording.signal_numbers
        self._used = {signals[numbers[name]].name: self._feeds[signals[numbers[name]].name] for name in names}
        self._driver = tracking_driver(self._recording, self._config)
        compile_once("tracking")
        # A second of nothing gives the tables' columns.
        self._empty = [table.iloc[:0] for table in self._tables(1, 1)]
        self._progress, self._memory = _Progress(), CarriedState()

    def push(self, samples: Mapping[str, ArrayLike]) -> Tracked:
        """Add the channels' next samples, with NaN for lost ones, and return the rows that are now final.

        Parameters
        ----------
        samples : dict
            Arrays of any length by channel name, in mV or mmHg. After an `InputError` the tracker is as it
            was. A pandas index of times must go on from the last push, at the channel's rate.

        Returns
        -------
        Tracked
            The new rows. Those of the beats come 10 s later than the values. The line's states are those
            of the new seconds, so the next push may go on with the last stretch.
        """
        blocks, last_times = self._checked(indexed_by_time(samples))
        progress = self._progress
        latest_s, before = (
            max(feed.end_s for feed in self._used.values()),
            {name: self._feeds[name].values for name in blocks},
        )
        is_late = any(latest_s - self._used[name].end_s > IN_STEP_S for name in blocks if name in self._used)
        for name, block in blocks.items():
            self._feeds[name].values = np.concatenate([before[name], block])
        are_uneven = progress.are_uneven or is_late
        known_s = math.floor(common_end_s(list(self._used.values()), are_uneven) + 1e-9)
        try:
            notes = self._open() if not progress.rows_s and known_s >= OPENING_S else []
        except InputError:
            for name, values in before.items():
                self._feeds[name].values = values
            raise
        progress.are_uneven = are_uneven
        for name in blocks:
            progress.last_times.pop(name, None)
        progress.last_times |= last_times
        return self._advance(known_s - DELAY_S if known_s >= OPENING_S else 0, known_s, notes)

    def finish(self) -> Tracked:
        """Return the remaining rows, as at the end of a record. Nothing can be pushed after it."""
        end_s = math.ceil(max(feed.end_s for feed in self._feeds.values()) - 1e-6)
        notes = self._open() if end_s and not self._progress.rows_s else []
        self._progress.is_finished = True
        return self._advance(end_s, end_s, notes)

    def save(self, path: str | PathLike[str]) -> None:
        """Write all that `load` needs to go on. An earlier file is replaced only by a whole one."""
        description = {
            "channels": {name: [feed.fs_hz, feed.first] for name, feed in self._feeds.items()},
            "settings": {name: value for name, value in asdict(self._config).items() if name in SECTIONS},
            "progress": asdict(self._progress),
        }
        samples = {name: feed.values for name, feed in self._feeds.items()}
        write_state(
            Path(path),
            description,
            {"samples": samples, "measure": self._driver.states, "estimate": self._memory.states},
        )

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Tracker:
        """The tracker that was saved. Raises `InputError` for any other file."""
        description, groups = read_state(Path(path))
        tracker = cls(
            {name: fs_hz for name, (fs_hz, _) in description["channels"].items()}, description["settings"]
        )
        for name, feed in tracker._feeds.items():
            feed.first, feed.values = description["channels"][name][1], groups["samples"][name]
        tracker._progress = _Progress(**description["progress"])
        tracker._driver.states.update(groups.get("measure", {}))
        tracker._memory = CarriedState(states=groups.get("estimate", {}))
        return tracker

    def _checked(self, samples: Mapping[str, ArrayLike]) -> tuple[dict[str, Floats], dict[str, float]]:
        """The blocks that have samples, and the last time of each that has an index of times."""
        if self._progress.is_finished:
            raise InputError("this tracker has finished; make a new one")
        if not hasattr(samples, "keys"):
            raise InputError(f"samples are arrays by channel name, not a {type(samples).__name__}")
        if unknown := [str(name) for name in samples if name not in self._feeds]:
            raise InputError(f"no channel {some_of(unknown)}; this tracker has {some_of(self._feeds, 30)}")
        arrays: dict[str, Any] = {name: [own] if np.isscalar(own) else own for name, own in samples.items()}
        rates_hz = {name: self._feeds[name].fs_hz for name in arrays}
        last_times = check_indexes(arrays, rates_hz, self._progress.last_times)
        with np.errstate(over="ignore"):
            blocks = {name: as_samples(name, own).astype(np.float32) for name, own in arrays.items()}
        return {name: block for name, block in blocks.items() if len(block)}, last_times

    def _open(self) -> list[str]:
        """The checks that `track` makes of a whole record, of the first seconds. Returns the notes."""
        check_unstated_units(self._source, self._config.read, "abp")
        self._progress.too_fast_bpm = rate_bpm = self._recording.inhuman_rate_bpm()
        return [
            *self._recording.notes,
            *([too_fast_note(rate_bpm)] if rate_bpm else []),
            self._recording.describe_channels(),
        ]

    def _advance(self, stop_s: int, known_s: int, notes: list[str]) -> Tracked:
        progress, pieces = self._progress, []
        if stop_s <= progress.rows_s:
            vitals, beats, heartbeats, states = (table.copy(deep=False) for table in self._empty)
            return Tracked(vitals, beats, notes, heartbeats, line_states=states)
        if progress.too_fast_bpm and progress.rows_s:  # the first seconds may have been a flutter
            progress.too_fast_bpm = self._recording.inhuman_rate_bpm()
        stopped = [name for name, feed in self._used.items() if known_s - feed.end_s > STOPPED_S]
        notes += [
            f"{name} has had no samples since {self._used[name].end_s:.1f} s, and counts as a "
            "gap. Its next ones belong there, so push NaN for any that were lost."
            for name in stopped
            if name not in (progress.stopped or ())
        ]
        progress.stopped = stopped
        while progress.rows_s < stop_s:
            last_s = min(progress.rows_s + CHUNK_S, stop_s)
            pieces.append(self._tables(last_s, min(last_s + BEHIND_S, known_s)))
        for feed in self._feeds.values():
            feed.drop_before(stop_s - BEHIND_S - _READ_BEFORE_S)
        vitals, beats, heartbeats, states = (
            own[0] if len(own) == 1 else pd.concat(own, ignore_index=True)
            for own in zip(*pieces, strict=True)
        )
        return Tracked(vitals, beats, notes, heartbeats, line_states=states)

    def _tables(self, last_s: int, known_s: int) -> tuple[pd.DataFrame, ...]:
        """The rows up to `last_s`, from the samples up to `known_s`."""
        config, progress = self._config, self._progress
        chunk = self._driver.chunk(range(progress.rows_s, last_s), range(known_s))
        kept = chunk.kept
        held_back_s = BEATS_LATER_S if last_s < known_s else 0  # none at the stream's end
        beats_kept = slice(max(kept.start - BEATS_LATER_S, 0), kept.stop - held_back_s)
        measured = tabulated(chunk, beats_kept)
        piece = measured.measurements
        if progress.dead_lines is None:
            progress.dead_lines = dead_lines(piece.within(slice(OPENING_S - DELAY_S)).sources)
        maker = VitalsMaker(
            bool(piece.of_kind("abp")), progress.dead_lines, config.methods, config.estimate, self._memory
        )
        vitals = joined_vitals(maker.rows(piece, progress.rows_s, method) for method in config.methods)
        states, progress.rows_s = line_states_table(piece, progress.rows_s), last_s
        if progress.too_fast_bpm:
            return without_values(vitals), measured.beats, measured.heartbeats.iloc[:0], states
        return vitals, measured.beats, measured.heartbeats, states
