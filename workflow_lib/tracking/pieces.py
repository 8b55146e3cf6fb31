"""The tables of `track`, piece by piece, so that memory does not grow with the record."""

import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from workflow_lib.config.model import Config
from workflow_lib.core.errors import InputError
from workflow_lib.core.rows import Row
from workflow_lib.core.signals import EVERY_KIND
from workflow_lib.estimate.registry import METHODS
from workflow_lib.heart.model import load_heart_model
from workflow_lib.measure._measure import Examine
from workflow_lib.measure.chunks import CHUNK_S, _read_chunks
from workflow_lib.measure.settings import MeasureSettings
from workflow_lib.recognition.evidence import examine
from workflow_lib.recognition.model import load_model
from workflow_lib.records._names import cure_for_names
from workflow_lib.records.recording import Recording
from workflow_lib.records.source import some_of
from workflow_lib.tracking._excluding import Exclusions, rows_for
from workflow_lib.tracking.finishing import _with_times, too_fast_note, without_values
from workflow_lib.tracking.joining import JoinedMeasurements
from workflow_lib.tracking.measuring import _measure_chunk
from workflow_lib.tracking.vitals import SPAN_S, vitals_pieces


def _check(recording: Recording) -> None:
    if not recording.channels:
        names = some_of(recording.other_channels, 20)
        problem = f"no ECG, arterial pressure or plethysmogram among its channels ({names or 'none'})"
        # A note may tell why a channel of a known name was left out.
        causes = [note for note in recording.notes if "read." in note or "left out" in note]
        cure = cure_for_names(list(recording.other_channels))
        raise InputError(f"{recording.name}: {problem}. " + " ".join([*causes, f"To use a channel, {cure}"]))
    if not recording.duration_s:
        raise InputError(f"{recording.name}: holds no samples")


def _stages(config: Config) -> tuple[MeasureSettings, Examine]:
    """What `measure` takes in tracking a file or a stream."""
    needs_model = any(METHODS[name].needs_evidence for name in config.methods)
    examiner = partial(
        examine,
        model=load_model(config.recognition.model if needs_model else None),
        heart_model=load_heart_model(config.heartbeats.model),
        also_without_pleth=config.robust.without == "pleth",
    )
    return replace(config.measure, causal=config.measure.causal is not False), examiner


def track_in_pieces(
    recording: Recording, config: Config, notes: list[str], chunk_s: int = CHUNK_S
) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield `beats`, `heartbeats` or `vitals` with that table's next rows. At the end, add to `notes`."""
    return (each for each in _all_pieces(recording, config, notes, chunk_s) if each[0] != "pulses")


def _all_pieces(
    recording: Recording,
    config: Config,
    notes: list[str],
    chunk_s: int = CHUNK_S,
    excluded: Sequence[Row] | None = None,
) -> Iterator[tuple[str, pd.DataFrame]]:
    """Also `pulses`. `excluded` are the record's rows of `config.exclude`, if they have been read."""
    _check(recording)
    excluded = rows_for(recording, config.exclude) if excluded is None else excluded
    if config.exclude and not excluded:
        notes.append(f"{Path(config.exclude).name} has no row for {recording.name}, so nothing is excluded.")
    exclusions = Exclusions(recording, excluded)
    recording = exclusions.recording
    stages = _stages(config)
    too_fast_bpm = recording.inhuman_rate_bpm()
    marks: Counter[tuple[str, str]] = Counter()
    is_long = recording.duration_s > SPAN_S
    with tempfile.TemporaryDirectory(prefix="pulsefuse-") if is_long else nullcontext() as scratch:
        joined = JoinedMeasurements(Path(scratch) if scratch else None)
        for read in _read_chunks(recording, 0, recording.duration_s, EVERY_KIND, chunk_s):
            chunk = _measure_chunk(*read, *stages)
            joined.append(chunk.measurements)
            marks.update({key: len(times_s) for key, times_s in chunk.marks_s.items()})
            given = slice(0 if too_fast_bpm else None)
            yield "beats", _with_times(chunk.beats, recording)
            yield "heartbeats", _with_times(chunk.heartbeats.iloc[given], recording)
            yield "pulses", _with_times(chunk._pulses().iloc[given], recording)
        for vitals in vitals_pieces(joined.whole(exclusions.cuff), config.methods, config.estimate):
            vitals = exclusions.applied(without_values(vitals) if too_fast_bpm else vitals)
            yield "vitals", _with_times(vitals, recording)
    notes += [*recording.notes, *exclusions.notes]
    notes += [
        f"{detector} found no beat in {channel}." for (channel, detector), count in marks.items() if not count
    ]
    notes += [too_fast_note(too_fast_bpm)] if too_fast_bpm else []
    notes.append(recording.describe_channels())
