"""Train the networks that find heartbeats and classify the leads' windows, from the run's seed."""

import json
import sys

from workflow_lib.core.draws import keyed_rng
from workflow_lib.core.errors import InputError
from workflow_lib.core.files import write_text
from workflow_lib.core.signals import EVERY_KIND
from workflow_lib.inputs.user_tables.labels import challenge_alarm
from workflow_lib.outputs.store.series import SeriesFile
from workflow_lib.robust.heart.model import model_to_dict, with_windows
from workflow_lib.robust.training.heart.examples import annotated
from workflow_lib.robust.training.heart.train import train_heart_model
from workflow_lib.robust.training.heart.train_windows import train_windows
from workflow_lib.robust.training.heart.window_labels import by_alarm, by_annotations
from workflow_lib.studies.rhythms import rhythm_of_seconds
from workflow_lib.workflow.engine.for_steps.annotated import labels_of
from workflow_lib.workflow.engine.for_steps.reading import open_source
from workflow_lib.workflow.engine.task import Task

LONGEST_S = 2100


def run(task: Task) -> None:
    seed, effort, beats, rhythms = task.params["seed"], task.params["effort"], {}, {}
    for name in (each["name"] for each in task.params["records"]):
        try:
            recording = open_source(task, name).until(LONGEST_S)
            alarm, is_annotated = challenge_alarm(recording.comments), name in task.params["annotations"]
            traces = recording.read(0, recording.duration_s, EVERY_KIND) if alarm or is_annotated else []
            leads = [trace for trace in traces if trace.kind == "ecg" and recording.duration_s >= 60]
            if is_annotated:
                beats_s, changes = labels_of(task, recording)
                if len(beats_s) and name not in task.params.get("without_beats", ()):
                    beats[name] = annotated(traces, beats_s)
                if leads:
                    rhythms[name] = by_annotations(
                        leads, rhythm_of_seconds(changes, recording.duration_s), beats_s
                    )
            elif leads and alarm and alarm["true"] is not None and alarm["time_s"] <= recording.duration_s:
                rhythms[name] = by_alarm(leads, alarm["type"], int(alarm["time_s"]), alarm["true"])
        except InputError as error:
            print(f"Not trained on: {error}", file=sys.stderr)
    files = (SeriesFile(folder / "noise.parquet")["noise"] for folder in task.inputs("noise"))
    noises = [own["samples", channel] for own in files for channel in (0, 1)]
    model = train_heart_model(list(beats.values()), effort, keyed_rng(seed, "heartbeats"))
    windows = train_windows(list(rhythms.values()), noises, model, effort, keyed_rng(seed, "windows"))
    training = {"seed": seed, "effort": effort, "records": list(beats), "window_records": list(rhythms)}
    stored = model_to_dict(with_windows(model, windows), training)
    write_text(task.folder / "model.json", json.dumps(stored, separators=(",", ":")) + "\n")
