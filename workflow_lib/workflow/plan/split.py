"""The records that the shipped models have learnt from, and their folds, by config/split.yaml."""

from functools import cache
from pathlib import PurePosixPath

import yaml

from workflow_lib.core.paths import CONFIG
from workflow_lib.core.rows import Row
from workflow_lib.studies.split import half_of

README, NEW = "README", "new"
_HALVES = ("tuning", "held_out")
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
    if folder == "challenge-2014/1.0.0/training":  # training.zip, as a user has unpacked it
        folder = "challenge-2014/1.0.0/set-p2"
    if not (collection := _COLLECTIONS.get(folder)):
        return None
    part = README if any(name in _listed(half, collection) for half in _HALVES) else NEW
    alike = split()["beats"]["one_patient"] if collection == "beats-hard" else []
    first = next((names[0] for names in alike if name in names), name)
    return {"record": record, "collection": folder, "part": part, "person": f"{folder}/{first}"}


@cache
def _folds() -> dict[str, int]:
    return {
        name: fold
        for fold, half in enumerate(_HALVES)
        for own in _COLLECTIONS.values()
        for name in _listed(half, own)
    }


def known_fold(record: str, patient: str) -> int | None:
    """None if no shipped model has learnt from it.

    In a folder of the user's, a record is known by its name.
    """
    if (found := part_of(record)) and found["part"] == NEW:
        return None
    return _folds().get(PurePosixPath(record).name, _folds().get(PurePosixPath(patient).name))


def fold_of(record: str, patient: str) -> int:
    known = known_fold(record, patient)
    return int(half_of(patient) == "held out") if known is None else known


def half_in_run(record: str, patient: str) -> str:
    """The fold, as the tables name it."""
    return _HALVES[fold_of(record, patient)].replace("_", " ")
