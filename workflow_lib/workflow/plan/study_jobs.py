"""The jobs of the studies beside the stress test."""

from collections import defaultdict
from dataclasses import asdict
from pathlib import PurePosixPath

from workflow_lib.config.donors import catalogue, sound_waves
from workflow_lib.config.model import Config
from workflow_lib.core.files import sha256_of
from workflow_lib.core.paths import PACKAGE
from workflow_lib.core.rows import Row
from workflow_lib.methods.registry import method_modules
from workflow_lib.papers.corrupt.registry import ARTIFACT_MODULES
from workflow_lib.robust.recognition.blind import blind_model_path
from workflow_lib.workflow.plan.cohort import Record, reading
from workflow_lib.workflow.plan.job import Job, stored_model_job
from workflow_lib.workflow.plan.shard import Shard
from workflow_lib.workflow.plan.stress_jobs import Shared, StressJobs, artifact_modules, without

_ALARM_HOURS = 300 / 3600
MAX_TRAINING_SEGMENTS, SEGMENTS_PER_PATIENT = 200, 3


def _without_table(settings: object) -> Row:
    """A table's rows are parameters of the shards that they concern; its path is not."""
    return {name: value for name, value in vars(settings).items() if name != "table"}


def _labels(records: list[Record], kind: str) -> Row:
    return {record.name: record.labels[kind] for record in records if kind in record.labels}


def _of_the_papers(config: Config) -> list[str]:
    return [name for name in config.inject.artifacts if name in ARTIFACT_MODULES]


def _artifacts(config: Config) -> Row:
    return {
        "artifacts": {name: asdict(getattr(config.artifacts, name)) for name in _of_the_papers(config)},
        "block_s": config.inject.block_s,
        "seed": config.seed,
    }


def _listed_in(stretches: list[Row], records: list[Record]) -> list[Row]:
    """A catalogue's stretches in these records, each with the `source` that the run knows its record as."""
    names = {PurePosixPath(each.name).name: each.name for each in records if each.path}
    return [each | {"source": names[each["record"]]} for each in stretches if each["record"] in names]


def train_job(config: Config, records: list[Record], segments: list[Row]) -> Job:
    """Train on simulated waves, and on the training folds' clean segments and listed stretches."""
    by_patient: dict[str, list[Row]] = defaultdict(list)
    records = [each for each in records if each.fold in config.training_folds]
    names = {each.name for each in records}
    for segment in segments:
        if segment["record"] in names:
            by_patient[segment["patient"]].append(segment)
    first = [each for own in by_patient.values() for each in own[:SEGMENTS_PER_PATIENT]]
    clean = first[:MAX_TRAINING_SEGMENTS]
    stretches = {
        kind: _listed_in(own, records) for kind, own in (catalogue() | {"sound": sound_waves()}).items()
    }
    read = {each["record"] for each in clean} | {each["source"] for own in stretches.values() for each in own}
    opened, context = reading(config, (each for each in records if each.name in read))
    own = config.recognition
    params = {"seed": config.seed, "effort": own.effort, "without": own.train_without, "stretches": stretches}
    return Shard("model", config, records, clean).on_segments(
        "train", "", params | opened, context=context, modules=ARTIFACT_MODULES.values()
    )


def model_job(config: Config) -> Job:
    return stored_model_job(
        "model", "recognition.model", config.recognition.model, PACKAGE / "robust/recognition"
    )


def noise_job(config: Config, name: str, record: Record | None) -> Job:
    if record is None:
        return Job("noise", name, {"noise": name, "seed": config.seed})
    opened, context = reading(config, [record])
    return Job("noise", name, {"noise": name, "records": opened["records"]}, context=context)


def alarms_job(shard: Shard, records: list[Record], heart_model: Job | None = None) -> Job:
    config = shard.config
    params = {
        "alarms": _without_table(config.alarms),
        "estimate": without(
            {name: asdict(getattr(config, name)) for name in ("gate", "kalman", "fusion")}, "kalman", "update"
        ),
        "labels": _labels(records, "alarms"),
    }
    inputs = {"heart": [heart_model]} if heart_model else {}
    alarms = sum(len(record.labels.get("alarms", [None])) for record in records)
    return shard.on_records(
        "alarms",
        records,
        params,
        alarms * _ALARM_HOURS,
        inputs=inputs,
        modules=method_modules("SH", "KF", "FUSE"),
    )


def abnormality_job(shard: Shard, records: list[Record], hours: float) -> Job:
    config = shard.config
    params = {
        "abnormality": asdict(config.abnormality),
        "cardiac_output": _without_table(config.cardiac_output),
        "labels": _labels(records, "cardiac_output"),
        "measure": {name: asdict(getattr(config.measure, name)) for name in ("wabp", "jsqi")},
    }
    return shard.on_records("abnormality", records, params, hours)


def morphogram_jobs(shard: Shard, records: list[Record]) -> list[Job]:
    config = shard.config
    params = {"morphogram": _without_table(config.morphogram)}
    jobs = []
    if shard.segments and _of_the_papers(config):
        injected = params | _artifacts(config) | shard.measure_params
        jobs.append(
            shard.on_waveforms("morphogram", "", injected, modules=artifact_modules(*config.inject.artifacts))
        )
    if labelled := [record for record in records if record.labels.get("abp_alarms")]:
        labels = _labels(labelled, "abp_alarms")
        hours = sum(map(len, labels.values())) * _ALARM_HOURS
        jobs.append(shard.on_records("pressure_alarms", labelled, params | {"labels": labels}, hours))
    return jobs


def gallery_job(config: Config, segment: Row, record: Record) -> Job:
    shard = Shard("first", config, [record], [segment])
    params = _artifacts(config) | {"morphogram": _without_table(config.morphogram)}
    params["episode_s"] = config.plugins.episode_s
    return shard.on_waveforms("gallery", "", params, modules=artifact_modules(*config.inject.artifacts))


def recognition_jobs(shard: Shard, stress: StressJobs, shared: Shared) -> list[Job]:
    """The confusion of artifact types, and the probes on each patient's first segment."""
    assert shared.model
    config = shard.config
    artifacts = [noise for noise in stress.conditions if noise in ARTIFACT_MODULES]
    params = {
        "conditions": [(noise, stress.conditions[noise]) for noise in artifacts],
        "block_s": config.inject.block_s,
    }
    inputs = {
        "clean": [stress.clean],
        "measurements": [stress.measures[noise] for noise in artifacts],
        "episodes": [stress.measures[noise].inputs["episodes"][0] for noise in artifacts],
    }
    jobs = [shard.on_segments("recognition", "", params, inputs=inputs)]
    if probe_s := config.recognition.probe_s:
        firsts = {segment["patient"]: segment for segment in reversed(shard.segments)}
        pieces = [
            each | {"duration_s": min(each["duration_s"], probe_s)} for each in reversed(firsts.values())
        ]
        probed = Shard(shard.name, config, shard.records, pieces)
        params = {"seed": config.seed, "estimate": asdict(config.estimate)} | shard.measure_params
        params["blind_models"] = {name: sha256_of(blind_model_path(name)) for name in ARTIFACT_MODULES}
        modules = [*ARTIFACT_MODULES.values(), *method_modules("FUSE", "ROBUST", "SMOOTH")]
        jobs.append(probed.on_waveforms("probes", "", params, inputs=shared.models, modules=modules))
    return jobs


def true_changes_job(config: Config, model: Job, heart_model: Job | None = None) -> Job:
    params = {"seed": config.seed, "estimate": asdict(config.estimate)}
    inputs = {"model": [model], "heart": [heart_model] if heart_model else []}
    return Job("true_changes", "scenarios", params, inputs, method_modules("KF", "ROBUST", "SMOOTH"))
