"""The configuration of `track`."""

from collections.abc import Mapping
from typing import Any

from workflow_lib.config.load import load_config
from workflow_lib.config.model import Config
from workflow_lib.config.plugins import PluginSettings
from workflow_lib.core.errors import InputError

TRACK_METHODS = ("FE", "SH", "KF", "FUSE", "ROBUST", "SMOOTH")


def track_config(settings: Mapping[str, Any] | None = None, where: str = "settings") -> Config:
    if settings is None or isinstance(settings, Mapping):  # anything else is refused below
        settings = {"methods": list(TRACK_METHODS), **(settings or {})}
    config = load_config(None, settings, where)
    if (
        config.recognition.retrain
        or config.heartbeats.retrain
        or config.sweep
        or config.plugins != PluginSettings()
    ):
        raise InputError(
            f"{where}: recognition.retrain, heartbeats.retrain, plugins and sweep belong to `pulsefuse run`"
        )
    return config
