"""Our own YAML files. Users' settings are read by `config.yaml_text`."""

from pathlib import Path
from typing import Any

import yaml


def read_yaml(path: Path) -> Any:
    """With libyaml where it is built in, which is ten times as fast."""
    return yaml.load(path.read_text(encoding="utf-8"), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
