"""A record of any format and length, read lazily at 125 Hz."""

import copy
import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from workflow_lib.core.errors import InputError, is_passing
from workflow_lib.core.signals import FS_HZ, READER_MARGIN, CuffReadings, Floats, Kind, Trace
from workflow_lib.inputs.records import hum, limits
from workflow_lib.inputs.records.assign import Assigned, assign
from workflow_lib.inputs.records.channels import may_pulse
from workflow_lib.inputs.records.clock import parse_clock
from workflow_lib.inputs.records.cuff import cuff_from_signals, cuff_part
from workflow_lib.inputs.records.indexes import check_indexes
from workflow_lib.inputs.records.notes import notes_on_lengths
from workflow_lib.inputs.records.pace import inhuman_rate_bpm
from workflow_lib.inputs.records.resample import resample
from workflow_lib.inputs.records.settings import DEFAULT_SETTINGS, ReadSettings
from workflow_lib.inputs.records.source import ArraySamples, Signal, Source, merged, some_of
from workflow_lib.inputs.records.thermodilution import Thermodilutions, from_signals

# A read works through about this many samples of its fastest channel at a time.
_STEP_SAMPLES = 2**18
_ROLES = {"ecg": "ECG", "abp": "arterial pressure", "pleth": "plethysmogram", "pulse": "timing of beats only"}
_NAMES_SHOWN = 40
_READ_AROUND_S = (9, 3)  # before and after, by the mains filter, the resampling and the search for repeats


@dataclass(frozen=True)
class Channel:
    """An ECG, ABP or PLETH channel; `fs_hz` is the rate at which it was recorded."""

    name: str
    kind: Kind
    fs_hz: float


def round_up(value: float) -> int:
    """The ceiling, forgiving the rounding error of a product of seconds and a rate."""
    return math.ceil(value - 1e-6)


def kind_read(assigned: Assigned) -> Kind | None:
    signal = assigned.signal
    is_pulse = signal.role != "other" and may_pulse(signal.name, signal.units)
    return assigned.kind or ("pulse" if is_pulse and signal.fs_hz >= limits.MIN_WAVEFORM_FS_HZ else None)


def _role(assigned: Assigned) -> str:
    return _ROLES.get(kind_read(assigned) or "", "" if cuff_part(assigned.name) is None else "cuff")


class Recording:
    """An opened record. It holds no samples: each read fetches its own.

    Attributes
    ----------
    name : str
        The record's name, without folder or suffix.
    duration_s : int
        Whole seconds; a final part-second is padded with NaN.
    channels : tuple
        The ECG, ABP and PLETH channels in the record's order, each with `name`, `kind` and `fs_hz`.
    other_channels : tuple of str
        The names of the rest.
    pulse_channels : tuple
        Those of the rest that are pressures, such as PAP and CVP. Their kind is "pulse".
    signal_numbers : dict
        Every channel's place in the record, from 0.
    comments : tuple of str
        The header's comments.
    start : WallClock or None
        The clock at the first sample, if the record has one.
    origin_s : float
        What its column of elapsed times says at the first sample; 0 without one.
    """

    def __init__(self, source: Source, settings: ReadSettings = DEFAULT_SETTINGS) -> None:
        self.source = source
        self.assigned, self._notes = assign(source, settings)
        self._end_s = math.inf
        self.name = source.name
        self.duration_s = round_up(source.duration_s)
        self.comments = source.comments
        self.start = parse_clock(settings.start) if settings.start else source.start
        self.origin_s = source.origin_s
        self._excluded_s: dict[str, list[tuple[float, float]]] = {}
        self.channels = tuple(Channel(a.name, a.kind, a.signal.fs_hz) for a in self.assigned if a.kind)
        self.other_channels = tuple(a.name for a in self.assigned if not a.kind)
        self.pulse_channels = tuple(
            Channel(a.name, "pulse", a.signal.fs_hz) for a in self.assigned if kind_read(a) == "pulse"
        )
        self.signal_numbers = {a.name: number for number, a in enumerate(self.assigned)}

    def __repr__(self) -> str:
        return f"<Recording {self.name}: {self.duration_s} s of {[c.name for c in self.channels]}>"

    @cached_property
    def _cuff_and_notes(self) -> tuple[CuffReadings | None, list[str]]:
        source = self.source
        try:
            loaded = source.load_cuff() if source.load_cuff else None
            return loaded or cuff_from_signals(source.signals), []
        except InputError as error:
            if is_passing(error):
                raise
            cause = str(error).removeprefix(f"{Path(source.origin).parent}/")
            return None, [f"The numerics are unreadable, so there are no cuff readings: {cause}."]

    @property
    def cuff(self) -> CuffReadings | None:
        """The cuff readings taken during the record, or None if there are none."""
        readings = self._cuff_and_notes[0]
        readings = readings and readings.between(0, min(self.duration_s, self._end_s))
        return readings if readings and len(readings.time_s) else None

    def thermodilutions(self) -> list[Thermodilutions]:
        """Of each channel named CO. Unreadable numerics have none, as the notes say."""
        try:
            return [*self.source.load_thermodilutions(), *from_signals(self.source.signals)]
        except InputError as error:
            if is_passing(error):
                raise
            return []

    @property
    def notes(self) -> list[str]:
        """What was wrong or assumed. Damage inside a compressed file shows once that part has been read."""
        return [*self.source.notes, *self._notes, *self._cuff_and_notes[1]]

    def describe_channels(self) -> str:
        """Which channels are used, as what, and which are ignored."""
        roles = {a.name: _role(a) for a in self.assigned}
        used = some_of((f"{name} ({role})" for name, role in roles.items() if role), _NAMES_SHOWN)
        ignored = some_of((name for name, role in roles.items() if not role), _NAMES_SHOWN)
        cure = "; read.ecg, read.abp or read.pleth gives a channel its role" if ignored else ""
        return f"Channels used: {used or 'none'}. Ignored: {ignored or 'none'}{cure}."

    def inhuman_rate_bpm(self) -> float | None:
        """The heart's typical rate in the samples as recorded, if it is beyond the human range."""
        return inhuman_rate_bpm(((a.kind, a.signal) for a in self.assigned if a.kind), self._end_s)

    def spans(self, kind: Kind) -> list[tuple[int, int]]:
        """The stretches in which a channel of this kind is stored, widened to whole seconds."""
        return merged(
            (
                math.floor(start / a.signal.fs_hz + 1e-6),
                min(round_up(stop / a.signal.fs_hz), self.duration_s),
            )
            for a in self.assigned
            if a.kind == kind
            for start, stop in a.signal.samples.ranges()
        )

    def until(self, end_s: float) -> "Recording":
        """The record as if it had stopped at `end_s`: no later sample has any effect."""
        if not isinstance(end_s, Real):
            raise InputError(f"{self.name}: a time is a number of seconds, not {end_s!r:.60}")
        cut = copy.copy(self)
        cut._end_s = max(0.0, min(end_s, self._end_s, self.duration_s))
        cut.duration_s = round_up(cut._end_s)
        return cut

    def without(self, stretches_s: dict[str, list[tuple[float, float]]]) -> "Recording":
        """The record with these stretches of each named channel as gaps."""
        cut = copy.copy(self)
        cut._excluded_s = stretches_s
        return cut

    def read(self, start_s: int, stop_s: int, kinds: Collection[Kind] | None = None) -> list[Trace]:
        """The channels of these kinds (default: `channels`) over [start_s, stop_s), at 125 Hz in mV or mmHg.

        Gaps and times outside the record are NaN. Reading in pieces gives exactly the same samples.
        """
        if not all(isinstance(each, Real) and math.isfinite(each) for each in (start_s, stop_s)):
            raise InputError(
                f"{self.name}: times are numbers of seconds, not {start_s!r:.30} and {stop_s!r:.30}"
            )
        if stop_s < start_s:
            raise InputError(f"{self.name}: cannot read from {start_s} s back to {stop_s} s")
        start, stop = round(start_s * FS_HZ), round(stop_s * FS_HZ)
        kinds = ("ecg", "abp", "pleth") if kinds is None else kinds
        chosen = [(a, kind) for a in self.assigned if (kind := kind_read(a)) and kind in kinds]
        # Only our own methods ask for every kind, and heed a frozen monitor.
        ends = np.arange(start, stop if "pulse" in kinds else start, FS_HZ) - READER_MARGIN
        traces = [
            Trace(
                a.name,
                kind,
                np.empty(stop - start, np.float32),
                repeats=np.zeros(len(ends), np.int8) if len(ends) else None,
            )
            for a, kind in chosen
        ]
        step = int(_STEP_SAMPLES * FS_HZ / max([FS_HZ, *(a.signal.fs_hz for a, _ in chosen)]))
        step = max(step, 4 * hum.MARGIN)
        for low in range(start, stop, step):
            high = min(low + step, stop)
            for (assigned, _), trace in zip(chosen, traces, strict=True):
                fs_hz, own = (
                    assigned.signal.fs_hz,
                    slice(*np.searchsorted(ends + READER_MARGIN, [low, high])),
                )
                first = math.floor((low / FS_HZ - _READ_AROUND_S[0]) * fs_hz)
                native = self.fetch(assigned, first, math.ceil((high / FS_HZ + _READ_AROUND_S[1]) * fs_hz))
                trace.samples[low - start : high - start] = _at_125_hz(assigned, native, first, low, high)
                if trace.repeats is not None:
                    from workflow_lib.inputs.records.repeats import repeats  # numba is slow to import

                    trace.repeats[own] = repeats(
                        native, (ends[own] * (fs_hz / FS_HZ)).astype(np.int64) - first, float(fs_hz)
                    )
        return traces

    def read_native(self, name: str) -> tuple[Floats, float]:
        """All of any channel, unfiltered, and its rate in Hz. ECG is in mV, ABP in mmHg, others as stored."""
        names = [a.name.casefold() for a in self.assigned]
        if not isinstance(name, str) or name.casefold() not in names:
            known = some_of((a.name for a in self.assigned), 30)
            raise InputError(f"{self.source.origin}: no channel {name}; it has {known}")
        assigned = self.assigned[names.index(name.casefold())]
        fs_hz = assigned.signal.fs_hz
        return self.fetch(assigned, 0, round_up(min(self.source.duration_s, self._end_s) * fs_hz)), fs_hz

    def fetch(self, assigned: Assigned, start: int, stop: int) -> Floats:
        """Recorded samples by their numbers. It is the only way to them, which is why `until` cannot leak."""
        values = np.full(stop - start, np.nan, np.float32)
        end = round_up(min(self.source.duration_s, self._end_s) * assigned.signal.fs_hz)
        low, high = max(start, 0), min(stop, end)
        if low < high:
            assigned.signal.samples.fill(values[low - start : high - start], low)
            if assigned.scale != 1:
                values *= assigned.scale
            if assigned.offset:
                values += assigned.offset
        for stretch_s in self._excluded_s.get(assigned.name, ()):
            first, last = (max(round_up(each * assigned.signal.fs_hz) - start, 0) for each in stretch_s)
            values[first:last] = np.nan
        return values


def _at_125_hz(assigned: Assigned, native: Floats, first: int, start: int, stop: int) -> Floats:
    """`native` are the recorded samples from number `first` on."""

    def fetch(low: int, high: int) -> Floats:
        return native[low - first : high - first].copy()

    fs_hz = assigned.signal.fs_hz
    if assigned.kind != "ecg":
        return resample(fetch, fs_hz, start, stop)
    # Blocks end where the reading for a row does.
    low = start // hum.BLOCK * hum.BLOCK - hum.MARGIN - READER_MARGIN
    high = low - (low - stop) // hum.BLOCK * hum.BLOCK
    ecg_mv = resample(fetch, fs_hz, low, high)
    hum.remove_hum(ecg_mv, fs_hz)
    return ecg_mv[start - low : stop - low]


def recording_from_arrays(
    signals: Mapping[str, ArrayLike],
    fs_hz: float | Mapping[str, float],
    settings: ReadSettings = DEFAULT_SETTINGS,
    units: Mapping[str, str] | None = None,
    cuff: CuffReadings | None = None,
    name: str = "arrays",
) -> Recording:
    """A recording of arrays that start together.

    Parameters
    ----------
    signals : samples by channel name, such as ``{"II": ecg, "ABP": abp}``; NaN or masked where missing
    fs_hz : the sampling rate, or one for each name
    units : units by name; the default is mV for ECG and mmHg for ABP
    cuff : cuff readings, timed from the first sample
    """
    return Recording(array_source(signals, fs_hz, units or {}, cuff, name), settings)


def array_source(
    signals: Mapping[str, ArrayLike],
    fs_hz: float | Mapping[str, float],
    units: Mapping[str, str],
    cuff: CuffReadings | None,
    name: str,
) -> Source:
    limits.check_channel_count(name, len(signals))
    if unknown := [label for label in units if label not in signals]:
        raise InputError(f"{name}: units are given for {some_of(unknown)}, which is not among the signals")
    built, duration_s = [], 0.0
    for label, array in signals.items():
        where = f"{name}: {label}"
        try:
            rate_hz = float(fs_hz[label] if isinstance(fs_hz, Mapping) else fs_hz)
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"{where}: fs_hz gives it no sampling rate") from error
        limits.check_rate(where, rate_hz)
        values = as_samples(where, array)
        duration_s = max(duration_s, len(values) / rate_hz)
        built.append(Signal(str(label), units.get(label, ""), rate_hz, ArraySamples(values)))
    if not duration_s:
        raise InputError(f"{name}: no samples")
    check_indexes(signals, {label: each.fs_hz for label, each in zip(signals, built, strict=True)})
    limits.check_duration(name, duration_s)
    return Source(name, name, duration_s, built, notes=notes_on_lengths(built), load_cuff=lambda: cuff)


def as_samples(where: str, array: ArrayLike) -> Floats:
    try:
        masked = isinstance(array, np.ma.MaskedArray)
        values = np.ma.filled(np.ma.asarray(array, float), np.nan) if masked else np.asarray(array)
        if values.dtype.kind not in "fiuO":
            raise TypeError(values.dtype)
        values = values.astype(float) if values.dtype.kind == "O" else values
    except (TypeError, ValueError) as error:
        raise InputError(f"{where}: not an array of real numbers") from error
    if values.ndim == 2 and 1 in values.shape:
        values = values.ravel()
    if values.ndim != 1:
        raise InputError(f"{where}: one dimension is needed, not the shape {values.shape}")
    return values
