"""Opening a WFDB record: its headers become channels made of pieces of files."""

from collections import Counter
from functools import partial
from pathlib import Path

from workflow_lib.core.errors import InputError, is_passing
from workflow_lib.core.signals import CuffReadings
from workflow_lib.inputs.records import limits, thermodilution
from workflow_lib.inputs.records.channels import MMHG_PER_UNIT, MV_PER_UNIT, units_key
from workflow_lib.inputs.records.clock import WallClock
from workflow_lib.inputs.records.cuff import cuff_from_numerics_table, cuff_from_signals, seconds_between
from workflow_lib.inputs.records.discover import is_file, numerics_file
from workflow_lib.inputs.records.notes import notes_on_start
from workflow_lib.inputs.records.packings import invalid_value
from workflow_lib.inputs.records.registry import stem_of, suffix_of
from workflow_lib.inputs.records.settings import DEFAULT_SETTINGS, ReadSettings
from workflow_lib.inputs.records.signal_file import BlockCache, Piece, SignalFile, StoredSamples
from workflow_lib.inputs.records.source import Signal, Source, some_of
from workflow_lib.inputs.records.wfdb.header import NULL_NAME, Header, SignalSpec, read_header


def open_wfdb(path: Path, settings: ReadSettings = DEFAULT_SETTINGS) -> Source:
    header = read_header(path)
    record = _Assembly(header.fs_hz)
    frames = record.add_segments(path, header) if header.segments else record.add_whole(path, header)
    limits.check_channel_count(path, len(record.signals))
    limits.check_duration(path, frames / header.fs_hz)
    record.notes += [f"{problem}: {some_of(names)}." for problem, names in record.problems.items()]
    signals = [signal for signal, _ in record.signals.values()]
    cuff = partial(_load_cuff, path, header)
    # Midnight without a date is what writers put for no time.
    has_clock = header.start_time_s or header.start_date
    start = WallClock(header.start_date, header.start_time_s or 0.0) if has_clock else None
    record.notes += [] if settings.start else notes_on_start(header.written_start, start)
    return Source(
        stem_of(path),
        str(path),
        frames / header.fs_hz,
        signals,
        header.comments,
        record.notes,
        cuff,
        start,
        load_thermodilutions=partial(load_thermodilutions, path, header),
    )


def _load_cuff(path: Path, header: Header) -> CuffReadings | None:
    numerics = numerics_file(path)
    if numerics is None:
        return None
    if suffix_of(numerics) != ".hea":
        return cuff_from_numerics_table(numerics, header)
    return cuff_from_signals(open_wfdb(numerics).signals, seconds_between(header, read_header(numerics)))


def load_thermodilutions(path: Path, header: Header) -> list[thermodilution.Thermodilutions]:
    if (numerics := numerics_file(path)) is None:
        return []
    if suffix_of(numerics) != ".hea":
        return thermodilution.from_table(numerics, header)
    offset_s = seconds_between(header, read_header(numerics))
    return thermodilution.from_signals(open_wfdb(numerics).signals, offset_s)


def _conversion(units: str, to_units: str) -> float | None:
    one, other = units_key(units), units_key(to_units)
    if one == other or not one or not other:
        return 1.0
    return next((t[one] / t[other] for t in (MV_PER_UNIT, MMHG_PER_UNIT) if one in t and other in t), None)


class _Assembly:
    """Collects the segments of a record. Channels are matched by name, so any layout will do."""

    def __init__(self, fs_hz: float) -> None:
        self.fs_hz = fs_hz
        self.signals: dict[tuple[str, int], tuple[Signal, StoredSamples]] = {}
        self.notes: list[str] = []
        self.problems: dict[str, list[str]] = {}
        self._cache = BlockCache(self.notes)

    def add_whole(self, path: Path, header: Header) -> int:
        """Add a single-segment record, which must have some samples; return its length in frames."""
        files, errors = self._open_files(path.parent, header)
        if not any(file.frames for file in files.values()):
            empty = f"{some_of(files)} holds no samples" if files else "the header names no signal file"
            raise InputError(f"{path}: {errors[0] if errors else empty}")
        frames = header.frames or max(file.frames for file in files.values())
        self._add(header, files, 0, frames)
        return frames

    def add_segments(self, path: Path, master: Header) -> int:
        if master.declared_segments != len(master.segments):
            self.notes.append(
                f"The header declares {master.declared_segments} segments but lists {len(master.segments)}."
            )
        start = 0
        for segment in master.segments:
            if not segment.is_gap:
                self._add_segment(path.parent / f"{segment.name}.hea", start, segment.frames)
                limits.check_channel_count(path, len(self.signals))
            start += segment.frames
        if not self.signals:
            raise InputError(f"{path}: none of its segments has a readable header")
        return start

    def _problem(self, problem: str, name: str) -> None:
        self.problems.setdefault(problem, []).append(name)

    def _add_segment(self, path: Path, start: int, frames: int) -> None:
        if not is_file(path):
            return self._problem("Segment header missing, read as a gap", path.name)
        try:
            header = read_header(path)
        except InputError as error:
            if is_passing(error):
                raise
            return self._problem("Segment header unreadable, read as a gap", _brief(error, path.parent))
        if header.segments or abs(header.fs_hz / self.fs_hz - 1) > 1e-6:
            return self._problem("Segment nested or at another frame rate, read as a gap", path.name)
        if header.frames and header.frames != frames:
            self._problem("Segment of another length than the master header says", path.name)
        files = self._open_files(path.parent, header)[0] if frames else {}
        return self._add(header, files, start, min(frames, header.frames or frames))

    def _open_files(self, folder: Path, header: Header) -> tuple[dict[str, SignalFile], list[str]]:
        files, errors = {}, []
        for name in header.signal_files:
            specs = [spec for spec in header.signals if spec.file_name == name]
            if not is_file(folder / name):
                errors.append(f"its signal file {name} is missing")
                self._problem("Signal file missing, read as a gap", name)
                continue
            try:
                files[name] = _signal_file(folder / name, specs)
            except InputError as error:
                if is_passing(error):
                    raise
                errors.append(_brief(error, folder))
                self._problem("Signal file unreadable, read as a gap", errors[-1])
        return files, errors

    def _add(self, header: Header, files: dict[str, SignalFile], start: int, frames: int) -> None:
        for name, short in files.items():
            if short.frames < frames:
                held = f"{name} ({short.frames / self.fs_hz:.1f} of {frames / self.fs_hz:.1f} s)"
                self._problem("Signal file shorter than its header says, the rest read as a gap", held)
        names_seen: Counter[str] = Counter()
        in_file: Counter[str] = Counter()
        for spec in header.signals:
            key = (spec.name.casefold(), names_seen[spec.name.casefold()])
            index = in_file[spec.file_name]
            names_seen[key[0]] += 1
            in_file[spec.file_name] += 1
            fs_hz = self.fs_hz * spec.samples_per_frame
            # The first segment with samples, not the layout, settles a channel's rate and units.
            if key not in self.signals or (spec.file_name != NULL_NAME and not self.signals[key][1].pieces):
                samples = StoredSamples(self._cache)
                self.signals[key] = Signal(spec.name, spec.units, fs_hz, samples), samples
            if file := files.get(spec.file_name):
                self._add_piece(key, spec, file, index, start, min(frames, file.frames) - spec.skew_frames)

    def _add_piece(
        self, key: tuple[str, int], spec: SignalSpec, file: SignalFile, index: int, start: int, frames: int
    ) -> None:
        signal, samples = self.signals[key]
        factor, count = _conversion(spec.units, signal.units), spec.samples_per_frame
        if factor is None or signal.fs_hz != self.fs_hz * count:
            self._problem(
                "Channel changes its rate or units, read as a gap", f"{spec.name} in {file.path.name}"
            )
        elif frames > 0:
            low, high = start * count, (start + frames) * count
            scale, invalid = factor / spec.gain, invalid_value(spec.format)
            samples.pieces.append(
                Piece(low, high, file, index, spec.skew_frames, spec.baseline, scale, invalid)
            )


def _signal_file(path: Path, specs: list[SignalSpec]) -> SignalFile:
    if len({spec.format for spec in specs}) > 1:
        raise InputError(f"{path}: its signals are said to have different formats")
    if any(max(abs(spec.baseline), 1 / abs(spec.gain)) > limits.MAX_CALIBRATION for spec in specs):
        raise InputError(f"{path}: a gain or baseline in its header is out of range")
    counts, initial = [spec.samples_per_frame for spec in specs], tuple(spec.initial_value for spec in specs)
    return SignalFile(path, specs[0].format, specs[0].offset_bytes, counts, initial)


def _brief(error: InputError, folder: Path) -> str:
    """The message without the folder, so that notes do not depend on where the record lies."""
    return str(error).removeprefix(f"{folder}/")
