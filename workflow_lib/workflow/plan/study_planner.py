"""The jobs of the studies: select clean segments, and then each study on each shard."""

from collections import defaultdict
from dataclasses import asdict, replace
from operator import attrgetter

from workflow_lib.config.load import variants
from workflow_lib.core.rows import Row
from workflow_lib.methods.registry import METHODS
from workflow_lib.workflow.plan import donor_jobs, heart_jobs, study_jobs
from workflow_lib.workflow.plan.cohort import (
    Record,
    attach_labels,
    by_person,
)
from workflow_lib.workflow.plan.cohort_planner import CohortPlanner, unread
from workflow_lib.workflow.plan.final_jobs import final_jobs
from workflow_lib.workflow.plan.grouping import group_patients
from workflow_lib.workflow.plan.job import Job
from workflow_lib.workflow.plan.plan import Plan
from workflow_lib.workflow.plan.plugins import declared_files, running
from workflow_lib.workflow.plan.shard import Shard
from workflow_lib.workflow.plan.split import known_people, part_of
from workflow_lib.workflow.plan.stress_jobs import Shared, StressJobs, measured_by


class StudyPlanner:
    """For one pass over the plan. It raises `Waiting` at a checkpoint that has not run."""

    def __init__(self, cohort: CohortPlanner, plan: Plan) -> None:
        self._cohort, self._plan, self._config = cohort, plan, cohort.config
        self._variants = variants(self._config)

    def add_jobs(self) -> None:
        config, plan = self._config, self._plan
        records, noise_records, donors = self._cohort.obtain(plan)
        notes = attach_labels(records, self._cohort.users_files.label_tables)
        shards = self._shards_of_records([record for record in records if record.path])
        donors = donor_jobs.usable_donors(config, donors, notes)
        donors_job = donor_jobs.donors_job(config, donors)
        manifest = self._cohort.manifest(self._add_selection(records, shards, donors_job))
        segments, readable = manifest["segments"], set(manifest["readable"])
        records = by_person(records, manifest["people"])
        shards = [replace(each, records=by_person(each.records, manifest["people"])) for each in shards]

        shared = self._add_shared(records, segments, self._noise_jobs(noise_records, notes))
        shared = replace(shared, donors=donors_job, own_donors=manifest.get("own_donors", {}))
        for shard in self._shards_of_segments(records, segments):
            self._add_stress_test(shard, shared)
        self._add_other_conditions(records, manifest, shared)
        for shard in shards:
            self._add_record_studies(shard, shared, [each for each in shard.records if each.name in readable])
        if segments and (config.inject.artifacts or shared.plugin_artifacts):
            record = next(record for record in records if record.name == segments[0]["record"])
            gallery = study_jobs.gallery_job(config, segments[0], record)
            shared.give_donors(gallery, shared.real_artifacts, [record])
            plan.add("gallery", [running(gallery, shared.plugin_artifacts)])
        if shared.model and "recognition" in config.studies:
            changes = study_jobs.true_changes_job(config, shared.model, shared.heart_model)
            plan.add("recognition_study", [changes])

        noise_kind = "real" if noise_records else "synthetic"
        facts = {
            "source": self._cohort.source,
            "ecg_noise": noise_kind if shared.noise_jobs else "none",
            "conditions": shared.conditions(config),
            "notes": notes,
        }
        jobs, used = (
            list(plan.jobs.values()),
            [*records, *noise_records.values(), *donors, *declared_files(*self._cohort.plugins)],
        )
        hours = sum(segment["duration_s"] for segment in segments) / 3600
        plan.add("all", final_jobs(config, jobs, used, facts, plan.for_sweeps_alone(), hours))

    def _add_selection(self, records: list[Record], shards: list[Shard], donors: Job | None) -> Job:
        config = self._config
        scans = [
            each.on_records("scan", each.records, {}, self._cohort.hours(each.records)) for each in shards
        ]
        params: Row = {"select": asdict(config.select), "unread": unread(records)}
        params["known"] = known_people((each.name, each.patient) for each in records)
        if parts := [part for each in records if (part := part_of(each.name))]:
            params["parts"] = parts
        if others := {
            label: asdict(each.select)
            for label, each in self._variants.items()
            if each.select != config.select
        }:
            params["variants"] = others
        inputs = {"scans": scans} | ({"donors": [donors]} if donors else {})
        select = Job("select", "segments", params, inputs, hours=sum(scan.hours for scan in scans))
        self._plan.add("selection", [select])
        return select

    def _add_shared(self, records: list[Record], segments: list[Row], noises: dict[str, Job]) -> Shared:
        """The models, stored or trained, with all else that every shard draws on."""
        config, cohort, plan = self._config, self._cohort, self._plan
        plan.targets |= {"recogniser": [], "heartbeat_study": []}
        model, heart_model = None, cohort.stored_heart_model
        if any(METHODS[name].needs_evidence for name in config.methods):
            is_trained = config.recognition.retrain
            model = study_jobs.train_job(config, records, segments) if is_trained else cohort.stored_model
            plan.add("recogniser", [model])
        if config.heartbeats.retrain:
            heart_model = heart_jobs.train_heart_job(config, records, list(noises.values()))
            plan.add("heartbeat_study", [heart_model])
        return Shared(
            noises, model, self._variants, cohort.source == "simulate", heart_model, *cohort.plugins
        )

    def _noise_jobs(self, records: dict[str, Record], notes: list[str]) -> dict[str, Job]:
        if self._cohort.source == "records" and self._cohort.noise_names and not records:
            notes.append(
                "The ECG noise study is left out: set ecg_noise.records to a folder with bw, em and ma."
            )
            return {}
        jobs = {}
        for name in self._cohort.noise_names:
            if (record := records.get(name)) and not record.path:
                notes.append(f"The ECG noise {name} is left out: {record.reason}.")
            else:
                jobs[name] = study_jobs.noise_job(self._config, name, record)
        return jobs

    def _shards_of_records(self, records: list[Record]) -> list[Shard]:
        by_patient = defaultdict(list)
        for record in records:
            by_patient[record.patient].append(record)
        hours = {patient: self._cohort.hours(own) for patient, own in by_patient.items()}
        return [
            Shard(
                name,
                self._config,
                sorted((r for each in own for r in by_patient[each]), key=attrgetter("name")),
            )
            for name, own in group_patients(hours, "scan", self._config).items()
        ]

    def _shards_of_segments(self, records: list[Record], segments: list[Row]) -> list[Shard]:
        """Few of the hours are clean, so these are grouped anew."""
        hours: dict[str, float] = defaultdict(float)
        for segment in segments:
            hours[segment["patient"]] += segment["duration_s"] / 3600
        groups = group_patients(hours, "measure", self._config)
        shards = [Shard(name, self._config, records) for name in groups]
        home = {patient: shard for shard in shards for patient in groups[shard.name]}
        for segment in segments:
            home[segment["patient"]].segments.append(segment)
        return shards

    def _add_other_conditions(self, records: list[Record], manifest: Row, shared: Shared) -> None:
        """The variants that measure anew. A job that their settings do not change has its usual key."""
        labels = {measured_by(each): label for label, each in shared.variants.items()}
        labels.pop(measured_by(self._config), None)
        for (seed, select, measure), label in labels.items():
            config = replace(self._config, seed=seed, select=select, measure=measure)
            segments = manifest.get("variants", {}).get(label, manifest["segments"])
            for shard in self._shards_of_segments(records, segments):
                self._plan.add("stress_test", StressJobs(replace(shard, config=config), shared).sweeps())

    def _add_stress_test(self, shard: Shard, shared: Shared) -> None:
        stress = StressJobs(shard, shared)
        jobs = [stress.references(self._config), *stress.scores(), *stress.readings(), *stress.yardsticks()]
        self._plan.add("stress_test", jobs)
        if shared.model and "recognition" in self._config.studies:
            self._plan.add("recognition_study", study_jobs.recognition_jobs(shard, stress, shared))
        if "morphogram" in self._config.studies:
            self._plan.add("morphogram_study", study_jobs.morphogram_jobs(shard, []))

    def _add_record_studies(self, shard: Shard, shared: Shared, readable: list[Record]) -> None:
        """Those that read whole records, clean or not."""
        studies, plan, hours = self._config.studies, self._plan, self._cohort.hours
        # A record that has no table of alarms may describe one in its header.
        alarmed = [each for each in readable if each.labels.get("alarms", True)]
        if "alarms" in studies and alarmed:
            plan.add("alarm_study", [study_jobs.alarms_job(shard, alarmed, shared.heart_model)])
        if "heartbeats" in studies and (annotated := heart_jobs.annotated(readable)):
            models = shared.models | {"model": [shared.model or self._cohort.stored_model]}
            job = heart_jobs.reference_beats_job(shard, annotated, hours(annotated), models)
            plan.add("heartbeat_study", [job])
        if "abnormality" in studies and readable:
            plan.add("abnormality_study", [study_jobs.abnormality_job(shard, readable, hours(readable))])
        if "morphogram" in studies:
            plan.add("morphogram_study", study_jobs.morphogram_jobs(shard, readable))
