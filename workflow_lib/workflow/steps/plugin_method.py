"""A user's method on one shard's segments under one noise. It gets the corrupted samples and nothing else."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial, reduce

import numpy as np

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import EPOCH_S, EVERY_KIND, FS_HZ, CuffReadings, Floats, Trace
from workflow_lib.core.sources import PRESSURES, VARIABLES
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


def _gaps_filled(traces: Sequence[Trace], samples: int) -> Floats:
    """A copy of the first, with the others in its gaps."""
    own = (trace.samples for trace in traces)
    return reduce(lambda first, other: np.where(np.isnan(first), other, first), own, np.full(samples, np.nan))


def _signals(traces: Sequence[Trace], cuff: CuffReadings | None) -> dict[str, Floats]:
    """`abp` is the line that got the artifact, and `ecg` the first lead. The rest is all that ROBUST gets."""
    stressed, samples = stressed_lines(traces), len(traces[0].samples)
    leads = [trace for trace in traces if trace.kind == "ecg"]
    signals = {
        "abp": _gaps_filled([trace for trace in traces if trace.name in stressed], samples),
        "ecg": _gaps_filled(leads, samples),
    }
    counts = Counter(signals.keys())
    for trace in traces:
        if trace.name not in stressed and not (leads and trace is leads[0]):
            counts[trace.kind] += 1
            number = counts[trace.kind] if counts[trace.kind] > 1 else ""
            signals[f"{trace.kind}{number}"] = trace.samples.astype(float)
    if cuff and len(cuff.time_s):
        for variable in PRESSURES:
            signals[f"cuff_{variable}"] = np.full(samples, np.nan)
            signals[f"cuff_{variable}"][(cuff.time_s * FS_HZ).astype(int)] = getattr(cuff, f"{variable}_mmhg")
    return signals


def run(task: Task) -> None:
    name, noise = task.params["method"], task.params["noise"]
    method, corruptions = Function(task, name), Corruptions(task)
    wanted = ("hr",) if parts_of(noise)[0] else VARIABLES
    rows: list[Row] = []

    def estimated() -> Iterator[tuple[str, Series]]:
        for segment in open_segments(task):
            key, seconds = segment.segment_id, segment.duration_s
            traces = live_lines_first(segment.read(EVERY_KIND), task.settings(MeasureSettings, "measure"))
            if cuff := segment.recording.cuff:
                cuff = cuff.between(segment.start_s, segment.start_s + seconds)
            scored = noisy_epochs(seconds, task.params["block_s"])
            epochs: Series = {}
            scored_s = np.flatnonzero(scored.repeat(EPOCH_S))
            for level, corruption in corruptions.of(key).items():
                when = f"on the segment {key} under {noise} at {level}"
                signals = _signals(corrupt(traces, corruption), cuff)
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
