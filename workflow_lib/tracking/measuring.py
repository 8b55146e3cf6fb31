"""A whole recording, chunk by chunk, to its per-second measurements, detectors' marks and heartbeats."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from workflow_lib.core.signals import EVERY_KIND, Floats, Kind
from workflow_lib.core.sources import PRESSURES, Measurements
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.methods.chunks import Chunk, ChunkDriver
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.robust.evidence import Findings, examine
from workflow_lib.robust.heart.beats import SAW, SEEN_PREFIX
from workflow_lib.robust.heart.model import HeartModel
from workflow_lib.robust.heart.normal import normal_beats
from workflow_lib.robust.recognition.model import Model
from workflow_lib.tracking.joining import JoinedMeasurements


@dataclass(frozen=True)
class Measured:
    measurements: Measurements
    marks_s: dict[tuple[str, str], Floats]
    """By channel and detector."""
    heartbeats: pd.DataFrame

    @property
    def beats(self) -> pd.DataFrame:
        """The marks, as the table of beats.csv."""
        times_s = np.concatenate([np.empty(0), *self.marks_s.values()])
        order = np.argsort(times_s, kind="stable")
        owner = np.repeat(np.arange(len(self.marks_s)), list(map(len, self.marks_s.values())))[order]
        channels, detectors = (pd.Index([key[part] for key in self.marks_s], dtype=str) for part in (0, 1))
        return pd.DataFrame(
            {"time_s": times_s[order], "channel": channels[owner], "detector": detectors[owner]}, copy=False
        )


def _heartbeats_table(findings: Findings, chunk: Chunk) -> pd.DataFrame:
    heartbeats = findings.heartbeats
    kept = (heartbeats.times_s >= chunk.kept.start) & (heartbeats.times_s < chunk.kept.stop)
    seen, names = heartbeats.seen[kept], np.array(heartbeats.names)
    saw, leads = seen >= SAW, [lead.trace for lead in chunk.analysis.leads]
    _, first, rows = np.unique(saw @ 2.0 ** np.arange(len(names)), return_index=True, return_inverse=True)
    columns = {
        "time_s": (heartbeats.times_s[kept] + chunk.origin_s).round(3),
        "confidence": heartbeats.confidence[kept].astype(np.float32).round(3),
        "channels": pd.Index(["; ".join(names[each]) for each in saw[first]], dtype=str)[rows],
        **dict(zip(PRESSURES, findings.beat_pressures()[kept].round(2).T, strict=True)),
        **{
            SEEN_PREFIX + name: own.astype(np.float32).round(3)
            for name, own in zip(names, seen.T, strict=True)
        },
        "normal": normal_beats(heartbeats, leads, kept).astype(np.int8),
    }
    return pd.DataFrame(columns, copy=False)


def tabulated(chunk: Chunk, beats_kept: slice | None = None) -> Measured:
    """The chunk's own seconds, with times from the record's start. A stream gives its beats later."""
    analysis, measurements, marks_s = chunk.analysis, chunk.measurements.within(chunk.kept), {}
    chunk = replace(chunk, kept=beats_kept or chunk.kept)
    for lead in analysis.leads:
        marks_s[lead.trace.name, "df"] = chunk.times_s(lead.df)
        marks_s[lead.trace.name, "lt"] = chunk.times_s(lead.lt)
    for line in analysis.lines:
        marks_s[line.source.name, "wabp"] = chunk.times_s(line.pulses.onsets)
    return Measured(measurements, marks_s, _heartbeats_table(chunk.findings, chunk))


def measure_recording(
    recording: Recording,
    settings: MeasureSettings,
    model: Model,
    heart_model: HeartModel,
    also_without_pleth: bool = False,
    kinds: tuple[Kind, ...] = EVERY_KIND,
) -> Measured:
    """All the chunks end to end. The recording must have samples."""
    examiner = partial(examine, model=model, heart_model=heart_model, also_without_pleth=also_without_pleth)
    chunks = list(map(tabulated, ChunkDriver(recording, settings, examiner, kinds).chunks()))
    joined = JoinedMeasurements()
    for chunk in chunks:
        joined.append(chunk.measurements)
    return Measured(
        joined.whole(recording.cuff),
        {key: np.concatenate([chunk.marks_s[key] for chunk in chunks]) for key in chunks[0].marks_s},
        pd.concat([chunk.heartbeats for chunk in chunks], ignore_index=True),
    )
