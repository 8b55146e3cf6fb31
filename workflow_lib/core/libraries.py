"""The versions of the libraries that can change a result."""

import re
from functools import cache
from importlib.metadata import PackageNotFoundError, version

from workflow_lib.core.paths import WORKFLOW

# A job depends on those of these that its code imports.
IMPORTED = {
    "numpy",
    "scipy",
    "numba",
    "pandas",
    "pyarrow",
    "wfdb",
    "soundfile",
    "duckdb",
    "matplotlib",
    "jinja2",
    "jax",
    "h5py",
    "openpyxl",
    "bioread",
}
_of_jobs: dict[str, str] = {}


def pins() -> dict[str, str]:
    """Every library that pulsefuse needs, with its version in the conda environment."""
    text = (WORKFLOW / "envs" / "conda.yaml").read_text(encoding="utf-8")
    return {canonical(name): pinned for name, pinned in re.findall(r"- (\S+)==(\S+)", text)}


def canonical(library: str) -> str:
    return re.sub(r"[-_.]+", "-", library).lower()


def plan_for_conda() -> None:
    """The jobs will not have this process's libraries, so their keys must name the pinned ones."""
    _of_jobs.update(pins())


def version_of(library: str) -> str:
    return _of_jobs.get(library) or _installed(library)


@cache
def _installed(library: str) -> str:
    try:
        return version(library)
    except PackageNotFoundError:
        return "not installed"
