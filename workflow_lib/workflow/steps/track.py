"""The tables of `pulsefuse track` for one record, or for files that continue one another.

Those are tracked as one, and each gets the rows of its own time. A bad file is listed with its reason.
"""

import logging
import math
import os
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import fields, replace
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from workflow_lib.config.model import Config, HeartbeatSettings, RecognitionSettings
from workflow_lib.core.errors import ExclusionError, InputError
from workflow_lib.core.files import atomic
from workflow_lib.core.rows import Row
from workflow_lib.core.text import as_text, some_of
from workflow_lib.core.unexpected import in_one_line
from workflow_lib.inputs.records.joined import JoinedRecording
from workflow_lib.inputs.records.recording import Recording, round_up
from workflow_lib.inputs.user_tables import exclusions
from workflow_lib.outputs.store.layout import log_of
from workflow_lib.outputs.store.tables import write_rows
from workflow_lib.robust.heart.beats import SEEN_PREFIX
from workflow_lib.tracking.line_states import TO_REVIEW
from workflow_lib.tracking.pieces import all_pieces
from workflow_lib.workflow.engine.batch import CRASH_VARIABLE
from workflow_lib.workflow.engine.for_steps.reading import open_source
from workflow_lib.workflow.engine.task import Task, settings_from
from workflow_lib.workflow.engine.undeclared import UndeclaredError
from workflow_lib.workflow.steps.scan import COLUMNS, SIMULATED

_TABLES = ("vitals", "heartbeats", "pulses", "line_states")
_RECORD_COLUMNS = COLUMNS | {"start": "str", "origin_s": "float", "review": "str"}


def _config(task: Task) -> Config:
    names = {each.name for each in fields(Config)} - {"records"}
    config = settings_from(Config, {name: value for name, value in task.params.items() if name in names})
    return replace(
        config,
        recognition=RecognitionSettings(model=str(task.input("model") / "model.json")),
        heartbeats=HeartbeatSettings(model=str(task.input("heart_model") / "model.json")),
    )


def _as_table(piece: pd.DataFrame, record: str) -> pa.Table:
    """Without the columns that are named after the record's channels."""
    columns = {
        name: pa.array(piece[name], from_pandas=True) for name in piece if not name.startswith(SEEN_PREFIX)
    }
    names = pa.DictionaryArray.from_arrays(pa.repeat(0, len(piece)), [as_text(record)])
    return pa.table({"record": names, **columns})


class _File(NamedTuple):
    row: Row
    """Its row of the table `records`."""
    start_s: float
    """After the start of the job's first file."""

    def exclusions(self, rows: list[Row]) -> list[Row]:
        """Its own, timed from the first file's start."""
        length_s = self.row["length_s"]
        return [
            row
            | {
                "start_s": self.start_s + row["start_s"],
                "stop_s": self.start_s + min(row["stop_s"], length_s),
            }
            for row in rows
            if row["record"] == self.row["record"]
        ]

    def part_of(self, piece: pd.DataFrame, table: str) -> pd.DataFrame:
        """Its own rows, timed from its own start. Whole seconds stay whole."""
        first_s, duration_s = math.floor(self.start_s), self.row["duration_s"]
        if table == "line_states":
            bounds_s = (piece[["start_s", "stop_s"]] - first_s).clip(0, duration_s)
            return piece.assign(**bounds_s)[bounds_s["start_s"] < bounds_s["stop_s"]]
        start_s, length_s = (
            (first_s, duration_s) if table == "vitals" else (self.start_s, self.row["length_s"])
        )
        own = piece[piece["time_s"].between(start_s, start_s + length_s, inclusive="left")]
        return own.assign(time_s=(own["time_s"] - start_s).round(4))


def _opened(task: Task, files: dict[str, _File]) -> Recording:
    def open_file(name: str) -> Recording:
        recording, (row, start_s) = open_source(task, name), files[name]
        length_s = recording.source.duration_s
        row |= {
            "length_s": length_s,
            "duration_s": round_up(start_s + length_s) - math.floor(start_s),
            "start": recording.start and recording.start.texts([0])[0],
            "origin_s": recording.origin_s,
            "channels": ", ".join(each.name for each in recording.channels),
            "simulated": any(SIMULATED in comment for comment in recording.comments),
        }
        return recording

    if len(files) == 1:
        return open_file(*files)
    return JoinedRecording({name: file.start_s for name, file in files.items()}, open_file)


def _write_tables(folder: Path, tables: Iterable[tuple[str, pa.Table]]) -> None:
    with ExitStack() as stack:
        writers: dict[str, pq.ParquetWriter] = {}
        for name, table in tables:
            if name not in writers:
                path = stack.enter_context(atomic(folder / f"{name}.parquet"))
                texts = [each.name for each in table.schema if pa.types.is_dictionary(each.type)]
                writer = pq.ParquetWriter(path, table.schema, use_dictionary=texts, write_statistics=False)
                writers[name] = stack.enter_context(writer)
            writers[name].write_table(table)


def _track(task: Task, files: dict[str, _File]) -> None:
    recording, notes = _opened(task, files), list[str]()
    joined = recording if isinstance(recording, JoinedRecording) else None
    excluded = [row for file in files.values() for row in file.exclusions(task.params.get("exclusions", []))]
    parts = (
        (table, name, file.part_of(piece, table) if joined else piece)
        for table, piece in all_pieces(recording, _config(task), notes, excluded=excluded)
        if table in _TABLES
        for name, file in files.items()
    )
    _write_tables(task.folder, ((table, _as_table(part, name)) for table, name, part in parts if len(part)))
    review = " ".join(note.removeprefix(TO_REVIEW) for note in notes if note.startswith(TO_REVIEW))
    for name, file in files.items():
        own = [*joined.notes_of(name), f"Tracked as one recording: {some_of(files)}."] if joined else []
        file.row.update(notes=" ".join(dict.fromkeys([*own, *notes])) or None, review=review or None)


def _reason_set_aside(task: Task, files: dict[str, _File]) -> str | None:
    """Track them, and say why if that fails."""
    try:
        if crash := os.environ.get(CRASH_VARIABLE):
            raise RuntimeError(f"it ended the process that tracked it ({crash}), perhaps for want of memory")
        _track(task, files)
    except (ExclusionError, UndeclaredError, OSError):  # no fault of the record's
        raise
    except InputError as error:
        return task.reason_to_leave_out(error)
    except Exception as error:
        reason = in_one_line(error, log_of(task.job))
        logging.getLogger(__name__).warning("%s is set aside: %s", some_of(files), reason, exc_info=True)
        task.passing_faults.append(reason)
        return reason
    return None


def run(task: Task) -> None:
    files = {
        record["name"]: _File({"record": record["name"], "patient": record["patient"]}, start_s)
        for record, start_s in zip(task.params["records"], task.params.get("starts_s", [0.0]), strict=True)
    }
    for name in _TABLES:  # empty, unless the records fill them
        write_rows(task.folder / f"{name}.parquet", {"record": "str"}, [])
    write_rows(task.folder / "excluded.parquet", exclusions.COLUMNS, task.params.get("exclusions", []))
    reason, rows = _reason_set_aside(task, files), []
    for name, file in files.items():
        row: Row = {column: file.row.get(column) for column in _RECORD_COLUMNS}
        row |= {"status": "set aside" if reason else "used", "reason": reason}
        for key in ("reason", "notes"):  # results do not depend on where the records lie
            row[key] = row[key] and row[key].replace(f"{task.source(name).parent}{os.sep}", "")
        rows.append(row)
    write_rows(task.folder / "records.parquet", _RECORD_COLUMNS, rows)
