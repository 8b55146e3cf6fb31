"""The setting `plugins`: methods and artifacts that are plain functions (docs/plugins.md)."""

import re
from dataclasses import dataclass, field

from workflow_lib.core.bounds import Positive
from workflow_lib.methods.registry import METHODS
from workflow_lib.papers.corrupt.settings import ARTIFACTS, ECG_NOISES

# The keys under these name code to run.
CODE_KEYS = ("plugins.methods", "plugins.artifacts")
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,29}")
_TAKEN = {
    "methods": (*METHODS, "MEDIAN", "ORACLE", "SH_NOSQI", "DF", "ABP", "ECG"),
    "artifacts": (*ARTIFACTS, *ECG_NOISES, "clean", "other", "all"),
}


def names_code(key: str) -> bool:
    return key.startswith(tuple(f"{each}." for each in CODE_KEYS))


@dataclass(frozen=True)
class PluginSettings:
    methods: dict[str, str] = field(default_factory=dict)
    """Your methods by name, each as FILE.py:function or module:function: {HAMPEL: mine.py:hampel}."""
    artifacts: dict[str, str] = field(default_factory=dict)
    """Your pressure artifacts, likewise: {drift: mine.py:drift}."""
    episode_s: tuple[Positive, Positive] = (5.0, 20.0)
    """Range of the length of an episode of such an artifact."""

    def __post_init__(self) -> None:
        if self.episode_s[0] > self.episode_s[1]:
            raise ValueError(f"episode_s must be (low, high), not {self.episode_s}")
        for kind, ours in _TAKEN.items():
            taken = {name.casefold() for name in ours}
            for name, place in getattr(self, kind).items():
                if not _NAME.fullmatch(name):
                    raise ValueError(f"a name is a letter and up to 29 letters, digits or _, not {name!r}")
                if name.casefold() in taken:
                    raise ValueError(f"the name {name} is taken among the {kind}; choose another")
                taken.add(name.casefold())
                source, _, function = place.rpartition(":")
                is_module = all(map(str.isidentifier, source.split(".")))
                if not (function.isidentifier() and (is_module or source.endswith(".py"))):
                    raise ValueError(f"{name} must be FILE.py:function or module:function, not {place!r}")
