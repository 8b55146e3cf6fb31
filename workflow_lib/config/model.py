"""Every setting of a run. config/default.yaml and config/schema.json are made from this model."""

from dataclasses import dataclass, field, fields
from typing import Annotated, Literal

from annotated_types import Ge, Gt, Le

from workflow_lib.config.hypotension import HypotensionSettings
from workflow_lib.config.plugins import PluginSettings
from workflow_lib.config.report import ReportSettings
from workflow_lib.inputs.download.settings import ArchiveSettings, TransferSettings
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.simulate.settings import SimulateSettings
from workflow_lib.methods.alarms.settings import AlarmSettings
from workflow_lib.methods.registry import METHODS
from workflow_lib.papers.corrupt.settings import ARTIFACTS, ArtifactSettings
from workflow_lib.papers.estimate.settings import FusionSettings, GateSettings, KalmanSettings
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.robust.settings import EstimateSettings, RobustSettings
from workflow_lib.studies.protocol import EcgNoiseSettings, InjectSettings, SelectSettings, check_names
from workflow_lib.studies.settings import (
    AbnormalitySettings,
    CardiacOutputSettings,
    MorphogramSettings,
)

STUDIES = ("artifacts", "ecg_noise", "alarms", "abnormality", "morphogram", "recognition", "heartbeats")


@dataclass(frozen=True)
class RecognitionSettings:
    model: str | None = None
    """A model file for artifact recognition; null takes the one that comes with pulsefuse."""
    retrain: bool = False
    """Train a model from `seed` on simulated waves and the `training_folds`' clean segments, and use it."""
    effort: Annotated[float, Ge(0.001), Le(2)] = 1.0
    """Scales the examples and the updates of that training."""
    train_without: tuple[str, ...] = ()
    """Artifacts that the training never shows, to test how the model meets a new one."""
    probe_s: Annotated[int, Ge(0)] = 480
    """Seconds of each patient's first segment on which unseen faults and each component are tested."""

    def __post_init__(self) -> None:
        check_names("train_without", self.train_without, ARTIFACTS)
        if self.retrain and self.model:
            raise ValueError("choose either a model file or retrain")


@dataclass(frozen=True)
class HeartbeatSettings:
    model: str | None = None
    """A model file for finding heartbeats; null takes the one that comes with pulsefuse."""
    retrain: bool = False
    """Train a model from `seed` on invented waves and the `training_folds`' labelled records, and use it."""
    effort: Annotated[float, Ge(0.001), Le(2)] = 1.0
    """Scales the examples and the updates of that training."""
    annotators: tuple[str, ...] = ("atr", "ari", "ecg", "ref")
    """The suffixes of WFDB annotation files that hold reference beats; a record's first is used."""

    def __post_init__(self) -> None:
        if self.retrain and self.model:
            raise ValueError("choose either a model file or retrain")
        if odd := [name for name in self.annotators if not name.replace("_", "").isalnum()]:
            raise ValueError(f"annotators are suffixes without the dot, such as atr, not {odd[0]!r}")


@dataclass(frozen=True)
class Config:
    version: Annotated[int, Ge(1), Le(1)] = 1
    """The format of this file."""
    preset: Literal[
        "demo", "paper", "short", "blocks", "validation", "vitaldb", "cardiac-output", "sleep"
    ] = "demo"
    """The preset whose settings apply where this file is silent."""
    source: Literal["simulate", "archive"] = "simulate"
    """Where the records come from, unless `records` is given."""
    records: str | None = None
    """A folder of records, taken at any depth in place of `source`."""
    out: str = "results"
    """The results folder."""
    seed: Annotated[int, Ge(0), Le(2**53)] = 2009
    """Every random draw derives from it."""
    shards: Annotated[int, Ge(1), Le(1000)] = 2
    """The number of groups of patients that are processed apart, at least. It changes no result."""
    studies: tuple[str, ...] = STUDIES
    """The studies to run, as far as the records allow."""
    methods: tuple[str, ...] = tuple(METHODS)
    """The methods to compare."""
    sweep: dict[str, tuple[bool | float | str, ...]] = field(default_factory=dict)
    """Values to compare: {kalman.q: [0.01, 1]}.

    It takes seed, the keys of select, measure, gate, kalman, fusion and robust,
    and the options of a plugin's method.
    """
    simulate: SimulateSettings = SimulateSettings()
    """The simulated cohort."""
    archive: ArchiveSettings = ArchiveSettings()
    """The cohort taken from PhysioNet or a mirror of it."""
    download: TransferSettings = TransferSettings()
    """How files are fetched."""
    read: ReadSettings = ReadSettings()
    """How records are read."""
    measure: MeasureSettings = MeasureSettings()
    """Beat detection and signal quality."""
    select: SelectSettings = SelectSettings()
    """Which stretches count as clean."""
    inject: InjectSettings = InjectSettings()
    """The schedule of the stress test."""
    artifacts: ArtifactSettings = ArtifactSettings()
    """The ranges from which each episode of an artifact is drawn."""
    ecg_noise: EcgNoiseSettings = EcgNoiseSettings()
    """The ECG noise study."""
    gate: GateSettings = GateSettings()
    """The quality gate of SH, KF and FUSE."""
    kalman: KalmanSettings = KalmanSettings()
    """The Kalman filter of KF and FUSE."""
    fusion: FusionSettings = FusionSettings()
    """The fusion rule of FUSE."""
    robust: RobustSettings = RobustSettings()
    """ROBUST and SMOOTH."""
    recognition: RecognitionSettings = RecognitionSettings()
    """Artifact recognition."""
    alarms: AlarmSettings = AlarmSettings()
    """The false alarm study."""
    abnormality: AbnormalitySettings = AbnormalitySettings()
    """The study of the signal abnormality index."""
    cardiac_output: CardiacOutputSettings = CardiacOutputSettings()
    """Cardiac output against reference values."""
    morphogram: MorphogramSettings = MorphogramSettings()
    """The morphogram study."""
    report: ReportSettings = ReportSettings()
    """The report."""
    heartbeats: HeartbeatSettings = HeartbeatSettings()
    """The heartbeats that are found from all channels, and their study."""
    job_minutes: Annotated[float, Gt(0)] = 2.0
    """A group is halved while its longest job would take more than this. It changes no result."""
    workflow: Literal["studies", "tracking"] = "studies"
    """What is done with the records: the studies, or each one's vitals as by `pulsefuse track FOLDER`."""
    training_folds: tuple[Annotated[int, Ge(0), Le(1)], ...] = (0,)
    """The folds of patients, 0 and 1, that `recognition.retrain` and `heartbeats.retrain` learn from."""
    exclude: str | None = None
    """For `track`: a CSV file of stretches to leave out, or a folder of such files (docs/hypotension.md)."""
    hypotension: HypotensionSettings = HypotensionSettings()
    """The table `hypotension` of `pulsefuse track FOLDER`."""
    plugins: PluginSettings = field(default_factory=PluginSettings)
    """Your own methods and artifacts, for the stress test (docs/plugins.md)."""

    def __post_init__(self) -> None:
        check_names("studies", self.studies, STUDIES)
        check_names("methods", self.methods, tuple(METHODS))
        if self.workflow == "tracking" and not self.records:
            raise ValueError("the workflow `tracking` needs a folder of records")
        if not self.methods:
            raise ValueError("methods must name at least one method")

    @property
    def estimate(self) -> EstimateSettings:
        return EstimateSettings(**{each.name: getattr(self, each.name) for each in fields(EstimateSettings)})
