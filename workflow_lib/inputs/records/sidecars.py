"""The JSON files that describe a table or arrays: one of the same name, and those that BIDS inherits."""

import os
from pathlib import Path

from workflow_lib.inputs.records.registry import stem_of, suffix_of

_SELF_DESCRIBING = (".hea", ".edf", ".bdf", ".vital", ".acq")
_OUR_STEMS = ("track", "provenance")
# From a recording up to its dataset: datatype, session, subject and root.
_BIDS_LEVELS = 4


def sidecars_of(path: Path) -> list[Path]:
    """The nearest first."""
    stem = stem_of(path)
    if suffix_of(path) in _SELF_DESCRIBING or stem in _OUR_STEMS:
        return []
    found = [path.with_name(f"{stem}.json"), path.with_name(f"{path.name}.json")]
    folders = path.absolute().parents[:_BIDS_LEVELS] if stem.endswith("_physio") else ()
    roots = [each for each in folders if (each / "dataset_description.json").exists()]
    for folder in folders[: folders.index(roots[0]) + 1] if roots else ():
        inherited = (each for each in folder.glob("*physio.json") if _entities(each.stem) < _entities(stem))
        found += sorted(inherited, key=lambda each: (-len(each.name), each))
    return list(filter(os.path.isfile, found))


def _entities(stem: str) -> set[str]:
    return set(stem.split("_"))
