"""How PhysioNet lays out each database, and which names are safe to follow."""

import re
from dataclasses import dataclass

_SAFE_NAME = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_.+-]{0,199}")


@dataclass(frozen=True)
class Database:
    """Patients are in `<folder>/<top>/<first group_chars of the name>/<name>/`.

    Without groups there are no patient folders: each record in `<top>/` is its own patient.
    """

    folder: str
    top: str = ""
    group_chars: int = 0
    numerics_suffix: str = ""
    adults_listing: str = ""
    """The file that lists the adults' folders, if there is one."""

    @property
    def listing(self) -> str:
        """The folder whose RECORDS file leads to every patient."""
        return "" if self.group_chars else self.top

    def patient_folder(self, patient: str) -> str:
        return f"{self.top}{patient[: self.group_chars]}/{patient}/" if self.group_chars else self.top


DATABASES = {
    "mimic3wdb": Database(
        "mimic3wdb/1.0", group_chars=2, numerics_suffix="n.hea", adults_listing="RECORDS-adults"
    ),
    "mimic3wdb-matched": Database("mimic3wdb-matched/1.0", group_chars=3, numerics_suffix="n.hea"),
    "mimic4wdb": Database("mimic4wdb/0.1.0", top="waves/", group_chars=4, numerics_suffix="n.csv.gz"),
    "challenge-2015": Database("challenge-2015/1.0.0", top="training/"),
    "challenge-2014": Database("challenge-2014/1.0.0"),
    **{
        name: Database(f"{name}/1.0.0")
        for name in ("nstdb", "mitdb", "vfdb", "cudb", "slpdb", "vitaldb", "cardiac-output")
    },
}
NOISE_RECORDS = ("bw", "em", "ma")


def is_safe_name(name: str) -> bool:
    """Whether `name` is a plain file name, in a URL and on any file system."""
    return _SAFE_NAME.fullmatch(name) is not None


def is_safe_path(path: str) -> bool:
    """Whether `path` stays below the folder it is joined to."""
    return all(map(is_safe_name, path.split("/")))
