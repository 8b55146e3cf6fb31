"""A corrupted segment, rebuilt from its source and its stored plan, as a WFDB record."""

import re
from pathlib import Path

from workflow_lib.core.errors import InputError, RunError
from workflow_lib.provenance.results import Results
from workflow_lib.provenance.trace import _for_sweeps
from workflow_lib.records.source import some_of
from workflow_lib.records.wfdb.write import write_wfdb
from workflow_lib.steps.corruptions import Corruptions
from workflow_lib.steps.reading import Segment, open_source
from workflow_lib.steps.scan import SIMULATED
from workflow_lib.steps.task import Task
from workflow_lib.store.database import open_database, rows_of
from workflow_lib.store.layout import DATABASE
from workflow_lib.studies.stress import corrupt


def export_segment(results: Results, segment_id: str, noise: str, level: float, folder: Path) -> Path:
    """Returns the header's path. The noise `clean` gives the segment as it was read."""
    with open_database(results.out / DATABASE) as database:
        if not results.jobs("select"):
            raise InputError(f"{results.out}: holds tracked records, and no corrupted segments")
        segments = {row["segment_id"]: row for row in rows_of(database, "FROM segments ORDER BY ALL")}
        if segment_id not in segments:
            raise InputError(f"{results.out}: no segment {segment_id}; it has {some_of(segments) or 'none'}")
        row = segments[segment_id]
        query = """SELECT params->>'noise', job FROM jobs JOIN job_records USING (job)
            WHERE rule = 'measure' AND record = ? AND NOT list_contains(?::TEXT[], job) ORDER BY ALL"""
        jobs = dict(database.execute(query, [row["record"], sorted(_for_sweeps(database))]).fetchall())
        sources = rows_of(
            database, "FROM source_files WHERE record = ? AND sha256 IS NOT NULL", [row["record"]]
        )
    if noise not in jobs:
        raise InputError(f"{results.out}: no noise {noise}; it has {', '.join(jobs)}")
    recipe = results.relocated(results.recipe(jobs[noise]))
    if level not in (levels := recipe["params"]["levels"]):
        raise InputError(
            f"{results.out}: {noise} has the levels {', '.join(map(str, levels))}, not {level:g}"
        )
    plans = tuple(
        f"{each}/" for role in ("episodes", "noise", "amplitudes") for each in recipe["inputs"].get(role, [])
    )
    needed = {name: sha256 for name, sha256 in results.provenance["files"].items() if name.startswith(plans)}
    for name, sha256 in (needed | {file["path"]: file["sha256"] for file in sources}).items():
        if fault := results.fault(name, sha256):
            raise RunError(
                f"{name} is {fault}, so the segment would not be the one measured (moved? see --records)"
            )

    name = re.sub(r"[^A-Za-z0-9_-]", "_", f"{segment_id[-150:]}_{noise}_{level:g}")
    header, signals = folder / f"{name}.hea", folder / f"{name}.dat"
    if not (header.is_file() and b"Exported by pulsefuse" in header.read_bytes()):
        for path in filter(Path.exists, (header, signals)):
            raise InputError(f"{path}: already exists; choose another folder")
    task = Task(results._home, folder, recipe)
    recording = open_source(task, row["record"])
    traces = Segment(segment_id, recording, row["start_s"], row["duration_s"]).read()
    comments = [
        f"Exported by pulsefuse: {row['record']} from {row['start_s']} s, with {noise} at level {level:g}",
        *(comment for comment in recording.comments if SIMULATED in comment),
    ]
    return write_wfdb(folder, name, corrupt(traces, Corruptions(task).of(segment_id)[level]), comments)[0]
