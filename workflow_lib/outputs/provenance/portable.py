"""What someone on another machine needs to repeat a run."""

import json
import re

import yaml
from duckdb import DuckDBPyConnection

from workflow_lib.config.load import PATH_KEYS, flatten
from workflow_lib.config.plugins import names_code
from workflow_lib.core.libraries import canonical, pins
from workflow_lib.core.rows import Row
from workflow_lib.inputs.download.settings import OPEN_BUCKET, ArchiveSettings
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
    return {key: str(place).rpartition("/")[2] for key, place in flat.items() if names_code(key)}


def portable_settings(config: str) -> tuple[Row, dict[str, str]]:
    """A run's settings without its author's paths and plugins; and the paths that it needs, by key."""
    flat = {key: value for key, value in flatten(json.loads(config)).items() if not names_code(key)}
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


def files_for_repeating(results: Results, database: DuckDBPyConnection) -> dict[str, bytes]:
    """By their names in a crate."""
    (run,) = rows_of(database, "SELECT * FROM run, run_summary")
    settings, paths = portable_settings(run["config"])
    files = {
        model_file(key): results.locate(f"{job}/model.json").read_bytes()
        for key in MODELS.keys() & paths
        for job in results.jobs(MODELS[key])
    }
    settings |= {key: model_file(key) for key in MODELS if model_file(key) in files}
    needed = pins()
    versions = {canonical(name): each for name, each in database.execute("FROM packages").fetchall()}
    flags = [flag_for(key) for key in paths if not carried_file(key)]
    plugins = plugins_of(run["config"])
    flags += [f"--set {key}=FILE.py:FUNCTION" for key in plugins]
    texts = {
        "README.md": render("crate.md", run=run, flags=flags, plugins=plugins),
        SETTINGS: yaml.safe_dump(settings, allow_unicode=True),
        "requirements.txt": "".join(
            f"{name}=={versions[name]}\n" for name in sorted(needed.keys() & versions)
        ),
    }
    return files | {name: text.encode() for name, text in texts.items()}
