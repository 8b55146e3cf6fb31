"""Per-second values and quality of one shard's segments, clean or under one noise at every level."""

from collections.abc import Iterable, Iterator
from importlib import import_module

import numpy as np

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import EVERY_KIND, Floats
from workflow_lib.core.sources import best_quality, cuff_sources
from workflow_lib.outputs.store.measurements import to_series
from workflow_lib.outputs.store.series import Series, SeriesFile, rounded, write_series
from workflow_lib.outputs.store.tables import write_rows
from workflow_lib.papers.beats.windows import epoch_medians
from workflow_lib.papers.measure.analysis import Analysis
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.studies.epochs import scored_epochs
from workflow_lib.studies.scoring import noisy_epochs
from workflow_lib.studies.stress import Corruption, StressedSegment
from workflow_lib.studies.yardsticks import blind, yardsticks
from workflow_lib.workflow.engine.for_steps.corruptions import Corruptions
from workflow_lib.workflow.engine.for_steps.reading import open_segments
from workflow_lib.workflow.engine.task import Task

COLUMNS = {
    "segment_id": "str",
    "noise": "str",
    "level": "int",
    "psi": "float",
    "ecg_sqi": "float",
    "epochs": "int",
}


def _mean(values: Floats) -> float | None:
    known = values[~np.isnan(values)]
    return float(known.mean(dtype=np.float64)) if len(known) else None


def _yardsticks(task: Task, analysis: Analysis, corruption: Corruption) -> Iterable[tuple[str, str, Floats]]:
    """They are found here, since they need the beats."""
    lines = [line.pulses for line in analysis.lines]
    if task.params["noise"] == "clean":
        settings = task.settings(MeasureSettings, "measure")
        return blind([line.trace for line in lines], corruption.block_s, settings)
    return (
        yardsticks(lines, corruption.artifact[1]) if corruption.artifact and not corruption.lead_noise else ()
    )


def run(task: Task) -> None:
    noise, settings = task.params["noise"], task.settings(MeasureSettings, "measure")
    corruptions = Corruptions(task)
    clean = SeriesFile(task.input("clean") / "seconds.parquet") if task.inputs("clean") else {}
    kinds = EVERY_KIND if task.inputs("model") else ("ecg", "abp")  # the papers' methods read no other
    # By name, to be part of the job only if a method needs it.
    evidence = (
        import_module("workflow_lib.workflow.engine.for_steps.evidence") if task.inputs("model") else None
    )
    qualities: dict[str, Series] = {}
    rows: list[Row] = []

    def measured() -> Iterator[tuple[str, Series]]:
        for segment in open_segments(task):
            key, seconds = segment.segment_id, segment.duration_s
            stressed = StressedSegment(segment.read(kinds), settings)
            scored = noisy_epochs(seconds, task.params["block_s"])
            examine = evidence.examiner_of(task, segment.recording.name) if evidence else None
            unchanged = clean.get(key, {})
            series: Series = {}
            qualities[key] = {}
            for level, corruption in corruptions.of(key).items():
                analysis, _, measurements = stressed._measure(corruption, examine)
                sources = measurements.sources
                series |= to_series(level, sources, unchanged)
                first_line = [next(source for source in sources if source.kind == "abp")]
                psi = epoch_medians(best_quality(first_line, "abp"))[scored]
                ecg_sqi = epoch_medians(best_quality(sources, "ecg"))[scored]
                qualities[key] |= {(level, "abp"): rounded(psi), (level, "ecg"): rounded(ecg_sqi)}
                for name, variable, per_second in _yardsticks(task, analysis, corruption):
                    qualities[key][level, name, variable] = rounded(scored_epochs(per_second, scored))
                values = (key, noise, level, _mean(psi), _mean(ecg_sqi), len(psi))
                rows.append(dict(zip(COLUMNS, values, strict=True)))
            if not clean and (cuff := segment.recording.cuff):
                cuff = cuff.between(segment.start_s, segment.start_s + seconds)
                series |= to_series(0, cuff_sources(cuff, seconds), {})
            yield key, series

    write_series(task.folder / "seconds.parquet", measured())
    write_series(task.folder / "epochs.parquet", qualities.items())
    write_rows(task.folder / "quality.parquet", COLUMNS, rows)
