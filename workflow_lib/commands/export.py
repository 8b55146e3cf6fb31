"""pulsefuse export: corrupted segments, rebuilt from their sources and stored plans; or the estimates."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from workflow_lib.core.csv_export import append_csv
from workflow_lib.core.errors import InputError, RunError
from workflow_lib.core.files import atomic, digest
from workflow_lib.core.rows import Row
from workflow_lib.core.signals import EPOCH_S, FS_HZ
from workflow_lib.core.sources import VARIABLES
from workflow_lib.inputs.records.source import some_of
from workflow_lib.inputs.records.wfdb.write import write_wfdb
from workflow_lib.outputs.provenance import estimates
from workflow_lib.outputs.provenance.results import Results
from workflow_lib.outputs.provenance.trace import jobs_for_sweeps
from workflow_lib.outputs.store.database import open_database, rows_of
from workflow_lib.outputs.store.layout import DATABASE
from workflow_lib.outputs.store.series import SeriesFile
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.studies.scoring import noisy_epochs
from workflow_lib.studies.stress import Corruption, corrupt, live_lines_first, stressed_lines
from workflow_lib.workflow.engine.for_steps.corruptions import Corruptions
from workflow_lib.workflow.engine.for_steps.reading import Segment, open_source
from workflow_lib.workflow.engine.task import Task
from workflow_lib.workflow.steps.scan import SIMULATED

_TABLES = {
    "conditions.csv": ["file", "segment_id", "patient", "noise", "level", "abp", "ecg"],
    "episodes.csv": ["file", "start_s", "stop_s"],
    "references.csv": ["segment_id", "reference", "start_s", "stop_s", "scored", *VARIABLES],
}


class _Written(NamedTuple):
    header: Path
    condition: Row
    corruption: Corruption


def _refuse_another_file(path: Path, columns: Sequence[str]) -> None:
    """An earlier export, which begins with these columns, may be replaced."""
    if path.exists():
        with path.open("rb") as file:
            if not file.read(1000).startswith(",".join(columns).encode()):
                raise InputError(f"{path}: already exists; choose another folder")


def _among(out: Path, what: str, wanted: Sequence[str], known: Sequence[str]) -> None:
    for name in wanted:
        if name not in known:
            raise InputError(f"{out}: no {what} {name}; it has {some_of(known, 20) or 'none'}")


class _Run:
    """The segments of a finished run, and the jobs that corrupted them."""

    def __init__(self, results: Results) -> None:
        self._results, self._checked = results, set[str]()
        with open_database(results.out / DATABASE) as database:
            if not results.jobs("select"):
                raise InputError(f"{results.out}: holds tracked records, and no corrupted segments")
            self.segments = {
                row["segment_id"]: row for row in rows_of(database, "FROM segments ORDER BY ALL")
            }
            self._sources = rows_of(database, "FROM source_files WHERE sha256 IS NOT NULL")
            # The references of a sweep's variants have a suffix to their names.
            query = """SELECT record, coalesce(params->>'noise', rule), job
                FROM jobs JOIN job_records USING (job)
                WHERE (rule = 'measure' OR rule = 'references' AND NOT contains(name, '-'))
                    AND NOT list_contains(?::TEXT[], job) ORDER BY ALL"""
            jobs = database.execute(query, [sorted(jobs_for_sweeps(database))]).fetchall()
        self._jobs = {(record, name): job for record, name, job in jobs}
        self.noises = sorted({name for _, name, job in jobs if job.startswith("work/measure/")})

    def recipe(self, segment_id: str, noise: str) -> Row:
        return self._results.recipe(self._jobs[self.segments[segment_id]["record"], noise])

    def _check(self, folders: Sequence[str], record: str | None = None) -> None:
        files, inside = self._results.provenance["files"], tuple(f"{each}/" for each in folders)
        needed = {name: sha256 for name, sha256 in files.items() if name.startswith(inside)}
        needed |= {file["path"]: file["sha256"] for file in self._sources if file["record"] == record}
        for name in sorted(needed.keys() - self._checked):
            if fault := self._results.fault(name, needed[name]):
                raise RunError(
                    f"{name} is {fault}, so the segment would not be the one measured (moved? see --records)"
                )
            self._checked.add(name)

    def write(self, segment_id: str, noise: str, names: dict[float, str], folder: Path) -> Iterator[_Written]:
        """A record for each level that `names` has."""
        row, recipe = self.segments[segment_id], self._results.relocated(self.recipe(segment_id, noise))
        roles = ("episodes", "samples", "noise", "amplitudes")
        self._check([each for role in roles for each in recipe["inputs"].get(role, [])], row["record"])
        task = Task(self._results.home, folder, recipe)
        recording = open_source(task, row["record"])
        clean = Segment(segment_id, recording, row["start_s"], row["duration_s"]).read()
        clean = live_lines_first(clean, task.settings(MeasureSettings, "measure"))
        channels = {
            "abp": stressed_lines(clean)[0],
            "ecg": next((t.name for t in clean if t.kind == "ecg"), None),
        }
        corruptions = Corruptions(task).of(segment_id)
        for level, name in names.items():
            header, signals = folder / f"{name}.hea", folder / f"{name}.dat"
            if not (header.is_file() and b"Exported by pulsefuse" in header.read_bytes()):
                for path in filter(Path.exists, (header, signals)):
                    raise InputError(f"{path}: already exists; choose another folder")
            comments = [
                f"Exported by pulsefuse: {row['record']} from {row['start_s']} s, "
                f"with {noise} at level {level:g}",
                *(comment for comment in recording.comments if SIMULATED in comment),
            ]
            write_wfdb(folder, name, corrupt(clean, corruptions[level]), comments)
            condition = row | channels | {"file": name, "noise": noise, "level": level}
            yield _Written(header, condition, corruptions[level])

    def references(self, segment_id: str) -> Iterator[pd.DataFrame]:
        row = self.segments[segment_id]
        self._check([job := self._jobs[row["record"], "references"]])
        epochs = SeriesFile(self._results.home / job / "epochs.parquet")[segment_id]
        scored = noisy_epochs(row["duration_s"], self.recipe(segment_id, "clean")["params"]["block_s"])
        start_s = EPOCH_S * np.arange(len(scored))
        for reference in dict.fromkeys(name for name, _ in epochs):
            columns = (segment_id, reference, start_s, start_s + EPOCH_S, scored.astype(int))
            values = (epochs[reference, variable].astype(float).round(3) for variable in VARIABLES)
            yield pd.DataFrame(dict(zip(_TABLES["references.csv"], (*columns, *values), strict=True)))


def _records(
    run: _Run,
    out: Path,
    segments: Sequence[str],
    noises: Sequence[str],
    levels: Sequence[float],
    folder: Path,
) -> Iterator[_Written]:
    """Of each noise, those of `levels` that it has; all, if none is given."""
    _among(out, "segment", segments, list(run.segments))
    _among(out, "noise", noises, run.noises)
    own_levels = {noise: run.recipe(segments[0], noise)["params"]["levels"] for noise in noises}
    for level in levels:
        if not any(level in own for own in own_levels.values()):
            known = "; ".join(
                f"{noise} has the levels {', '.join(map(str, own))}" for noise, own in own_levels.items()
            )
            raise InputError(f"{out}: {known}, not {level:g}")
    stems: set[str] = set()
    for segment_id in segments:
        stem = re.sub(r"[^A-Za-z0-9_-]", "_", segment_id[-150:])
        stem += (
            f"_{digest(segment_id)[:8]}" if stem.casefold() in stems else ""
        )  # a/b and a_b must not share a file
        stems.add(stem.casefold())
        for noise, own in own_levels.items():
            chosen = [level for level in own if level in levels or not levels]
            names = {level: f"{stem}_{noise.replace('+', '_')}_{level:g}" for level in chosen}
            yield from run.write(segment_id, noise, names, folder) if names else ()


def export_segment(results: Results, segment_id: str, noise: str, level: float, folder: Path) -> Path:
    """Returns the header's path. The noise `clean` gives the segment as it was read."""
    (written,) = _records(_Run(results), results.out, [segment_id], [noise], [level], folder)
    return written.header


def export_set(
    results: Results, segments: Sequence[str], noises: Sequence[str], levels: Sequence[float], folder: Path
) -> int:
    """The records and their three tables. By default: all segments, and all noises but `clean`."""
    run = _Run(results)
    segments = list(dict.fromkeys(segments or run.segments))
    noises = noises or [noise for noise in run.noises if noise != "clean"]
    if not (segments and noises):
        raise InputError(f"{results.out}: the run has no corrupted segment")
    for name, columns in _TABLES.items():
        _refuse_another_file(folder / name, columns)
    conditions, episodes = [], []
    for _, condition, corruption in _records(run, results.out, segments, noises, levels, folder):
        conditions.append(condition)
        if corruption.artifact:
            plan = corruption.artifact[1]
            times_s = np.column_stack([plan.start, plan.start + plan.length]) / FS_HZ
            episodes += [(condition["file"], *each) for each in times_s.tolist()]
    tables = (conditions, episodes, pd.concat(each for key in segments for each in run.references(key)))
    for (name, columns), rows in zip(_TABLES.items(), tables, strict=True):
        with atomic(folder / name) as partial:
            append_csv(partial, pd.DataFrame(rows, columns=columns))
    return len(conditions)


def export_estimates(
    results: Results,
    segments: Sequence[str],
    noises: Sequence[str],
    levels: Sequence[float],
    methods: Sequence[str],
    folder: Path,
) -> Path:
    path = folder / "estimates.csv"
    _refuse_another_file(path, estimates.COLUMNS)
    with atomic(path) as partial:
        for table in estimates.estimate_tables(results, segments, noises, levels, methods):
            append_csv(partial, table)
    return path
