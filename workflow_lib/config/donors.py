"""The catalogues of real artifacts and of odd but sound waves in config/, and where their records lie."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path

from workflow_lib.core.paths import CONFIG
from workflow_lib.core.rows import Row
from workflow_lib.core.shipped_yaml import read_yaml

DATABASE, FOLDER = "challenge-2015", "training/"


@cache
def catalogue() -> dict[str, list[Row]]:
    """The stretches of each kind."""
    return read_yaml(CONFIG / "real_artifacts.yaml")


@cache
def sound_waves() -> list[Row]:
    return read_yaml(CONFIG / "sound_waves.yaml")


def donors_of(kinds: Iterable[str]) -> list[str]:
    return sorted({stretch["record"] for kind in kinds for stretch in catalogue()[kind]})


def find_donors(folder: Path, kinds: Iterable[str]) -> dict[str, Path]:
    """The headers of those donors that the folder holds, at any depth."""
    wanted = donors_of(kinds)
    return {path.stem: path for path in sorted(folder.rglob("*.hea"), reverse=True) if path.stem in wanted}
