"""A user's method on one shard's segments under one noise. It gets the corrupted samples and nothing else."""

from collections.abc import Iterator, Sequence
from functools import partial, reduce

import numpy as np

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import EPOCH_S, FS_HZ, Floats, Trace
from workflow_lib.core.sources import VARIABLES
from workflow_lib.outputs.store.series import Series, rounded, write_series
from workflow_lib.outputs.store.tables import write_rows
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.studies.answers import PARTS, by_second
from workflow_lib.studies.epochs import scored_epochs
from workflow_lib.studies.protocol import parts_of
from workflow_lib.studies.scoring import noisy_epochs
from workflow_lib.studies.stress import corrupt, live_lines_first, stressed_lines
from workflow_lib.workflow.engine.for_steps.corruptions import Corruptions
from workflow_lib.workflow.engine.for_steps.plugins import Function
from workflow_lib.workflow.engine.for_steps.reading import open_segments
from workflow_lib.workflow.engine.task import Task

_COLUMNS = dict.fromkeys(("segment_id", "noise", "method", "variable"), "str") | dict.fromkeys(
    ("level", "seconds", "answered", "answered_anywhere"), "int"
)


def _signals(traces: Sequence[Trace]) -> dict[str, Floats]:
    """Copies of the line that got the artifact and of the first lead. Other channels fill only their gaps."""
    lines, nothing = stressed_lines(traces), np.full(len(traces[0].samples), np.nan)
    channels = {
        "abp": [trace.samples for trace in traces if trace.name in lines],
        "ecg": [trace.samples for trace in traces if trace.kind == "ecg"],
    }
    return {
        kind: reduce(lambda first, other: np.where(np.isnan(first), other, first), own, nothing.copy())
        for kind, own in channels.items()
    }


def run(task: Task) -> None:
    name, noise = task.params["method"], task.params["noise"]
    method, corruptions = Function(task, name), Corruptions(task)
    wanted = ("hr",) if parts_of(noise)[0] else VARIABLES
    rows: list[Row] = []

    def estimated() -> Iterator[tuple[str, Series]]:
        for segment in open_segments(task):
            key, seconds = segment.segment_id, segment.duration_s
            traces = live_lines_first(segment.read(("ecg", "abp")), task.settings(MeasureSettings, "measure"))
            scored = noisy_epochs(seconds, task.params["block_s"])
            epochs: Series = {}
            scored_s = np.flatnonzero(scored.repeat(EPOCH_S))
            for level, corruption in corruptions.of(key).items():
                when, signals = (
                    f"on the segment {key} under {noise} at {level}",
                    _signals(corrupt(traces, corruption)),
                )
                columns = method.call(when, partial(by_second, seconds=seconds), signals, FS_HZ)
                for variable in wanted:
                    known = ~np.isnan(columns.setdefault(variable, np.full(seconds, np.nan)))
                    counts = (level, len(scored_s), int(known[scored_s].sum()), int(known.sum()))
                    rows.append(dict(zip(_COLUMNS, (key, noise, name, variable, *counts), strict=True)))
                    for suffix, part in PARTS.items():
                        if (own := columns.get(variable + suffix)) is not None:
                            epochs[noise, level, "all", variable, part] = rounded(scored_epochs(own, scored))
            yield key, epochs

    write_series(task.folder / "epochs.parquet", estimated())
    write_rows(task.folder / "answers.parquet", _COLUMNS, rows)
