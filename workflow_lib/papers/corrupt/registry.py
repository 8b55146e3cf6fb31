"""Where each artifact lives.

The modules are named, not imported, so that editing one artifact leaves the others' code hashes alone.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any, Protocol, cast

from workflow_lib.core.errors import InputError

if TYPE_CHECKING:
    from numpy.random import Generator

    from workflow_lib.core.signals import Floats
    from workflow_lib.papers.corrupt.plan import Plan

ARTIFACT_MODULES = {
    "sat_max": "workflow_lib.papers.corrupt.models.sat_max",
    "sat_min": "workflow_lib.papers.corrupt.models.sat_min",
    "reduced_pp": "workflow_lib.papers.corrupt.models.reduced_pp",
    "square": "workflow_lib.papers.corrupt.models.square",
    "high_freq": "workflow_lib.papers.corrupt.models.high_freq",
    "impulse": "workflow_lib.papers.corrupt.models.impulse",
}


class ArtifactModel(Protocol):
    """The two functions of an artifact's module."""

    def draw(self, settings: Any, episodes: int, rng: "Generator") -> "dict[str, Floats]":
        """Every parameter of every episode."""

    def corrupt(self, clean: "Floats", plan: "Plan", out: "Floats") -> None:
        """Write the episodes into `out`, a copy of `clean`, leaving NaN where `clean` has it."""


def artifact_model(noise: str) -> ArtifactModel:
    if noise not in ARTIFACT_MODULES:
        raise InputError(f"unknown artifact {noise!r}; choose from {', '.join(ARTIFACT_MODULES)}")
    return cast(ArtifactModel, import_module(ARTIFACT_MODULES[noise]))
