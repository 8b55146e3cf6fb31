"""A tracker's state on disk: a NumPy archive of named arrays, one of which is a description in JSON."""

import json
import zipfile
from pathlib import Path

import numpy as np

from workflow_lib.core.errors import InputError
from workflow_lib.core.files import atomic
from workflow_lib.core.rows import Row

VERSION = 1
Groups = dict[str, dict[str, np.ndarray]]


def write_state(path: Path, description: Row, groups: Groups) -> None:
    """Channels' names may hold anything, so the archive numbers its arrays and the description names them."""
    names = [(group, name) for group, own in groups.items() for name in own]
    text = json.dumps(description | {"version": VERSION, "arrays": names})
    with atomic(path) as partial, partial.open("wb") as file:
        np.savez(file, *(groups[group][name] for group, name in names), description=np.array(text))


def read_state(path: Path) -> tuple[Row, Groups]:
    groups: Groups = {}
    try:
        with zipfile.ZipFile(path), np.load(path, allow_pickle=False) as archive:
            description = json.loads(archive["description"].item())
            if (version := description["version"]) == VERSION:
                for number, (group, name) in enumerate(description["arrays"]):
                    groups.setdefault(group, {})[name] = archive[f"arr_{number}"]
                return description, groups
    except Exception as error:  # a damaged archive raises all kinds
        raise InputError(
            f"{path}: not a saved tracker: {getattr(error, 'strerror', None) or error}"
        ) from error
    raise InputError(
        f"{path}: a tracker of format {version}, and this release reads {VERSION}; upgrade pulsefuse"
    )
