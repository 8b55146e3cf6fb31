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
from workflow_lib.inputs.records.names import cure_for_names
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.inputs.records.source import some_of
from workflow_lib.methods.chunks import CHUNK_S, ChunkDriver
from workflow_lib.methods.registry import METHODS
from workflow_lib.robust.evidence import examine
from workflow_lib.robust.heart.model import load_heart_model
from workflow_lib.robust.recognition.model import load_model
from workflow_lib.tracking.excluding import Exclusions, rows_for
from workflow_lib.tracking.finishing import too_fast_note, with_times, without_values
from workflow_lib.tracking.joining import JoinedMeasurements
from workflow_lib.tracking.line_states import line_states_table, notes_on_low_lines
from workflow_lib.tracking.measuring import tabulated
from workflow_lib.tracking.pulses import pulses_table
from workflow_lib.tracking.vitals import SPAN_S, vitals_pieces


def check_trackable(recording: Recording) -> None:
    if not recording.channels:
        names = some_of(recording.other_channels, 20)
        problem = f"no ECG, arterial pressure or plethysmogram among its channels ({names or 'none'})"
        # A note may tell why a channel of a known name was left out.
        causes = [note for note in recording.notes if "read." in note or "left out" in note]
        cure = cure_for_names(list(recording.other_channels))
        raise InputError(f"{recording.name}: {problem}. " + " ".join([*causes, f"To use a channel, {cure}"]))
    if not recording.duration_s:
        raise InputError(f"{recording.name}: holds no samples")


def tracking_driver(recording: Recording, config: Config) -> ChunkDriver:
    """The same for a file and a stream."""
    needs_model = any(METHODS[name].needs_evidence for name in config.methods)
    examiner = partial(
        examine,
        model=load_model(config.recognition.model if needs_model else None),
        heart_model=load_heart_model(config.heartbeats.model),
        also_without_pleth=config.robust.without == "pleth",
    )
    settings = replace(config.measure, causal=config.measure.causal is not False)
    return ChunkDriver(recording, settings, examiner, EVERY_KIND)


def all_pieces(
    recording: Recording,
    config: Config,
    notes: list[str],
    chunk_s: int = CHUNK_S,
    excluded: Sequence[Row] | None = None,
) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield `beats`, `heartbeats`, `pulses`, `line_states` or `vitals` with its next rows.

    At the end, add to `notes`. `excluded` are the record's rows of `config.exclude`, if they have been read.
    """
    check_trackable(recording)
    excluded = rows_for(recording, config.exclude, notes) if excluded is None else excluded
    exclusions = Exclusions(recording, excluded)
    recording = exclusions.recording
    driver = tracking_driver(recording, config)
    too_fast_bpm = recording.inhuman_rate_bpm()
    marks: Counter[tuple[str, str]] = Counter()
    is_long = recording.duration_s > SPAN_S
    with tempfile.TemporaryDirectory(prefix="pulsefuse-") if is_long else nullcontext() as scratch:
        joined = JoinedMeasurements(Path(scratch) if scratch else None)
        given = slice(0 if too_fast_bpm else None)
        for chunk in driver.chunks(chunk_s=chunk_s):
            measured, pulses = tabulated(chunk), pulses_table(chunk, config.measure.jsqi)
            del chunk  # or its samples would stay in memory beside the next chunk's
            joined.append(measured.measurements)
            marks.update({key: len(times_s) for key, times_s in measured.marks_s.items()})
            yield "beats", with_times(measured.beats, recording)
            yield "heartbeats", with_times(measured.heartbeats.iloc[given], recording)
            yield "pulses", with_times(pulses.iloc[given], recording)
        whole = joined.whole(exclusions.cuff)
        yield "line_states", line_states_table(whole)
        notes += notes_on_low_lines(whole)
        for vitals in vitals_pieces(whole, config.methods, config.estimate):
            vitals = exclusions.applied(without_values(vitals) if too_fast_bpm else vitals)
            yield "vitals", with_times(vitals, recording)
    notes += recording.notes
    notes += [
        f"{detector} found no beat in {channel}." for (channel, detector), count in marks.items() if not count
    ]
    notes += [too_fast_note(too_fast_bpm)] if too_fast_bpm else []
    notes.append(recording.describe_channels())
