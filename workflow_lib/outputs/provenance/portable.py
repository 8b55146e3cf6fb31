"""What someone on another machine needs to repeat a run."""

import json
import re
from pathlib import Path

import yaml
from duckdb import DuckDBPyConnection

from workflow_lib.config.load import PATH_KEYS, flatten
from workflow_lib.config.plugins import names_code, split_key
from workflow_lib.core.errors import RunError
from workflow_lib.core.files import sha256_of
from workflow_lib.core.libraries import canonical, pins
from workflow_lib.core.rows import Row
from workflow_lib.inputs.download.settings import OPEN_BUCKET, ArchiveSettings
from workflow_lib.outputs.provenance.plugin_files import plugin_files
from workflow_lib.outputs.provenance.results import Results
from workflow_lib.outputs.report.templating import render
from workflow_lib.outputs.store.database import rows_of
from workflow_lib.outputs.store.earlier import SETTINGS

# The user's own models travel in a crate, each named after its setting. These rules hold a copy.
MODELS = {"recognition.model": "model", "heartbeats.model": "heart_model"}


def carried_file(key: str) -> str | None:
    """Where a crate holds the file that a setting names, if it does."""
    return model_file(key) if key in MODELS else {"exclude": "tables/exclusions.csv"}.get(key)


def model_file(key: str) -> str:
    return f"models/{key}.json"


def plugins_of(config: str) -> dict[str, str]:
    """The functions that a run called, by their keys, without their author's folders."""
    flat = flatten(json.loads(config))
    return {split_key(key)[0]: str(flat[key]).rpartition("/")[2] for key in flat if _names_function(key)}


def _names_function(key: str) -> bool:
    return names_code(key) and split_key(key)[1] in ("", "function")


def _portable_files(flat: Row, key: str) -> list[str]:
    """A plugin's declared files by their paths from its folder, where a repetition looks for them."""
    folder = Path(flat[f"{split_key(key)[0]}.function"]).parent
    paths = map(Path, flat[key])
    return [str(each.relative_to(folder)) if each.is_relative_to(folder) else each.name for each in paths]


def portable_settings(config: str) -> tuple[Row, dict[str, str]]:
    """A run's settings without its author's paths and functions; and the paths that it needs, by key."""
    stored = flatten(json.loads(config))
    flat = {key: value for key, value in stored.items() if not _names_function(key)}
    flat |= {
        key: _portable_files(stored, key) for key in flat if names_code(key) and split_key(key)[1] == "files"
    }
    if (
        flat.get("download.bucket_url") == OPEN_BUCKET
        and flat["archive.base_url"] == ArchiveSettings.base_url
    ):
        del flat["archive.base_url"]  # to give it would rule out the bucket
    flat = {key: value for key, value in flat.items() if key.partition(".")[0] not in ("out", "download")}
    if flat.get("records") or flat.get("source") != "archive":
        flat = {
            key: value
            for key, value in flat.items()
            if key not in ("archive.base_url", "archive.patient_file")
        }
    paths = {key: flat[key] for key in PATH_KEYS if flat.get(key) and not re.match("https?://", flat[key])}
    return {key: value for key, value in flat.items() if key not in paths}, paths


def flag_for(key: str) -> str:
    return "--records FOLDER" if key == "records" else f"--set {key}=PATH"


def _plugin_files(config: str, database: DuckDBPyConnection) -> dict[str, bytes]:
    """Under plugins/NAME/, as the run had them. An installed package's code stays out."""
    flat = flatten(json.loads(config))
    sources = {split_key(key)[0]: str(flat[key]).rpartition(":")[0] for key in flat if _names_function(key)}
    declared = dict(
        database.execute("SELECT sha256, path FROM source_files WHERE record LIKE 'plugin %'").fetchall()
    )
    files = {}
    for rule, params in database.execute(
        "SELECT rule, params FROM jobs WHERE rule LIKE 'plugin_%'"
    ).fetchall():
        for each in plugin_files([json.loads(params)]):
            source = sources.get(f"plugins.{rule.removeprefix('plugin_')}s.{each['plugin']}", "")
            if each["sha256"] in declared or source.endswith(".py"):
                path = Path(declared.get(each["sha256"]) or Path(source).parent / each["file"])
                if not path.is_file() or sha256_of(path) != each["sha256"]:
                    raise RunError(f"{path} is not as the run had it, so a crate would misstate the plugin")
                # A helper from above the plugin's folder must stay inside the crate.
                files[f"plugins/{each['plugin']}/{each['file'].replace('../', 'above/')}"] = path.read_bytes()
    return files


def files_for_repeating(
    results: Results, database: DuckDBPyConnection, with_plugins: bool = False
) -> dict[str, bytes]:
    """By their names in a crate."""
    (run,) = rows_of(database, "SELECT * FROM run, run_summary")
    settings, paths = portable_settings(run["config"])
    files = {
        model_file(key): results.locate(f"{job}/model.json").read_bytes()
        for key in MODELS.keys() & paths
        for job in results.jobs(MODELS[key])
    }
    settings |= {key: model_file(key) for key in MODELS if model_file(key) in files}
    files |= _plugin_files(run["config"], database) if with_plugins else {}
    needed = pins()
    versions = {canonical(name): each for name, each in database.execute("FROM packages").fetchall()}
    flags = [flag_for(key) for key in paths if not carried_file(key)]
    plugins = plugins_of(run["config"])
    flags += [f"--set {key}=FILE.py:FUNCTION" for key in plugins]
    texts = {
        "README.md": render("crate.md", run=run, flags=flags, plugins=plugins, with_plugins=with_plugins),
        SETTINGS: yaml.safe_dump(settings, allow_unicode=True),
        "requirements.txt": "".join(
            f"{name}=={versions[name]}\n" for name in sorted(needed.keys() & versions)
        ),
    }
    return files | {name: text.encode() for name, text in texts.items()}
