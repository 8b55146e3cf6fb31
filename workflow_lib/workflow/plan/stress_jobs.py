"""The jobs of the stress test on one shard: inject, measure, estimate and score."""

from dataclasses import asdict, dataclass, field
from functools import cached_property

from workflow_lib.config.model import Config
from workflow_lib.config.plugins import declared
from workflow_lib.core.files import digest
from workflow_lib.core.rows import Row
from workflow_lib.methods.registry import METHODS, method_modules
from workflow_lib.papers.corrupt.registry import ARTIFACT_MODULES
from workflow_lib.papers.corrupt.settings import ECG_NOISES
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.studies.protocol import SelectSettings, parts_of
from workflow_lib.workflow.plan.cohort import Record
from workflow_lib.workflow.plan.donor_jobs import real_artifacts
from workflow_lib.workflow.plan.job import Job
from workflow_lib.workflow.plan.plugins import Plugin, running
from workflow_lib.workflow.plan.shard import Shard
from workflow_lib.workflow.plan.split import listed_fold

EVIDENCE_MODULE = "workflow_lib.workflow.engine.for_steps.evidence"
_PAPER_SECTIONS = METHODS["FUSE"].sections
READINGS_S = 600  # of each segment, since the inferred quality index needs a spectrum for every second
_BY_QUALITY = ("FE", "KF", "KF_NOSQI")
_CORRUPTING_PARAMS = ("noise", "levels", "duty", "seed", "block_s", "measure")
_CORRUPTING_INPUTS = ("episodes", "samples", "noise", "amplitudes")


@dataclass(frozen=True)
class Shared:
    """What every shard's stress test draws on."""

    noise_jobs: dict[str, Job]
    model: Job | None
    variants: dict[str, Config]
    simulated: bool
    heart_model: Job | None = None
    plugin_methods: dict[str, Plugin] = field(default_factory=dict)
    plugin_artifacts: dict[str, Plugin] = field(default_factory=dict)
    """The methods and the artifacts that are functions."""
    donors: Job | None = None
    own_donors: dict[str, list[str]] = field(default_factory=dict)
    """For a person who is a donor of real artifacts, under which names."""

    @property
    def real_artifacts(self) -> list[str]:
        """Those that have donors."""
        return list(self.donors.params["stretches"]) if self.donors else []

    def conditions(self, config: Config) -> dict[str, tuple[int, ...]]:
        """As the function, without a real artifact that has no donor."""
        lacking = set(real_artifacts(config)) - set(self.real_artifacts)
        return {
            name: own
            for name, own in conditions(config, list(self.noise_jobs)).items()
            if name not in lacking
        }

    def donors_for(self, record: Record, kind: str) -> tuple[int, set[str]]:
        """A fold, and those of its donors who are not the record's own person.

        It is the record's own fold, unless that has none: the recogniser that lacks a fold has learnt from
        neither its records nor its donors.
        """
        assert self.donors
        names = {each["record"] for each in self.donors.params["stretches"][kind]}
        names -= set(self.own_donors.get(record.patient, ()))
        of_fold = {name for name in names if listed_fold(name, name) == record.fold}
        return (record.fold, of_fold) if of_fold else (1 - record.fold, names)

    def give_donors(self, job: Job, kinds: list[str], records: list[Record]) -> Job:
        """The job, which lays these real artifacts on its segments of these records."""
        if self.donors and kinds:
            by_name = {each.name: each for each in records}
            donors = {
                each["segment_id"]: {
                    kind: sorted(self.donors_for(by_name[each["record"]], kind)[1]) for kind in kinds
                }
                for each in job.params["segments"]
            }
            job.params = job.params | {"real": kinds, "donors": donors}
            job.inputs = job.inputs | {"donors": [self.donors]}
        return job

    @property
    def models(self) -> dict[str, list[Job]]:
        """By the role in which a step reads each."""
        return {role: [job] for role, job in (("model", self.model), ("heart", self.heart_model)) if job}


def conditions(config: Config, noises: list[str]) -> dict[str, tuple[int, ...]]:
    """The levels of each noise, given the ECG noise records that are at hand."""
    levels: dict[str, tuple[int, ...]] = {}
    if "artifacts" in config.studies:
        levels |= dict.fromkeys(
            [*config.inject.artifacts, *sorted(config.plugins.artifacts)], config.inject.duty_percent
        )
    for name in (*config.ecg_noise.noises, *config.ecg_noise.both):
        if parts_of(name)[0] in noises:
            levels[name] = config.ecg_noise.snr_db
    return {name: own for name, own in levels.items() if own}


def measured_by(config: Config) -> tuple[int, SelectSettings, MeasureSettings]:
    """Variants of a sweep share their measurements if they share these."""
    return config.seed, config.select, config.measure


def _sections(config: Config, names: tuple[str, ...]) -> Row:
    return {name: asdict(getattr(config, name)) for name in names}


def without(settings: Row, section: str, key: str) -> Row:
    """For a job that a setting cannot change."""
    return settings | {section: {name: value for name, value in settings[section].items() if name != key}}


def artifact_modules(*names: str | None) -> list[str]:
    """Of those that are the papers'."""
    return [ARTIFACT_MODULES[name] for name in names if name in ARTIFACT_MODULES]


class StressJobs:
    def __init__(self, shard: Shard, shared: Shared) -> None:
        self._shard, self._shared, self._config = shard, shared, shard.config
        self._block = {"block_s": self._config.inject.block_s}
        self.conditions = shared.conditions(self._config)
        self.clean = self._measure("clean", (0,), {})
        self.measures = {noise: self._corrupted(noise, levels) for noise, levels in self.conditions.items()}
        self._estimates: dict[str, Job] = {}
        self._references: dict[str, Job] = {}

    def inject(self, artifact: str, duties: tuple[int, ...], suffix: str) -> Job:
        params: Row = {"noise": artifact, "levels": duties, "seed": self._config.seed}
        if artifact in ARTIFACT_MODULES:
            params["artifacts"] = {artifact: asdict(getattr(self._config.artifacts, artifact))}
        elif artifact in self._shared.real_artifacts:
            params |= {"artifacts": {}, "real": [artifact]}
        else:
            params |= {"artifacts": {}, "episode_s": self._config.plugins.episode_s}
        return self._shard.on_segments(
            "inject", suffix, params | self._block, modules=artifact_modules(artifact)
        )

    @cached_property
    def _amplitudes(self) -> Job:
        return self._shard.on_waveforms("amplitude", "", {"df": asdict(self._config.measure.df)})

    def _samples(self, artifact: str, duties: tuple[int, ...], episodes: list[Job]) -> Job:
        """Of an artifact that a plan alone does not determine."""
        plugin, params = self._shared.plugin_artifacts.get(artifact), {"noise": artifact, "levels": duties}
        rule = "plugin_artifact" if plugin else "real_artifact"
        job = self._shard.on_waveforms(rule, artifact, params, inputs={"episodes": episodes})
        return (
            running(job, {artifact: plugin})
            if plugin
            else self._shared.give_donors(job, [artifact], self._shard.records)
        )

    def _corrupted(self, noise: str, levels: tuple[int, ...]) -> Job:
        ecg_noise, artifact = parts_of(noise)
        inputs: dict[str, list[Job]] = {"clean": [self.clean]}
        params: Row = {}
        if ecg_noise:
            inputs |= {"noise": [self._shared.noise_jobs[ecg_noise]], "amplitudes": [self._amplitudes]}
            params["seed"] = self._config.seed
        if ecg_noise and artifact:
            params["duty"] = self._config.ecg_noise.both_duty_percent
        if artifact:
            inputs["episodes"] = [self.inject(artifact, (params["duty"],) if ecg_noise else levels, noise)]
        if noise in self._shared.plugin_artifacts or noise in self._shared.real_artifacts:
            inputs["samples"] = [self._samples(noise, levels, inputs["episodes"])]
        job = self._measure(noise, levels, inputs, params)
        if noise in self._shared.real_artifacts:
            # The recogniser that users get has learnt from all donors, so even a new person needs a fold's.
            folds = {each.name: self._shared.donors_for(each, noise)[0] for each in self._shard.records}
            records = [
                each | {"fold": folds[each["name"]]} if each["fold"] is None else each
                for each in job.params["records"]
            ]
            job.params = job.params | {"records": records}
        return job

    def _measure(
        self, noise: str, levels: tuple[int, ...], inputs: dict[str, list[Job]], params: Row | None = None
    ) -> Job:
        params = (
            {"noise": noise, "levels": levels} | (params or {}) | self._block | self._shard.measure_params
        )
        modules = artifact_modules(parts_of(noise)[1])
        if self._shared.model:
            inputs, modules = inputs | self._shared.models, [*modules, EVIDENCE_MODULE]
            configs = (self._config, *self._shared.variants.values())
            params["without_pleth"] = any(each.robust.without == "pleth" for each in configs)
        return self._shard.on_waveforms("measure", noise, params, inputs=inputs, modules=modules)

    def _noises_for(self, method: str) -> list[str]:
        needs_ecg_noise = method in METHODS and METHODS[method].ecg_only
        return [noise for noise in self.conditions if parts_of(noise)[0] or not needs_ecg_noise]

    def _suffix(self, config: Config, sections: tuple[str, ...]) -> str:
        """Empty for the run's own settings, so that a variant that equals them shares their jobs."""
        own = _sections(config, sections)
        return "" if own == _sections(self._config, sections) else f"v{digest(own)[:8]}"

    def _estimate(self, method: str, config: Config) -> Job:
        sections, noises = METHODS[method].sections, self._noises_for(method)
        name = f"{method}-{self._suffix(config, sections)}".rstrip("-")
        if name not in self._estimates:
            params = {"method": method, "conditions": [(noise, self.conditions[noise]) for noise in noises]}
            self._estimates[name] = self._shard.on_segments(
                "estimate",
                name,
                params | self._block | _sections(config, sections),
                inputs={"clean": [self.clean], "measurements": [self.measures[noise] for noise in noises]},
                modules=method_modules(method),
            )
        return self._estimates[name]

    def _plugin_estimate(self, method: str, noise: str, config: Config) -> Job:
        """It corrupts the segments as `measure` does, from the same plans."""
        measure = self.measures[noise]
        params = {name: measure.params[name] for name in _CORRUPTING_PARAMS if name in measure.params}
        inputs = {role: measure.inputs[role] for role in _CORRUPTING_INPUTS if role in measure.inputs}
        options = declared(config.plugins.methods[method]).options
        is_swept = options != declared(self._config.plugins.methods[method]).options
        job = self._shard.on_waveforms(
            "plugin_method",
            f"{method}-{noise}-v{digest(options)[:8]}" if is_swept else f"{method}-{noise}",
            params | {"method": method},
            inputs=inputs,
            modules=artifact_modules(parts_of(noise)[1]),
        )
        return running(job, {method: self._shared.plugin_methods[method].with_options(options)})

    def references(self, config: Config) -> Job:
        name = self._suffix(config, _PAPER_SECTIONS)
        if name not in self._references:
            params = {"estimate": _sections(config, _PAPER_SECTIONS), "truth": self._shared.simulated}
            self._references[name] = self._shard.on_waveforms(
                "references",
                name,
                params,
                inputs={"clean": [self.clean]},
                modules=method_modules("FE", "KF", "FUSE"),
            )
        return self._references[name]

    def _score(self, method: str, config: Config, variant: str | None = None) -> Job:
        is_plugin = method in self._shared.plugin_methods
        noises = self._noises_for(method) if (is_plugin or method in _BY_QUALITY) and not variant else []
        if is_plugin:
            estimates = [self._plugin_estimate(method, noise, config) for noise in self.conditions]
            inputs = {"estimates": estimates, "measured": [self._estimate("FE", self._config)]}
        else:
            inputs = {"estimates": [self._estimate(method, config)]}
        inputs |= {
            "references": [self.references(config)],
            "measurements": [self.measures[noise] for noise in noises],
        }
        params: Row = {"method": method, **self._block}
        if variant:
            name = f"{method}-v{digest(variant)[:8]}"
            return self._shard.on_segments("sweep", name, params | {"variant": variant}, inputs=inputs)
        return self._scoring("score", method, params | {"by_quality": noises}, inputs)

    def readings(self) -> list[Job]:
        """It tries both values of the two settings, and so depends on neither."""
        config, noises = self._config, [noise for noise in self.conditions if noise in ECG_NOISES]
        if not noises:
            return []
        params = {
            "noises": noises,
            "level": min(config.ecg_noise.snr_db),
            "first_s": max(READINGS_S, 2 * config.inject.block_s),
            "seed": config.seed,
            "measure": without(asdict(config.measure), "ecg_sqi", "reading"),
            "estimate": without(_sections(config, _PAPER_SECTIONS), "kalman", "update"),
        }
        inputs = {
            "noise": [self._shared.noise_jobs[each] for each in noises],
            "amplitudes": [self._amplitudes],
        }
        return [
            self._shard.on_waveforms(
                "readings", "", params | self._block, inputs=inputs, modules=method_modules("KF", "FUSE")
            )
        ]

    @cached_property
    def _artifacts(self) -> dict[str, Job]:
        """The jobs of `measure` whose pressures are scored."""
        return {noise: job for noise, job in self.measures.items() if not parts_of(noise)[0]}

    def yardsticks(self) -> list[Job]:
        """One that has the name of a user's method leaves that name to it."""
        inputs = {
            "clean": [self.clean],
            "measurements": list(self._artifacts.values()),
            "references": [self.references(self._config)],
        }
        renamed = {
            name: f"{name} (yardstick)" for name in ("BLIND", "LIMITS") if name in self._shared.plugin_methods
        }
        params = {"noises": list(self._artifacts), "renamed": renamed} | self._block
        return [self._scoring("yardsticks", "", params, inputs)] if self._artifacts else []

    def _scoring(self, rule: str, name: str, params: Row, inputs: dict[str, list[Job]]) -> Job:
        """A job that also cuts out the waveform of its worst epoch, and so corrupts that segment again."""
        with_samples = {noise: job for noise, job in self._artifacts.items() if "samples" in job.inputs}
        params = params | {"artifacts": list(self._artifacts), "artifacts_with_samples": list(with_samples)}
        inputs = inputs | {
            "episodes": [job.inputs["episodes"][0] for job in self._artifacts.values()],
            "samples": [job.inputs["samples"][0] for job in with_samples.values()],
        }
        modules = artifact_modules(*self._artifacts)
        return self._shard.on_waveforms(
            rule, name, params | self._shard.measure_params, inputs=inputs, modules=modules
        )

    def scores(self) -> list[Job]:
        methods = filter(self._noises_for, (*self._config.methods, *self._shared.plugin_methods))
        return [*(self._score(method, self._config) for method in methods), *self.sweeps()]

    def sweeps(self) -> list[Job]:
        """Each variant with this shard's measurements, for the methods that the sweep concerns."""
        return [
            self._score(method, config, label)
            for label, config in self._shared.variants.items()
            if measured_by(config) == measured_by(self._config)
            for method in filter(self._noises_for, (*self._config.methods, *self._shared.plugin_methods))
            if self._is_swept(method)
        ]

    def _is_swept(self, method: str) -> bool:
        own = METHODS[method].sections if method in METHODS else (f"plugins.methods.{method}",)
        return any(
            f"{key}.".startswith(f"{each}.")
            for key in self._config.sweep
            for each in ("seed", "select", "measure", *own)
        )
