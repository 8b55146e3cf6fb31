"""From the configuration to the jobs of a run, as far as the finished checkpoints allow."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from operator import attrgetter
from pathlib import Path
from typing import Any

from workflow_lib.config.load import variants
from workflow_lib.config.model import Config
from workflow_lib.core.files import read_json
from workflow_lib.core.rows import Row
from workflow_lib.methods.registry import METHODS
from workflow_lib.studies.protocol import parts_of
from workflow_lib.workflow.plan import heart_jobs, source_jobs, study_jobs
from workflow_lib.workflow.plan.batches import Batch, batches_of
from workflow_lib.workflow.plan.cohort import (
    Record,
    attach_labels,
    catalogued,
    local_noise,
    local_records,
    read_label_tables,
)
from workflow_lib.workflow.plan.final_jobs import final_jobs
from workflow_lib.workflow.plan.grouping import group_patients
from workflow_lib.workflow.plan.job import Job
from workflow_lib.workflow.plan.plugins import Plugin, find_plugins, running
from workflow_lib.workflow.plan.shard import Shard
from workflow_lib.workflow.plan.split import half_in_run, part_of
from workflow_lib.workflow.plan.stress_jobs import Shared, StressJobs, conditions
from workflow_lib.workflow.plan.track_jobs import track_job
from workflow_lib.workflow.plan.workspace import Workspace

# A stored hour of ECG and pressure, to guess a record's length before it is opened.
_BYTES_PER_HOUR = 3 * 125 * 2 * 3600


@dataclass
class Plan:
    jobs: dict[str, Job] = field(default_factory=dict)
    """By folder, each after its inputs."""
    targets: dict[str, list[Job]] = field(default_factory=dict)
    """The jobs that a named target needs."""
    waiting_for: Job | None = None
    """The checkpoint beyond which nothing is known yet."""
    batches: list[Batch] = field(default_factory=list)

    def add(self, target: str, jobs: Iterable[Job]) -> None:
        for job in jobs:
            self.targets.setdefault(target, []).append(job)
            self._register(job)

    def needed_by(self, target: str) -> list[Job]:
        """A target's jobs, and all that they draw on."""
        return self.needed_by_any([target])

    def needed_by_any(self, targets: Iterable[str]) -> list[Job]:
        needed = Plan()
        for target in sorted(targets):
            needed.add(target, self.targets.get(target, []))
        return list(needed.jobs.values())

    def last_jobs(self, target: str) -> list[Job]:
        """A target's jobs on which no other of them draws."""
        jobs = self.targets.get(target, [])
        used = {upstream.folder for job in jobs for upstream in job.upstream()}
        return [job for job in jobs if job.folder not in used]

    def for_sweeps_alone(self) -> list[Job]:
        """The jobs that the variants of a sweep draw on, and nothing else does."""
        rest = Plan()
        rest.add("", (job for jobs in self.targets.values() for job in jobs if job.rule != "sweep"))
        return [job for job in self.jobs.values() if job.folder not in rest.jobs and job.rule != "sweep"]

    def _register(self, job: Job) -> None:
        if job.folder not in self.jobs:
            for upstream in job.upstream():
                self._register(upstream)
            self.jobs[job.folder] = job


class Waiting(Exception):
    pass


def _unread(records: list[Record]) -> list[Row]:
    return [
        {"record": each.name, "patient": each.patient, "status": each.status, "reason": each.reason}
        for each in records
        if not each.path
    ]


class Planner:
    """The user's files are read once; `plan` may be called again as checkpoints finish."""

    def __init__(self, config: Config, workspace: Workspace) -> None:
        self.config, self.workspace = config, workspace
        self.source = "records" if config.records else config.source
        wanted = (*config.ecg_noise.noises, *config.ecg_noise.both) if "ecg_noise" in config.studies else ()
        self._noise_names = sorted({noise for name in wanted if (noise := parts_of(name)[0])})

    @cached_property
    def _local(self) -> tuple[list[Record], dict[str, Record], dict[str, tuple[str, list[Row]]]]:
        config, fingerprints = self.config, self.workspace.fingerprints
        folder = config.ecg_noise.records
        noise = local_noise(folder, self._noise_names, fingerprints) if folder else {}
        tables = read_label_tables(config)
        records = local_records(config, self.workspace.out, fingerprints) if config.records else []
        attach_labels(records, tables if records else {})  # to refuse a table before any job starts
        return records, noise, tables

    @cached_property
    def _plugins(self) -> tuple[dict[str, Plugin], dict[str, Plugin]]:
        return find_plugins(self.config)

    @cached_property
    def _stored_model(self) -> Job:
        return study_jobs.model_job(self.config)

    def _model(self, records: list[Record], segments: list[Row]) -> Job | None:
        config = self.config
        if not any(METHODS[name].needs_evidence for name in config.methods):
            return None
        return (
            study_jobs.train_job(config, records, segments)
            if config.recognition.retrain
            else self._stored_model
        )

    @cached_property
    def _stored_heart_model(self) -> Job:
        return heart_jobs.heart_model_job(self.config)

    def _heart_model(self, records: list[Record], noises: dict[str, Job]) -> Job:
        retrain = self.config.heartbeats.retrain
        return (
            heart_jobs.train_heart_job(self.config, records, list(noises.values()))
            if retrain
            else self._stored_heart_model
        )

    def check_inputs(self) -> None:
        """Raise `InputError` for anything wrong with the user's files that shows without running a job."""
        _ = self._plugins, self._local, self._stored_model, self._stored_heart_model
        if self.source == "archive":
            source_jobs.listing_job(self.config)

    def plan(self) -> Plan:
        self.workspace.look_again()
        plan = Plan()
        try:
            (self._plan_tracking if self.config.workflow == "tracking" else self._plan)(plan)
        except Waiting:
            plan.waiting_for = list(plan.jobs.values())[-1]
        return plan

    def result(self, checkpoint: Job, name: str) -> Any:
        if not self.workspace.receipt(checkpoint):
            raise Waiting
        return read_json(self.workspace.out / checkpoint.folder / name)

    def catalog(self, job: Job) -> dict[str, list[Record]]:
        return {
            role: self.catalogued(entries, job.inputs[role])
            for role, entries in self.result(job, "catalog.json").items()
        }

    def catalogued(self, entries: list[Row], sources: list[Job]) -> list[Record]:
        out = self.workspace.out
        receipts = filter(None, map(self.workspace.receipt, sources))
        sha256 = {out / file["path"]: file["sha256"] for receipt in receipts for file in receipt["outputs"]}
        return [catalogued(entry, sha256, out) for entry in entries]

    def manifest(self, select: Job) -> Row:
        return self.result(select, "manifest.json")

    def patients(self, listing: Job) -> list[str]:
        return self.result(listing, "patients.json")

    def hours(self, records: Iterable[Record]) -> float:
        """A guess from the size of the files."""
        if self.source == "simulate":
            return sum(self.config.simulate.hours for _ in records)
        total = 0.0
        for record in records:
            files = [self.workspace.out / file["path"] for file in record.files]
            size = sum(path.stat().st_size for path in files if path.exists())
            total += size / _BYTES_PER_HOUR if size else source_jobs.hours_per_patient(self.config)
        return total

    def _obtain(self, plan: Plan) -> tuple[list[Record], dict[str, Record]]:
        """The cohort, and the real noise records by name."""
        config, (records, noise, _) = self.config, self._local
        if self.source == "records":
            plan.targets["download"] = []
            return records, noise
        inputs: dict[str, list[Job]] = {"noise": []}
        if self.source == "simulate":
            inputs["cohort"] = source_jobs.simulate_jobs(config)
        else:
            plan.add("listing", [listing := source_jobs.listing_job(config)])
            inputs["cohort"] = source_jobs.fetch_jobs(config, self.patients(listing))
            if self._noise_names and not noise:
                inputs["noise"] = [source_jobs.fetch_noise_job(config)]
        plan.add("download", [catalog := Job("catalog", "records", {}, inputs)])
        found = self.catalog(catalog)
        return sorted(found["cohort"], key=lambda record: record.name), noise or {
            each.name: each for each in found["noise"]
        }

    def _noise_jobs(self, records: dict[str, Record], notes: list[str]) -> dict[str, Job]:
        if self.source == "records" and self._noise_names and not records:
            notes.append(
                "The ECG noise study is left out: set ecg_noise.records to a folder with bw, em and ma."
            )
            return {}
        jobs = {}
        for name in self._noise_names:
            if (record := records.get(name)) and not record.path:
                notes.append(f"The ECG noise {name} is left out: {record.reason}.")
            else:
                jobs[name] = study_jobs.noise_job(self.config, name, record)
        return jobs

    def _shards_of_records(self, records: list[Record]) -> list[Shard]:
        by_patient = defaultdict(list)
        for record in records:
            by_patient[record.patient].append(record)
        hours = {patient: self.hours(own) for patient, own in by_patient.items()}
        return [
            Shard(
                name,
                self.config,
                sorted((r for each in own for r in by_patient[each]), key=attrgetter("name")),
            )
            for name, own in group_patients(hours, "scan", self.config).items()
        ]

    def _shards_of_segments(self, records: list[Record], segments: list[Row]) -> list[Shard]:
        """Few of the hours are clean, so these are grouped anew."""
        hours: dict[str, float] = defaultdict(float)
        for segment in segments:
            hours[segment["patient"]] += segment["duration_s"] / 3600
        groups = group_patients(hours, "measure", self.config)
        shards = [Shard(name, self.config, records) for name in groups]
        home = {patient: shard for shard in shards for patient in groups[shard.name]}
        for segment in segments:
            home[segment["patient"]].segments.append(segment)
        return shards

    def _plan_tracking(self, plan: Plan) -> None:
        config, records = self.config, self._local[0]
        notes = attach_labels(records, self._local[2])
        models = {"model": [self._stored_model], "heart_model": [heart_jobs.heart_model_job(config)]}
        plan.add(
            "all", [track_job(config, each, self.hours([each]), models) for each in records if each.path]
        )
        plan.batches = batches_of([job for job in plan.jobs.values() if job.rule == "track"], config)
        facts = {
            "source": "records",
            "ecg_noise": "none",
            "conditions": {},
            "notes": notes,
            "unread": _unread(records),
        }
        aggregate, *rest = final_jobs(config, list(plan.jobs.values()), records, facts)
        aggregate.context["batches"] = [batch.mark for batch in plan.batches]
        plan.add("all", [aggregate, *rest])

    def _plan(self, plan: Plan) -> None:
        config = self.config
        records, noise_records = self._obtain(plan)
        notes = attach_labels(records, self._local[2])
        shards = self._shards_of_records([record for record in records if record.path])
        scans = [shard.on_records("scan", shard.records, {}, self.hours(shard.records)) for shard in shards]
        params: Row = {"select": asdict(config.select), "unread": _unread(records)}
        if parts := [
            part | {"half": half_in_run(each.name, each.patient)}
            for each in records
            if (part := part_of(each.name))
        ]:
            params["parts"] = parts
        swept = variants(config)
        if others := {
            label: asdict(each.select) for label, each in swept.items() if each.select != config.select
        }:
            params["variants"] = others
        select = Job("select", "segments", params, {"scans": scans}, hours=sum(scan.hours for scan in scans))
        plan.add("selection", [select])
        manifest = self.manifest(select)
        model = self._model(records, manifest["segments"])
        plan.add("recogniser", [model] if model else [])
        plan.targets.setdefault("recogniser", [])
        noises = self._noise_jobs(noise_records, notes)
        heart_model = self._heart_model(records, noises)
        shared = Shared(noises, model, swept, self.source == "simulate", heart_model, *self._plugins)
        if config.heartbeats.retrain:
            plan.add("heartbeat_study", shared.models["heart"])
        plan.targets.setdefault("heartbeat_study", [])
        readable = set(manifest["readable"])
        for shard in self._shards_of_segments(records, manifest["segments"]):
            self._plan_shard(plan, shard, shared, [])
        self._plan_other_conditions(plan, records, manifest, shared)
        for shard in shards:
            self._plan_shard(
                plan, shard, shared, [record for record in shard.records if record.name in readable]
            )
        if manifest["segments"] and (config.inject.artifacts or shared.plugin_artifacts):
            first = manifest["segments"][0]
            record = next(record for record in records if record.name == first["record"])
            plan.add(
                "gallery", [running(study_jobs.gallery_job(config, first, record), shared.plugin_artifacts)]
            )
        if model and "recognition" in config.studies:
            plan.add("recognition_study", [study_jobs.true_changes_job(config, model, shared.heart_model)])
        facts = {
            "source": self.source,
            "ecg_noise": "none" if not shared.noise_jobs else "real" if noise_records else "synthetic",
            "conditions": conditions(config, list(shared.noise_jobs)),
            "notes": notes,
        }
        jobs, used = list(plan.jobs.values()), [*records, *noise_records.values()]
        plan.add("all", final_jobs(config, jobs, used, facts, plan.for_sweeps_alone()))

    def _plan_other_conditions(
        self, plan: Plan, records: list[Record], manifest: Row, shared: Shared
    ) -> None:
        """The variants with another seed or selection. A job that neither changes has its usual key."""
        labels = {(each.seed, each.select): label for label, each in shared.variants.items()}
        labels.pop((self.config.seed, self.config.select), None)
        for (seed, select), label in labels.items():
            config = replace(self.config, seed=seed, select=select)
            segments = manifest.get("variants", {}).get(label, manifest["segments"])
            for shard in self._shards_of_segments(records, segments):
                plan.add("stress_test", StressJobs(replace(shard, config=config), shared).sweeps())

    def _plan_shard(self, plan: Plan, shard: Shard, shared: Shared, readable: list[Record]) -> None:
        studies = self.config.studies
        if shard.segments:
            stress = StressJobs(shard, shared)
            plan.add("stress_test", [stress.references(self.config), *stress.scores(), *stress.readings()])
            plan.add("stress_test", stress.yardsticks())
            if shared.model and "recognition" in studies:
                plan.add("recognition_study", study_jobs.recognition_jobs(shard, stress, shared))
        # A record that has no table of alarms may describe one in its header.
        if "alarms" in studies and (
            alarmed := [each for each in readable if each.labels.get("alarms", True)]
        ):
            plan.add("alarm_study", [study_jobs.alarms_job(shard, alarmed, shared.heart_model)])
        if "heartbeats" in studies and (annotated := heart_jobs.annotated(readable)):
            models = shared.models | {"model": [shared.model or self._stored_model]}
            job = heart_jobs.reference_beats_job(shard, annotated, self.hours(annotated), models)
            plan.add("heartbeat_study", [job])
        if "abnormality" in studies and readable:
            plan.add("abnormality_study", [study_jobs.abnormality_job(shard, readable, self.hours(readable))])
        if "morphogram" in studies:
            plan.add("morphogram_study", study_jobs.morphogram_jobs(shard, readable))


def planner_for(config: Config, out: Path) -> Planner:
    workspace = Workspace(out)
    workspace.check_format()
    return Planner(config, workspace)
