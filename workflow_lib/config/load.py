"""From a preset, a user's file and --set to a validated `Config`."""

import copy
import difflib
import logging
import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, fields, replace
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

from pydantic import ConfigDict, TypeAdapter, ValidationError, with_config

from workflow_lib.config.model import Config
from workflow_lib.config.plugins import CODE_KEYS, as_declared, is_option, names_code, split_key
from workflow_lib.config.yaml_text import LEFT_EMPTY, parse_yaml
from workflow_lib.core.errors import InputError
from workflow_lib.core.paths import CONFIG
from workflow_lib.core.text import read_text
from workflow_lib.inputs.download.settings import OPEN_BUCKET
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.robust.settings import EstimateSettings

PRESETS = ("demo", "paper", "short", "blocks", "validation", "vitaldb", "cardiac-output", "sleep")
MAX_VARIANTS = 200
PATH_KEYS = (
    "records",
    "out",
    "archive.base_url",
    "archive.patient_file",
    "download.cache",
    "ecg_noise.records",
    "inject.donors",
    "recognition.model",
    "heartbeats.model",
    "alarms.table",
    "cardiac_output.table",
    "morphogram.table",
    "exclude",
)
# Lists whose order and repeats mean nothing.
_SET_KEYS = (
    "studies",
    "methods",
    "inject.artifacts",
    "inject.duty_percent",
    "ecg_noise.noises",
    "ecg_noise.snr_db",
    "ecg_noise.both",
    "hypotension.thresholds_mmhg",
)
# These may be named without `measure.`.
_MEASURE_SECTIONS = {each.name for each in fields(MeasureSettings)}

Flat = dict[str, Any]


@cache
def adapter() -> TypeAdapter[Config]:
    return TypeAdapter(with_config(ConfigDict(extra="forbid", allow_inf_nan=False))(Config))


def flatten(tree: Mapping[str, Any], prefix: str = "") -> Flat:
    """Nested settings by their dotted keys."""
    flat = {}
    for name, value in tree.items():
        if isinstance(value, Mapping):
            flat.update(flatten(value, f"{prefix}{name}."))
        else:
            flat[f"{prefix}{name}"] = value
    return flat


@cache
def _defaults() -> Flat:
    return flatten(asdict(Config()))


def _as_text(value: Any) -> Any:
    """So that `true` is never taken for 1, and a patient's number is a name."""
    if isinstance(value, list | tuple):
        return [_as_text(each) for each in value]
    return value if value is None or value is LEFT_EMPTY or isinstance(value, Mapping) else str(value)


def _absolute(name: str, folder: Path | None) -> str:
    """Beside the file of settings if it is there, or else from the working directory."""
    path = Path(name).expanduser()
    return str((folder / path if folder and (folder / path).exists() else path).resolve())


def _of_plugin(key: str, value: Any, where: str, folder: Path | None) -> Flat:
    """A plain name is short for the plugin's `function`. Its `files` may also lie beside that function."""
    plugin, part = split_key(key)
    if part in ("", "function"):
        source, colon, function = str(value).rpartition(":")
        place = f"{_absolute(source, folder)}{colon}{function}" if source.endswith(".py") else value
        return {f"{plugin}.function": place}
    if part == "files" and isinstance(value, str | list):
        names = [each.strip() for each in value.split(",")] if isinstance(value, str) else value
        return {key: [found if Path(found := _absolute(name, folder)).exists() else name for name in names]}
    if not is_option(key):
        raise InputError(
            f"{where}: {key} cannot be set so. A plugin's name has letters, digits or _, "
            "and under it are function, a list of files and a mapping of options"
        )
    return {key: value}


def _checked(tree: Any, where: str, folder: Path | None = None) -> Flat:
    """One layer of settings, flat, with known keys only and with absolute paths."""
    if not isinstance(tree, Mapping):
        raise InputError(f"{where}: settings are `key: value` pairs, not {str(tree)[:60]!r}")
    flat: Flat = {}
    for key, value in flatten(tree).items():
        key = f"measure.{key}" if key.partition(".")[0] in _MEASURE_SECTIONS else key
        known = key.removeprefix("sweep.")
        value = _as_text(value)
        if key in ("sweep", *CODE_KEYS) or any(each.startswith(f"{key}.") for each in _defaults()):
            if value not in (None, LEFT_EMPTY):
                raise InputError(f"{where}: {key} is a section and cannot be {value!r}; set a key inside it")
            continue
        if names_code(key):
            flat |= _of_plugin(key, value, where, folder)
            continue
        if is_option(known):  # in a sweep
            flat[key] = [part.strip() for part in value.split(",")] if isinstance(value, str) else value
            continue
        if known not in _defaults():
            close = difflib.get_close_matches(
                known, [*_defaults(), *(f"{each}.NAME" for each in CODE_KEYS)], 1
            )
            raise InputError(f"{where}: unknown key {key}" + (f"; did you mean {close[0]}?" if close else ""))
        if isinstance(value, str) and (key != known or isinstance(_defaults()[key], tuple)):
            value = [part.strip() for part in value.split(",")]
        if key in ("archive.base_url", "download.bucket_url") and re.search(r"://([^/]*@|.*\?)", str(value)):
            # Refused before anything records it, and not repeated in the message.
            raise InputError(
                f"{where}: {key} must hold no user name, password or query; put a login in ~/.netrc"
            )
        if key in PATH_KEYS and isinstance(value, str) and "://" not in value:
            if not value.strip():
                raise InputError(f"{where}: {key} is empty")
            value = _absolute(value, None if key == "out" else folder)
        flat[key] = value
    return flat


def _read(path: Path) -> Flat:
    return _checked(parse_yaml(read_text(path), str(path)) or {}, str(path), path.parent)


def _path_of(key: str) -> list[str]:
    """The sections of a key, then its name. The name of a swept setting holds dots itself."""
    return key.split(".", 1) if key.startswith("sweep.") else key.split(".")


def _validate(flat: Flat, origins: Mapping[str, str]) -> Config:
    tree: dict[str, Any] = {}
    for key, value in copy.deepcopy(as_declared(flat)).items():
        *sections, name = _path_of(key)
        branch = tree
        for section in sections:
            branch = branch.setdefault(section, {})
        branch[name] = value
    try:
        return adapter().validate_python(tree)
    except ValidationError as error:
        problems = []
        for problem in error.errors():
            key = ".".join(part for part in problem["loc"] if isinstance(part, str))
            message = problem["msg"].removeprefix("Value error, ")
            if key in origins:
                problems.append(
                    f"{origins[key]}: {key} cannot be {flat[key]!r}: {message[0].lower()}{message[1:]}"
                )
            else:
                places = sorted({where for each, where in origins.items() if each.startswith(key)})
                problems.append(f"{', '.join(places)}: {key}{': ' if key else ''}{message}")
        raise InputError("\n".join(dict.fromkeys(problems))) from None


def parse_assignments(assignments: Iterable[str]) -> Flat:
    """KEY=VALUE pairs. A value is YAML if it begins as a list, a mapping or quoted text does."""
    flat: Flat = {}
    for assignment in assignments:
        key, equals, value = (part.strip() for part in assignment.partition("="))
        if not (key and equals):
            raise InputError(f"--set {assignment}: expected KEY=VALUE, such as kalman.q=0.2")
        if not value:
            flat[key] = LEFT_EMPTY
        elif value[0] in "[{'\"" or value == "null":
            flat[key] = parse_yaml(value, f"--set {key}")
        else:
            flat[key] = value
    return flat


def _merged(layers: list[tuple[str, Flat]]) -> Flat:
    """A value left empty must not lift a limit, as null does."""
    flat: Flat = {}
    for where, layer in layers:
        for key, value in layer.items():
            if value is LEFT_EMPTY:
                if key not in _defaults() or flat.get(key, _defaults()[key]) is not None:
                    raise InputError(
                        f"{where}: {key} is left empty; give it a value (null for none), or remove it"
                    )
                logging.getLogger(__name__).warning(
                    "Note: %s: %s is left empty, so it is not set.", where, key
                )
            flat[key] = None if value is LEFT_EMPTY else value
    return flat


def _with_plugins(flat: Flat) -> Flat:
    """A plugin runs once it is named, and null drops it. A method is compared with KF, so KF runs too."""
    dropped = {
        split_key(key)[0]
        for key in filter(names_code, flat)
        if split_key(key)[1] == "function" and flat[key] is None
    }
    flat = {
        key: value for key, value in flat.items() if split_key(key.removeprefix("sweep."))[0] not in dropped
    }
    for section, key in zip(CODE_KEYS, ("methods", "inject.artifacts"), strict=True):
        names = [each.split(".")[2] for each in flat if each.startswith(f"{section}.")]
        if names and isinstance(flat.get(key), list):
            flat[key] = [each for each in flat[key] if each not in names] + (
                ["KF"] if key == "methods" else []
            )
    return flat


def load_config(
    preset_or_file: str | Path | None = None, settings: Mapping[str, Any] | None = None, where: str = "--set"
) -> Config:
    """The defaults, then the preset, then the file, then `settings` (nested or with dotted keys)."""
    layers = [(where, _checked({} if settings is None else settings, where))]
    if preset_or_file in PRESETS:
        layers.insert(0, (str(preset_or_file), {"preset": preset_or_file}))
    elif preset_or_file is not None:
        if not Path(preset_or_file).is_file():
            raise InputError(f"{preset_or_file}: neither a preset ({', '.join(PRESETS)}) nor a file")
        layers.insert(0, (str(preset_or_file), _read(Path(preset_or_file))))
    preset = next((layer["preset"] for _, layer in reversed(layers) if "preset" in layer), "demo")
    if preset in PRESETS:
        layers.insert(0, (f"preset {preset}", _read(CONFIG / "presets" / f"{preset}.yaml")))
    flat = _with_plugins(_merged(layers))
    if flat.get("source") == "archive" and "archive.base_url" not in flat:
        flat["download.bucket_url"] = flat.get("download.bucket_url") or OPEN_BUCKET
    origins = {key: place for place, layer in layers for key in layer}
    config = _validate(flat, origins)
    typed = flatten(asdict(config))
    for key in _SET_KEYS:
        usual = _defaults()[key]
        ordered = [each for each in usual if each in typed[key]] + sorted(set(typed[key]) - set(usual))
        flat[key] = ordered
    config = _validate(flat, origins)
    variants(config)
    return config


def variants(config: Config) -> dict[str, Config]:
    """Every combination of the swept values, by a label such as `kalman.q=0.3`."""
    sections = [*(each.name for each in fields(EstimateSettings)), "measure", "select", "seed"]
    count = 1
    for key, values in config.sweep.items():
        count *= len(values)
        is_of_method = (
            is_option(key) and key.split(".")[1] == "methods" and key.split(".")[2] in config.plugins.methods
        )
        if key.partition(".")[0] not in sections and not is_of_method:
            raise InputError(
                f"sweep.{key}: a sweep takes seed, and the keys of {', '.join(sections[:-1])}, "
                "and the options of a method under plugins"
            )
        if not values or count > MAX_VARIANTS:
            raise InputError(f"sweep.{key}: a sweep has from 1 to {MAX_VARIANTS} combinations of values")
    base, keys = flatten(asdict(replace(config, sweep={}))), sorted(config.sweep)
    found = {}
    for values in product(*(config.sweep[key] for key in keys)) if keys else ():
        origins = {key: f"sweep.{key}" for key in keys}
        variant = _validate(base | dict(zip(keys, values, strict=True)), origins)
        typed = flatten(asdict(variant))
        found[", ".join(f"{key}={typed[key]}" for key in keys)] = variant
    return found
