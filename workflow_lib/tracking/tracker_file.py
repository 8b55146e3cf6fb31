"""A tracker's state on disk: a NumPy archive of named arrays, one of which is a description in JSON."""

import json
import zipfile
from pathlib import Path

import numpy as np

from workflow_lib.core.carried_state import new_state
from workflow_lib.core.errors import InputError
from workflow_lib.core.files import atomic
from workflow_lib.core.rows import Row
from workflow_lib.robust.estimate import transducer
from workflow_lib.robust.lines import pulse_loss
from workflow_lib.robust.recognition import recognise

VERSION = 2
# Version 1's doubt of a moved transducer: where its state had the size and the end, and the end's origin.
_V1_OFFSET, _V1_EXPIRY, _V1_LOOKS_BACK_S = 4, 10, 65
Groups = dict[str, dict[str, np.ndarray]]


def write_state(path: Path, description: Row, groups: Groups) -> None:
    """Channels' names may hold anything, so the archive numbers its arrays and the description names them."""
    names = [(group, name) for group, own in groups.items() for name in own]
    text = json.dumps(description | {"version": VERSION, "arrays": names})
    with atomic(path) as partial, partial.open("wb") as file:
        np.savez(file, *(groups[group][name] for group, name in names), description=np.array(text))


def _from_version_1(name: str, state: np.ndarray) -> np.ndarray:
    """Three of the stages have other fields now. States that are new begin afresh."""
    if name.endswith("/recognition"):
        return state[: recognise.STATE.itemsize // state.itemsize]
    if name.endswith("/drain"):
        return np.pad(state, (0, pulse_loss.STATE.itemsize // state.itemsize - len(state)))
    if name.endswith("/transducer/step"):
        offset_mmhg, doubted_s = state[_V1_OFFSET], max(state[_V1_EXPIRY] - _V1_LOOKS_BACK_S, 0)
        return new_state(transducer.STATE, offset_mmhg=offset_mmhg, doubted_s=doubted_s).view(np.float64)
    return state


def read_state(path: Path) -> tuple[Row, Groups]:
    groups: Groups = {}
    try:
        with zipfile.ZipFile(path), np.load(path, allow_pickle=False) as archive:
            description = json.loads(archive["description"].item())
            if (version := description["version"]) in (1, VERSION):
                for number, (group, name) in enumerate(description["arrays"]):
                    array = archive[f"arr_{number}"]
                    is_outdated = version == 1 and group != "samples"
                    groups.setdefault(group, {})[name] = (
                        _from_version_1(name, array) if is_outdated else array
                    )
                return description, groups
    except Exception as error:  # a damaged archive raises all kinds
        raise InputError(
            f"{path}: not a saved tracker: {getattr(error, 'strerror', None) or error}"
        ) from error
    raise InputError(
        f"{path}: a tracker of format {version}, and this release reads up to {VERSION}; upgrade pulsefuse"
    )
