"""The fold of a record that config/split.yaml does not list: by a hash of its patient's name."""

import hashlib
from pathlib import PurePosixPath

HALVES = ("tuning", "held out")  # folds 0 and 1, as the tables name them


def half_of(patient: str) -> str:
    """By the name without its folders, so that it holds wherever `--records` points (config/split.yaml)."""
    name = PurePosixPath(patient).name.encode(errors="replace")
    return HALVES[hashlib.sha256(name).digest()[0] % 2]
