"""Samples for the report's pictures of each artifact and of the morphograms, from the first segment."""

import numpy as np

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import FS_HZ
from workflow_lib.outputs.store.tables import write_groups, write_rows
from workflow_lib.studies.function_artifacts import Replacement, episode_sample_numbers
from workflow_lib.studies.morphogram import EXAMPLE_COLUMNS, example_rows
from workflow_lib.studies.real_artifacts import lay_out, with_stretches
from workflow_lib.studies.settings import MorphogramSettings
from workflow_lib.studies.stress import with_artifact
from workflow_lib.workflow.engine.for_steps.donations import stretches_for
from workflow_lib.workflow.engine.for_steps.planning import Episodes
from workflow_lib.workflow.engine.for_steps.plugins import Function, episode_samples
from workflow_lib.workflow.engine.for_steps.reading import open_segments
from workflow_lib.workflow.engine.task import Task

COLUMNS = {
    "segment_id": "str",
    "noise": "str",
    "time_s": "float",
    "clean_mmhg": "float32",
    "corrupted_mmhg": "float32",
}
DUTY = 100
MARGIN_S, LONGEST_S = 5, 70


def run(task: Task) -> None:
    segment, episodes = next(open_segments(task)), Episodes(task)
    traces = segment.read(("ecg", "abp"))
    line = next(trace for trace in traces if trace.kind == "abp")
    clean, functions = line.samples, task.params.get("plugins", {})
    panels: list[Row] = []
    examples: list[Row] = []
    real = task.params.get("real", ())
    for artifact in (*task.params["artifacts"], *functions, *real):
        plan = episodes.plan(segment.segment_id, segment.duration_s, artifact, DUTY).first(1)
        if not len(plan.start):
            continue
        start = max(plan.start[0] - MARGIN_S * FS_HZ, 0)
        stop = min(plan.start[0] + plan.length[0] + MARGIN_S * FS_HZ, start + LONGEST_S * FS_HZ, len(clean))
        names = ([segment.segment_id] * (stop - start), [artifact] * (stop - start))
        if artifact in functions:
            own = episode_samples(
                Function(task, artifact), f"on the segment {segment.segment_id}", clean, plan
            )
            plan = Replacement(plan.start, plan.length, plan.parameters, {line.name: own})
        elif artifact in real:
            laid = lay_out(plan, stretches_for(task, artifact, segment.segment_id))
            own = with_stretches(artifact, clean, laid)[episode_sample_numbers(plan)]
            plan = Replacement(plan.start, plan.length, plan.parameters, {line.name: own})
        samples = (
            np.arange(start, stop) / FS_HZ,
            clean[start:stop],
            with_artifact(line, artifact, plan).samples[start:stop],
        )
        panels.append(dict(zip(COLUMNS, (*names, *samples), strict=True)))
        if artifact == "high_freq" or (not examples and artifact in task.params["artifacts"]):
            examples = example_rows(traces, plan, artifact, task.settings(MorphogramSettings, "morphogram"))
    write_groups(task.folder / "gallery.parquet", COLUMNS, panels)
    write_rows(task.folder / "morphogram_example.parquet", EXAMPLE_COLUMNS, examples)
