"""Released entries into the chain from samples to verdicts, as adapters of the present ones."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from workflow_lib.compat.retired.lines import states_by_name
from workflow_lib.config.model import Config
from workflow_lib.core.cache import Cache
from workflow_lib.core.carried_state import ONE_PIECE, CarriedState
from workflow_lib.core.signals import EVERY_KIND, FS_HZ, Kind, Trace
from workflow_lib.core.sources import Measurements
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.methods.chunks import CHUNK_S, Chunk, ChunkDriver
from workflow_lib.methods.measure import measure
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.robust.alarms.verdict import Finding, judge_window
from workflow_lib.robust.alarms.window import AlarmWindow
from workflow_lib.robust.estimate.observations import Observations, observe_with_hints
from workflow_lib.robust.evidence import events_of, examine
from workflow_lib.robust.heart.beats import Heartbeats
from workflow_lib.robust.heart.event_names import Events
from workflow_lib.robust.heart.events import lead_classifiers
from workflow_lib.robust.heart.model import HeartModel
from workflow_lib.robust.recognition.model import Model
from workflow_lib.robust.settings import RobustSettings
from workflow_lib.tracking.measuring import Measured, tabulated
from workflow_lib.tracking.pieces import all_pieces


def analyse_chunks(
    recording: Recording,
    start_s: int,
    stop_s: int,
    settings: MeasureSettings,
    kinds: tuple[Kind, ...] | None = None,
    chunk_s: int = CHUNK_S,
) -> Iterator[Chunk]:
    return ChunkDriver(recording, settings, kinds=kinds).chunks(start_s, stop_s, chunk_s)


def measure_chunks(
    recording: Recording,
    settings: MeasureSettings,
    model: Model,
    heart_model: HeartModel,
    also_without_pleth: bool = False,
    chunk_s: int = CHUNK_S,
    kinds: tuple[Kind, ...] = EVERY_KIND,
) -> Iterator[Measured]:
    examiner = partial(examine, model=model, heart_model=heart_model, also_without_pleth=also_without_pleth)
    return map(tabulated, ChunkDriver(recording, settings, examiner, kinds).chunks(chunk_s=chunk_s))


def track_in_pieces(
    recording: Recording, config: Config, notes: list[str], chunk_s: int = CHUNK_S
) -> Iterator[tuple[str, pd.DataFrame]]:
    return (
        each
        for each in all_pieces(recording, config, notes, chunk_s)
        if each[0] not in ("pulses", "line_states")
    )


def find_events(
    traces: Sequence[Trace],
    heartbeats: Heartbeats,
    seam: CarriedState = ONE_PIECE,
    model: HeartModel | None = None,
    cache: Cache | None = None,
) -> Events:
    classifiers = lead_classifiers(traces, heartbeats, seam, model, cache)
    return events_of(traces, heartbeats, states_by_name(traces, heartbeats, seam), classifiers, seam)


def observe(measurements: Measurements, settings: RobustSettings) -> Observations:
    return observe_with_hints(measurements, settings)[0]


def until(trace: Trace, at_s: float) -> Trace:
    samples = trace.samples[: math.ceil(at_s) * FS_HZ].copy()
    samples[math.ceil(at_s * FS_HZ) :] = np.nan
    return replace(trace, samples=samples)


def window_before(
    traces: Sequence[Trace], at_s: float, model: HeartModel | None = None
) -> AlarmWindow | None:
    if not (traces and at_s):
        return None
    examiner = partial(examine, model=None, heart_model=model)
    return AlarmWindow(
        measure([until(each, at_s) for each in traces], MeasureSettings(), examiner).findings, at_s
    )


def judge_robust(traces: Sequence[Trace], alarm_type: str, at_s: float, limit_bpm: float) -> Finding:
    return judge_window(window_before(traces, at_s), at_s, alarm_type, limit_bpm)
