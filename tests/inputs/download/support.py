"""Small archives and shorthand for the download tests."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from mirror import Mirror

from workflow_lib.inputs.download.fetch import fetch_patients
from workflow_lib.inputs.download.listing import list_patients
from workflow_lib.inputs.download.settings import ArchiveSettings, TransferSettings
from workflow_lib.inputs.records.settings import ReadSettings

PATIENT = "3000003"
FOLDER = f"mimic3wdb/1.0/30/{PATIENT}"
SIGNAL = f"{PATIENT}_0001.dat"


def waves(duration_s=60, names=("II", "ABP")):
    phase = np.sin(2 * np.pi * 1.2 * np.arange(duration_s * 125) / 125)
    return {name: 90 + 20 * phase if name in ("ABP", "ART", "PAP") else phase.copy() for name in names}


def file_names(record, suffix=""):
    return sorted(Path(file["path"]).name for file in record["files"] if file["path"].endswith(suffix))


@dataclass
class Site:
    """A running mirror, and a cache of its own."""

    mirror: Mirror
    cache: Path
    database: str = "mimic3wdb"

    @property
    def root(self):
        return self.mirror.root

    def archive(self, **changes):
        return replace(ArchiveSettings(database=self.database, base_url=self.mirror.url), **changes)

    def transfer(self, **changes):
        return replace(
            TransferSettings(cache=str(self.cache), timeout_s=20, retries=2, backoff_s=0), **changes
        )

    def list(self, **changes):
        return list_patients(self.archive(**changes), self.transfer())

    def fetch(
        self, patients=(PATIENT,), min_duration_s=30, need_abp=True, read=None, base_url=None, **changes
    ):
        archive = self.archive(base_url=base_url or self.mirror.url)
        transfer = self.transfer(**changes)
        return fetch_patients(patients, archive, transfer, min_duration_s, read or ReadSettings(), need_abp)
