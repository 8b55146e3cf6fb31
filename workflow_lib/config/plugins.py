"""The setting `plugins`: methods and artifacts that are plain functions (docs/plugins.md)."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from workflow_lib.core.bounds import Positive
from workflow_lib.core.errors import InputError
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


def split_key(key: str) -> tuple[str, str]:
    """A plugin's own key, as `plugins.methods.MINE`, and what follows it, as `options.window`."""
    parts = key.split(".", 3)
    return ".".join(parts[:3]), "".join(parts[3:])


def is_option(key: str) -> bool:
    return names_code(key) and split_key(key)[1].startswith("options.")


def _typed(value: Any) -> Any:
    """Settings are read as text. An option that spells a number, true or false becomes one."""
    if isinstance(value, list | tuple):
        return [_typed(each) for each in value]
    if not isinstance(value, str):
        return value
    if value.lower() in ("true", "false"):
        return value.lower() == "true"
    is_number = re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d{1,2})?", value)
    return json.loads(value) if is_number else value


def as_declared(flat: Mapping[str, Any]) -> dict[str, Any]:
    """Flat settings in which a plugin is a plain FILE.py:function, unless it has files or options."""
    own: dict[str, dict[str, Any]] = {}
    for key in filter(names_code, flat):
        plugin, part = split_key(key)
        own.setdefault(plugin, {})[part or "function"] = flat[key]
    settings = {key: value for key, value in flat.items() if not names_code(key)}
    for plugin, parts in own.items():
        if "function" not in parts:
            raise InputError(f"{plugin}: it needs a function, as in {plugin}.function=FILE.py:function")
        if parts.keys() == {"function"}:
            settings[plugin] = parts["function"]
        else:
            for part, value in parts.items():
                settings[f"{plugin}.{part}"] = _typed(value) if part.startswith("options.") else value
    return settings


@dataclass(frozen=True)
class Declared:
    function: str
    """FILE.py:function or module:function."""
    files: tuple[str, ...] = ()
    """The files or folders that it reads, such as weights."""
    options: dict[str, Any] = field(default_factory=dict)
    """Keyword arguments for the function."""


def declared(plugin: str | Declared) -> Declared:
    return Declared(plugin) if isinstance(plugin, str) else plugin


@dataclass(frozen=True)
class PluginSettings:
    methods: dict[str, str | Declared] = field(default_factory=dict)
    """Your methods by name, each as FILE.py:function or module:function: {HAMPEL: mine.py:hampel}.

    With files and options: {MINE: {function: mine.py:fitted, files: [weights.json], options: {window: 11}}}.
    """
    artifacts: dict[str, str | Declared] = field(default_factory=dict)
    """Your pressure artifacts, likewise: {drift: mine.py:drift}."""
    episode_s: tuple[Positive, Positive] = (5.0, 20.0)
    """Range of the length of an episode of such an artifact."""

    def __post_init__(self) -> None:
        if self.episode_s[0] > self.episode_s[1]:
            raise ValueError(f"episode_s must be (low, high), not {self.episode_s}")
        for kind, ours in _TAKEN.items():
            taken = {name.casefold() for name in ours}
            for name, plugin in getattr(self, kind).items():
                place = declared(plugin).function
                if not _NAME.fullmatch(name):
                    raise ValueError(f"a name is a letter and up to 29 letters, digits or _, not {name!r}")
                if name.casefold() in taken:
                    raise ValueError(f"the name {name} is taken among the {kind}; choose another")
                taken.add(name.casefold())
                source, _, function = place.rpartition(":")
                is_module = all(map(str.isidentifier, source.split(".")))
                if not (function.isidentifier() and (is_module or source.endswith(".py"))):
                    raise ValueError(f"{name} must be FILE.py:function or module:function, not {place!r}")
