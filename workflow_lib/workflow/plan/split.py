"""The records that the shipped models have learnt from, and their folds, by config/split.yaml."""

from collections.abc import Iterable
from functools import cache
from pathlib import PurePosixPath

from workflow_lib.core.paths import CONFIG
from workflow_lib.core.rows import Row
from workflow_lib.core.shipped_yaml import read_yaml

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
    return read_yaml(CONFIG / "split.yaml")


@cache
def _folds(collection: str) -> dict[str, int]:
    """By the names of its records or patients."""

    def listed(half: str) -> list[str]:
        if collection == "alarms":
            return split()[half] + split()["alarms-lethal"][half]
        if collection == "others":
            return split()["others"][half]
        return (split()["beats"][half] | split()["rhythms"][half]).get(collection, [])

    return {name: fold for fold, half in enumerate(_HALVES) for name in listed(half)}


def part_of(record: str) -> Row | None:
    """Its collection and part, for a record that is named by its path on PhysioNet."""
    folder, _, name = record.rpartition("/")
    if folder == "challenge-2014/1.0.0/training":  # training.zip, as a user has unpacked it
        folder = "challenge-2014/1.0.0/set-p2"
    if folder not in _COLLECTIONS:
        return None
    part = README if name in _folds(_COLLECTIONS[folder]) else NEW
    return {"record": record, "collection": folder, "part": part}


def listed_fold(record: str, patient: str) -> int | None:
    """None if its name is not among the development records.

    Challenge 2014 and mitdb share some names. In a user's folder such a name counts as mitdb's, since the
    other is known by its calibration.
    """
    part = part_of(record)
    collections = [_COLLECTIONS[part["collection"]]] if part else ["mitdb", *_COLLECTIONS.values(), "others"]
    names = (PurePosixPath(record).name, PurePosixPath(patient).name)
    return next((_folds(each)[name] for name in names for each in collections if name in _folds(each)), None)


def known_people(records: Iterable[tuple[str, str]]) -> Row:
    """What `select` needs to know the development records' people among these records and their patients."""
    folds = {record: listed_fold(record, patient) for record, patient in records}
    return {
        "records": {record: fold for record, fold in folds.items() if fold is not None},
        "calibrations": {
            each: fold for fold, half in enumerate(_HALVES) for each in split()["calibrations"][half]
        },
    }
