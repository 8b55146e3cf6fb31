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
from workflow_lib.provenance._portable import files_for_repeating, portable_settings
from workflow_lib.provenance.crate_check import write_manifest
from workflow_lib.provenance.results import Results
from workflow_lib.provenance.verify import file_faults, recorded_files
from workflow_lib.store.database import open_database, rows_of
from workflow_lib.store.layout import DATABASE, PROVENANCE, RECEIPT, RECIPE, read_versioned

PROFILE = "https://w3id.org/ro/wfrun/process/0.5"
CRATE_VERSION = "1.1"  # on which the profile is built
TERMS = "https://w3id.org/ro/terms/workflow-run/context"


def _describe(crate: ROCrate, identifier: str, kind: str, /, **properties: Any) -> Any:
    known = {name: value for name, value in properties.items() if value}
    return crate.add(ContextEntity(crate, identifier, {"@type": kind, **known}))


def _file_properties(name: str, size_bytes: int, sha256: str) -> dict[str, str]:
    kind = mimetypes.guess_type(name)[0] or "application/octet-stream"
    return {"name": name, "encodingFormat": kind, "contentSize": str(size_bytes), "sha256": sha256}


def _build(results: Results, with_work: bool) -> ROCrate:
    out, provenance = results.out, results.provenance
    with open_database(out / DATABASE) as database:
        (run,) = rows_of(database, "SELECT * FROM run, run_summary")
        sources = rows_of(database, "FROM source_files WHERE sha256 IS NOT NULL")
        for_repeating = files_for_repeating(results, database)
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
        softwareVersion=run["pulsefuse_version"],
        identifier=run["git_commit"],
    )
    files = {}
    # Source records are described but never copied: their licence may forbid it.
    for index, source in enumerate(sources):
        properties = {"name": source["path"], "description": source["origin"], "sha256": source["sha256"]}
        files[source["path"]] = _describe(crate, f"#source-{index}", "File", **properties)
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
        receipt, params = read_versioned(results._home / job / RECEIPT), results.recipe(job)["params"]
        used = [f"{job}/{RECIPE}", *(file["path"] for file in receipt["inputs"])]
        read = [file for record in params.get("records", []) for file in by_record.get(record["name"], [])]
        ended = datetime.fromisoformat(receipt["started"]) + timedelta(seconds=receipt["wall_s"])
        plugins = [
            _describe(
                crate,
                f"#plugin-{quote(each['function'])}",
                "SoftwareSourceCode",
                name=each["function"],
                sha256=each.get("sha256"),
                version=each.get("version"),
            )
            for each in params.get("plugins", {}).values()
        ]
        action = {
            "name": job,
            "instrument": software,
            "startTime": receipt["started"],
            "endTime": ended.isoformat(timespec="seconds"),
            "object": [files[name] for name in used if name in files] + read + plugins,
            "result": [files[file["path"]] for file in receipt["outputs"] if file["path"] in files],
        }
        actions.append(_describe(crate, f"#{quote(job)}", "CreateAction", **action))
    settings = json.dumps(portable_settings(run["config"])[0])
    configuration = _describe(crate, "#config", "PropertyValue", name="configuration", value=settings)
    crate.root_dataset["mentions"] = [*actions, configuration]
    return crate


def write_crate(results: Results, target: Path, with_work: bool) -> None:
    """A folder, or a ZIP file if `target` is so named."""
    if target.exists() and not (target.is_dir() and not any(target.iterdir())):
        raise InputError(f"{target}: already exists; choose a new name")
    if fault := next(file_faults(results, sources=False), None):
        raise RunError(f"{results.out}: {fault}; a crate would misstate it. See `pulsefuse verify`")
    crate = _build(results, with_work)
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=PARTIAL_PREFIX) as scratch:
        partial = Path(scratch, "crate")
        crate.write(partial)
        write_manifest(partial)
        if target.suffix.lower() == ".zip":
            partial = Path(shutil.make_archive(str(partial), "zip", partial))
        partial.replace(target)
