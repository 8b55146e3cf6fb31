"""Which records the shipped models and rules have learnt from, by config/split.yaml."""

from functools import cache
from pathlib import PurePosixPath

import yaml

from workflow_lib.core.paths import CONFIG
from workflow_lib.core.rows import Row
from workflow_lib.studies.split import half_of

TRAINED, README, NEW = "trained on", "README", "new"
# PhysioNet's folders, and their names in the split.
_COLLECTIONS = {
    "challenge-2014/1.0.0/set-p": "beats-easy",
    "challenge-2014/1.0.0/set-p2": "beats-hard",
    "challenge-2015/1.0.0/training": "alarms",
    "cudb/1.0.0": "cudb",
    "mitdb/1.0.0": "mitdb",
    "vfdb/1.0.0": "vfdb",
}


@cache
def split() -> Row:
    return yaml.safe_load((CONFIG / "split.yaml").read_text(encoding="utf-8"))


def _listed(half: str, collection: str) -> list[str]:
    if collection == "alarms":
        return split()[half] + split()["alarms-lethal"][half]
    return (split()["beats"][half] | split()["rhythms"][half]).get(collection, [])


def part_of(record: str) -> Row | None:
    """A row of `record_parts`, for a record that is named by its path on PhysioNet."""
    folder, _, name = record.rpartition("/")
    if not (collection := _COLLECTIONS.get(folder)):
        return None
    lists = ((TRAINED, "tuning"), (README, "held_out"))
    part = next((part for part, half in lists if name in _listed(half, collection)), NEW)
    alike = split()["beats"]["one_patient"] if collection == "beats-hard" else []
    first = next((names[0] for names in alike if name in names), name)
    return {"record": record, "collection": folder, "part": part, "person": f"{folder}/{first}"}


def half_in_run(record: str, patient: str) -> str:
    """Of PhysioNet's records, those that nothing has learnt from are all held out."""
    if found := part_of(record):
        return "tuning" if found["part"] == TRAINED else "held out"
    return half_of(patient)


def half_of_annotated(record: str, patient: str) -> str:
    """In a folder of the user's, a record is known by its name alone."""
    for half in () if part_of(record) else ("tuning", "held out"):
        if any(
            PurePosixPath(record).name in names for names in split()["beats"][half.replace(" ", "_")].values()
        ):
            return half
    return half_in_run(record, patient)
