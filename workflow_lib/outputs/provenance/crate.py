"""A finished run as an RO-Crate, after the Process Run Crate profile."""

import hashlib
import io
import json
import mimetypes
import re
import shutil
import tempfile
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any
from urllib.parse import quote

from rocrate.model import ContextEntity
from rocrate.rocrate import ROCrate

from workflow_lib.core.errors import InputError, RunError
from workflow_lib.core.files import PARTIAL_PREFIX, sha256_of
from workflow_lib.core.rows import Row
from workflow_lib.outputs.provenance.crate_check import write_manifest
from workflow_lib.outputs.provenance.plugin_files import files_of_plugin
from workflow_lib.outputs.provenance.portable import files_for_repeating, portable_settings
from workflow_lib.outputs.provenance.results import Results
from workflow_lib.outputs.provenance.verify import file_faults, recorded_files
from workflow_lib.outputs.store.database import open_database, rows_of
from workflow_lib.outputs.store.layout import (
    DATABASE,
    PROVENANCE,
    RECEIPT,
    RECIPE,
    name_of,
    read_versioned,
    rule_of,
)

PROFILE = "https://w3id.org/ro/wfrun/process/0.5"
CRATE_VERSION = "1.1"  # on which the profile is built
TERMS = "https://w3id.org/ro/terms/workflow-run/context"
# The project has no home page. The crate's own README says which version and commit to get.
_SOFTWARE_URL = "README.md"


def _describe(crate: ROCrate, identifier: str, kind: str, /, **properties: Any) -> Any:
    known = {name: value for name, value in properties.items() if value}
    return crate.add(ContextEntity(crate, identifier, {"@type": kind, **known}))


def _file_properties(name: str, size_bytes: int, sha256: str) -> dict[str, str]:
    kind = mimetypes.guess_type(name)[0] or "application/octet-stream"
    return {"name": name, "encodingFormat": kind, "contentSize": str(size_bytes), "sha256": sha256}


def _describe_source(crate: ROCrate, index: int, source: Row) -> Any:
    """A source record is described but never copied: its licence may forbid it."""
    is_local = Path(source["path"]).is_absolute()
    is_public = re.match("https?://", source["origin"] or "") and is_local
    return _describe(
        crate,
        f"#source-{index}",
        "File",
        name=Path(source["path"]).name if is_local else source["path"],
        description=f"A file of the record {source['record']}.",
        url=source["origin"] if is_public else None,
        sha256=source["sha256"],
    )


def _describe_plugin(crate: ROCrate, plugin: Row) -> Any:
    parts = [
        _describe(
            crate, f"#plugin-file-{sha256}-{quote(name)}", "SoftwareSourceCode", name=name, sha256=sha256
        )
        for name, sha256 in files_of_plugin(plugin).items()
    ]
    return _describe(
        crate,
        f"#plugin-{quote(plugin['function'])}",
        "SoftwareSourceCode",
        name=plugin["function"],
        sha256=plugin.get("sha256"),
        version=plugin.get("version"),
        hasPart=parts,
    )


def _build(results: Results, with_work: bool, agent: str | None, with_plugins: bool) -> ROCrate:
    out, provenance = results.out, results.provenance
    with open_database(out / DATABASE) as database:
        (run,) = rows_of(database, "SELECT * FROM run, run_summary")
        sources = rows_of(database, "FROM source_files WHERE sha256 IS NOT NULL")
        for_repeating = files_for_repeating(results, database, with_plugins)
        # Only the database has the files that a plugin loaded as it ran.
        called = rows_of(database, "SELECT job, params FROM jobs WHERE contains(params, '\"plugins\"')")
        plugins = {each["job"]: json.loads(each["params"]).get("plugins", {}) for each in called}
    crate = ROCrate(version=CRATE_VERSION)
    crate.metadata.extra_contexts.append(TERMS)
    crate.name = "A run of pulsefuse"
    crate.description = f"Blood pressure and heart rate estimation on {run['records']} {run['data']} records."
    crate.license = "Not stated: the terms of the source records apply."
    crate.root_dataset["conformsTo"] = _describe(
        crate, PROFILE, "CreativeWork", name="Process Run Crate", version="0.5"
    )
    software = _describe(
        crate,
        "#pulsefuse",
        "SoftwareApplication",
        name="pulsefuse",
        url=_SOFTWARE_URL,
        softwareVersion=run["pulsefuse_version"],
        identifier=run["git_commit"],
    )
    person = _describe(crate, "#agent", "Person", name=agent or "Not stated")
    files = {source["path"]: _describe_source(crate, index, source) for index, source in enumerate(sources)}
    for name, content in for_repeating.items():
        properties = _file_properties(name, len(content), hashlib.sha256(content).hexdigest())
        crate.add_file(io.BytesIO(content), name, properties=properties)
    for name, sha256 in (recorded_files(results, sources=False) | {PROVENANCE: None}).items():
        shows_waveforms = re.match(r"(work/track_report/[^/]+/)?pages/", name)
        if not shows_waveforms and (with_work or not name.startswith(("work/", "records/"))):
            path = results.locate(name)
            properties = _file_properties(name, path.stat().st_size, sha256 or sha256_of(path))
            files[name] = crate.add_file(path, name, properties=properties)
        elif name not in files:
            files[name] = _describe(crate, f"#{quote(name)}", "File", name=name, sha256=sha256)
    by_record: dict[str, list[Any]] = {}
    for source in sources:
        by_record.setdefault(source["record"], []).append(files[source["path"]])
    actions = []
    for job in (*provenance["jobs"], provenance["publisher"]):
        receipt, params = read_versioned(results.home / job / RECEIPT), results.recipe(job)["params"]
        used = [f"{job}/{RECIPE}", *(file["path"] for file in receipt["inputs"])]
        read = [file for record in params.get("records", []) for file in by_record.get(record["name"], [])]
        ended = datetime.fromisoformat(receipt["started"]) + timedelta(seconds=receipt["wall_s"])
        code = [_describe_plugin(crate, each) for each in plugins.get(job, {}).values()]
        action = {
            "name": job,
            "description": f"The step {rule_of(job)} of pulsefuse, for {name_of(job)}.",
            "agent": person,
            "instrument": software,
            "startTime": receipt["started"],
            "endTime": ended.isoformat(timespec="seconds"),
            "object": [files[name] for name in used if name in files] + read + code,
            "result": [files[file["path"]] for file in receipt["outputs"] if file["path"] in files],
        }
        actions.append(_describe(crate, f"#{quote(job)}", "CreateAction", **action))
    settings = json.dumps(portable_settings(run["config"])[0])
    configuration = _describe(crate, "#config", "PropertyValue", name="configuration", value=settings)
    crate.root_dataset["mentions"] = [*actions, configuration]
    return crate


def write_crate(
    results: Results, target: Path, with_work: bool, agent: str | None = None, with_plugins: bool = False
) -> None:
    """A folder, or a ZIP file if `target` is so named. `agent` is the name of whoever made the run."""
    if target.exists() and not (target.is_dir() and not any(target.iterdir())):
        raise InputError(f"{target}: already exists; choose a new name")
    if fault := next(file_faults(results, sources=False), None):
        raise RunError(f"{results.out}: {fault}; a crate would misstate it. See `pulsefuse verify`")
    crate = _build(results, with_work, agent, with_plugins)
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=PARTIAL_PREFIX) as scratch:
        partial = Path(scratch, "crate")
        crate.write(partial)
        write_manifest(partial)
        if target.suffix.lower() == ".zip":
            partial = Path(shutil.make_archive(str(partial), "zip", partial))
        partial.replace(target)
