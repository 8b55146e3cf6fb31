"""What a program can rely on, as plain data. Run as a script, it describes the pulsefuse on the path."""

import inspect
import json
import re
from dataclasses import asdict
from importlib import import_module


def parameters(function):
    """Each as `name`, `name=` if it has a default, after a `*` if it cannot be given by position."""
    try:
        found = inspect.signature(getattr(function, "py_func", function)).parameters.values()
    except (TypeError, ValueError):
        return []
    return [
        "*" * (each.kind >= each.KEYWORD_ONLY)
        + each.name
        + "=" * (each.default is not each.empty or each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD))
        for each in found
    ]


def _names(module):
    """Public functions and classes with their parameters, and the classes' members as `Class.member`."""
    names = {}
    for name, value in vars(import_module(module)).items():
        if name.startswith("_") or not callable(value):
            continue
        names[name] = parameters(value)
        for member in vars(value) if inspect.isclass(value) else ():
            if not member.startswith("_"):
                names[f"{name}.{member}"] = parameters(getattr(value, member))
    return names


def commands():
    from workflow_lib.commands.cli import main

    return {
        name: [
            f"{flag} {choice}".strip()
            for option in command.params
            for flag in option.opts
            for choice in getattr(option.type, "choices", [""])
        ]
        for name, command in main.commands.items()
    }


def config_keys():
    from workflow_lib.config_load import flatten

    from workflow_lib.config import Config

    return sorted(flatten(asdict(Config())))


def rules():
    from workflow_lib.paths import WORKFLOW

    text = "\n".join(path.read_text() for path in (WORKFLOW / "Snakefile", *WORKFLOW.glob("rules/*.smk")))
    return sorted(re.findall(r"^(?:rule|checkpoint|use rule step as) (\w+)(?: with)?:", text, re.MULTILINE))


if __name__ == "__main__":
    described = {
        "modules": {"pulsefuse": _names("pulsefuse")},
        "commands": commands(),
        "config_keys": config_keys(),
        "rules": rules(),
    }
    print(json.dumps(described))
