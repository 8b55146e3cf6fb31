"""What to download, and how."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

from annotated_types import Ge, Gt, Le

from workflow_lib.core.paths import user_cache

DatabaseName = Literal[
    "mimic3wdb",
    "mimic3wdb-matched",
    "mimic4wdb",
    "challenge-2015",
    "slpdb",
    "vitaldb",
    "cardiac-output",
    "validation",
]
OPEN_BUCKET = "https://physionet-open.s3.amazonaws.com"


@dataclass(frozen=True)
class ArchiveSettings:
    """Which patients of which database make the cohort."""

    database: DatabaseName = "mimic3wdb"
    """The PhysioNet database to take records from; `validation` is several (docs/cohorts.md)."""
    base_url: str = "https://physionet.org/files"
    """Where `<database>/<version>/` is: a URL or a local folder. If you set it, no other host is asked."""
    patients: Annotated[int, Gt(0)] | None = None
    """Take the first so many patients in the order of their names; null takes all. A list overrides it."""
    patient_list: tuple[str, ...] = ()
    """Take exactly these patients, such as 3000003, p000020, p16955095 or a103l."""
    patient_file: str | None = None
    """A text file of patients, one a line, taken together with `patient_list`."""
    qualifying_patients: Annotated[int, Gt(0)] | None = None
    """Take the first so many whose headers show a long stretch of ECG and ABP. It overrides `patients`."""
    adults_only: bool = False
    """Leave out newborns, since the limits of the quality indices are those of adults."""
    hours_per_record: Annotated[float, Gt(0)] | None = None
    """Fetch no further segments of a record once so many hours of ECG and ABP are chosen; null takes all."""


@dataclass(frozen=True)
class TransferSettings:
    """How files are fetched. None of this changes a result."""

    cache: str | None = None
    """The folder for downloads, shared between runs; null puts it in the user's cache folder."""
    connections: Annotated[int, Gt(0), Le(32)] = 4
    """The most connections open at once, over all jobs that share the cache."""
    timeout_s: Annotated[float, Gt(0), Le(86400)] = 60.0
    """How long a server may stay silent before the attempt counts as stalled."""
    retries: Annotated[int, Ge(0), Le(100)] = 30
    """How often a failed request is repeated. With `backoff_s`, 30 times outlast an outage of two hours."""
    backoff_s: Annotated[float, Ge(0), Le(3600)] = 2.0
    """The wait before the first repeat; it doubles each time, and a longer Retry-After prevails."""
    offline: bool = False
    """Make no request, and fail on anything that is not in the cache."""
    bucket_url: str | None = None
    """A copy to try before `archive.base_url`. Null is PhysioNet's open bucket, or none if you set that."""

    @property
    def cache_folder(self) -> Path:
        return Path(self.cache).expanduser().absolute() if self.cache else user_cache() / "downloads"
