"""The methods by name. Each is a module with `estimate(measurements, settings) -> list[Estimate]`.

Modules are named, not imported, so that an edit to one reruns that method alone.
"""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any


@dataclass(frozen=True)
class Method:
    module: str
    sections: tuple[str, ...] = ()
    """The sections of `EstimateSettings` that it reads."""
    ecg_only: bool = False
    needs_evidence: bool = False
    """Whether it reads the series that artifact recognition adds to the measurements."""
    is_retrospective: bool = False
    """Whether it needs all later seconds, and so cannot carry a memory from piece to piece."""

    def load(self) -> Callable[..., Any]:
        return import_module(self.module).estimate


METHODS = {
    "FE": Method("workflow_lib.papers.estimate.fe", ("gate",)),
    "LT": Method("workflow_lib.papers.estimate.lt", ("gate",), ecg_only=True),
    "SH": Method("workflow_lib.papers.estimate.sh", ("gate",)),
    "SHM": Method("workflow_lib.papers.estimate.shm", ("gate",), ecg_only=True),
    "KF": Method("workflow_lib.papers.estimate.kf", ("gate", "kalman")),
    "KF_NOSQI": Method("workflow_lib.papers.estimate.kf_nosqi", ("gate", "kalman")),
    "FUSE": Method("workflow_lib.papers.estimate.fuse", ("gate", "kalman", "fusion")),
    "ROBUST": Method("workflow_lib.robust.estimate.robust", ("robust",), needs_evidence=True),
    "SMOOTH": Method(
        "workflow_lib.robust.estimate.smooth", ("robust",), needs_evidence=True, is_retrospective=True
    ),
}


def method_modules(*methods: str) -> list[str]:
    """For the key of a job that estimates by these methods."""
    return [METHODS[name].module for name in methods]
