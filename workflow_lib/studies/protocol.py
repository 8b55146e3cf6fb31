"""Settings of the stress test: which data are clean, and what is done to them."""

from dataclasses import dataclass
from typing import Annotated

from annotated_types import Ge, Gt, Le, MultipleOf

from workflow_lib.core.bounds import Share
from workflow_lib.papers.corrupt.settings import ARTIFACTS, ECG_NOISES

# Our further artifacts, for `inject.artifacts`. Each module has a function of the artifact's name, which is
# called as a user's is (docs/plugins.md).
ARTIFACT_FUNCTIONS = {
    "offset": "workflow_lib.studies.offset_artifact",
    **dict.fromkeys(("zero_drift", "pump_ripple", "dropouts"), "workflow_lib.studies.unseen_artifacts"),
}
# Recorded ones (`real_artifacts`), and the range of an episode's length.
REAL_ARTIFACTS, REAL_EPISODE_S = ("real_handling", "real_motion"), (5.0, 40.0)

Duty = Annotated[int, Gt(0), Le(100)]


def check_names(key: str, names: tuple[str, ...], allowed: tuple[str, ...]) -> None:
    for name in names:
        if name not in allowed:
            raise ValueError(f"{key} cannot hold {name!r}; choose from {', '.join(allowed)}")


@dataclass(frozen=True)
class SelectSettings:
    min_psi: Share = 0.95
    """Every 10 s epoch of a segment has at least this ψ."""
    min_ecg_sqi: Share = 0.95
    """Every epoch has at least this ECG SQI on its best lead."""
    min_duration_s: Annotated[float, Ge(10), Le(86400)] = 3600.0
    """Shortest segment."""
    max_duration_s: Annotated[float, Ge(20), Le(172800)] = 21600.0
    """A longer run is cut into equal parts, to bound a job's memory. Never below twice the shortest."""


@dataclass(frozen=True)
class InjectSettings:
    block_s: Annotated[int, Gt(0), MultipleOf(10)] = 300
    """Length of the blocks that are clean and noisy in turn."""
    artifacts: tuple[str, ...] = ARTIFACTS
    """The pressure artifacts to inject: the papers' six, or further ones (docs/artifacts.md)."""
    duty_percent: tuple[Duty, ...] = (20, 40, 60, 80, 100)
    """Shares of a noisy block that the episodes fill."""
    donors: str | None = None
    """A folder holding the records of Challenge 2015 that real_handling and real_motion are cut from.

    Null means a download for an archive, and otherwise the folder `records`.
    """

    def __post_init__(self) -> None:
        check_names("artifacts", self.artifacts, (*ARTIFACTS, *ARTIFACT_FUNCTIONS, *REAL_ARTIFACTS))


@dataclass(frozen=True)
class EcgNoiseSettings:
    records: str | None = None
    """A folder holding nstdb's bw, em and ma.

    Null means synthetic noise for a simulated cohort, a download for an archive, and otherwise no study.
    """
    noises: tuple[str, ...] = ECG_NOISES
    """The ECG noises to add."""
    snr_db: tuple[Annotated[int, Ge(-60), Le(120)], ...] = (24, 18, 12, 6, 0, -6)
    """Signal-to-noise ratios, as WFDB's nst defines them."""
    both: tuple[str, ...] = ("em+high_freq",)
    """Conditions with both signals corrupted, each an ECG noise, a plus sign and an artifact."""
    both_duty_percent: Duty = 60
    """The artifact's duty in those conditions."""

    def __post_init__(self) -> None:
        check_names("noises", self.noises, ECG_NOISES)
        for noise, _, artifact in (name.partition("+") for name in self.both):
            check_names("both, before the plus sign,", (noise,), ECG_NOISES)
            check_names("both, after the plus sign,", (artifact,), ARTIFACTS)


def parts_of(noise: str) -> tuple[str | None, str | None]:
    """The ECG noise and the pressure artifact of a condition such as em, square or em+square."""
    parts = noise.split("+")
    has_artifact = parts[-1] not in ("clean", *ECG_NOISES)
    return (parts[0] if parts[0] in ECG_NOISES else None), (parts[-1] if has_artifact else None)


def corrupted_signal(noise: str) -> str:
    """The kind of signal whose quality and measured values go with a condition."""
    return "ecg" if parts_of(noise)[0] else "abp"
