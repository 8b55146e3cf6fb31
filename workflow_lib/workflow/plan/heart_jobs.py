"""The jobs that find heartbeats: their model, and the study against reference beats."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path, PurePosixPath

from workflow_lib.config.model import Config
from workflow_lib.core.paths import PACKAGE
from workflow_lib.core.rows import Row
from workflow_lib.methods.registry import method_modules
from workflow_lib.workflow.plan.cohort import Record, reading
from workflow_lib.workflow.plan.job import Job, stored_model_job
from workflow_lib.workflow.plan.shard import Shard
from workflow_lib.workflow.plan.split import split

MAX_TRAINING_RECORDS = 200


def _annotations(records: list[Record]) -> Row:
    return {
        record.name: {
            "annotator": Path(file["path"]).suffix[1:],
            "sha256": file["sha256"],
            "half": record.half,
        }
        for record in records
        for file in record.annotations
    }


def annotated(records: list[Record]) -> list[Record]:
    return [record for record in records if record.annotations]


def heart_model_job(config: Config) -> Job:
    return stored_model_job(
        "heart_model", "heartbeats.model", config.heartbeats.model, PACKAGE / "robust/heart"
    )


def train_heart_job(config: Config, records: list[Record], noises: Sequence[Job] = ()) -> Job:
    """Train on invented waves, and on the training folds' annotated records and alarms, if any."""
    own = [each for each in records if each.path and each.fold in config.training_folds]
    labelled, others = annotated(own)[:MAX_TRAINING_RECORDS], [each for each in own if not each.annotations]
    # Their beats are not all marked.
    unsure = {name for half in split()["rhythms"].values() for names in half.values() for name in names}
    unsure |= set(split()["beats"]["not_trained_on"])
    opened, context = reading(config, labelled + others[: 2 * MAX_TRAINING_RECORDS])
    params = {"seed": config.seed, "effort": config.heartbeats.effort, "annotations": _annotations(labelled)}
    params["without_beats"] = [each.name for each in labelled if PurePosixPath(each.name).name in unsure]
    return Job("train_heart", "model", params | opened, {"noise": list(noises)}, context=context)


def reference_beats_job(
    shard: Shard, records: list[Record], hours: float, models: dict[str, list[Job]]
) -> Job:
    config = shard.config
    params = {
        "annotations": _annotations(records),
        "methods": config.methods,
        "estimate": asdict(config.estimate),
    }
    return shard.on_records(
        "reference_beats", records, params, hours, inputs=models, modules=method_modules(*config.methods)
    )
