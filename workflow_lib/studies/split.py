"""The two halves of the patients. ROBUST, SMOOTH and the recogniser are tuned and trained on one alone."""

import hashlib
from pathlib import PurePosixPath


def half_of(patient: str) -> str:
    """By the name without its folders, so that it holds wherever `--records` points (config/split.yaml)."""
    name = PurePosixPath(patient).name.encode(errors="replace")
    return "held out" if hashlib.sha256(name).digest()[0] % 2 else "tuning"
