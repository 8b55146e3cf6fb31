"""One record's vitals and heartbeats, as by `pulsefuse track`. A bad file is listed with its reason."""

import logging
import os
from contextlib import ExitStack
from dataclasses import fields, replace

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from workflow_lib.config.model import Config, HeartbeatSettings, RecognitionSettings
from workflow_lib.core.errors import InputError
from workflow_lib.core.files import atomic
from workflow_lib.core.rows import Row
from workflow_lib.core.unexpected import in_one_line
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
    name = record.encode(errors="backslashreplace").decode()
    return pa.table({"record": pa.DictionaryArray.from_arrays(pa.repeat(0, len(piece)), [name]), **columns})


def _track(task: Task, row: Row) -> None:
    recording, notes = open_source(task, row["record"]), list[str]()
    row |= {
        "duration_s": recording.duration_s,
        "start": recording.start and recording.start.texts([0])[0],
        "origin_s": recording.origin_s,
        "channels": ", ".join(each.name for each in recording.channels),
        "simulated": any(SIMULATED in comment for comment in recording.comments),
    }
    with ExitStack() as files:
        writers: dict[str, pq.ParquetWriter] = {}
        for name, piece in all_pieces(
            recording, _config(task), notes, excluded=task.params.get("exclusions", [])
        ):
            if name in _TABLES and len(piece):
                table = _as_table(piece, row["record"])
                if name not in writers:
                    path = files.enter_context(atomic(task.folder / f"{name}.parquet"))
                    texts = [each.name for each in table.schema if pa.types.is_dictionary(each.type)]
                    writer = pq.ParquetWriter(
                        path, table.schema, use_dictionary=texts, write_statistics=False
                    )
                    writers[name] = files.enter_context(writer)
                writers[name].write_table(table)
    row["notes"] = " ".join(dict.fromkeys(notes)) or None
    row["review"] = (
        " ".join(note.removeprefix(TO_REVIEW) for note in notes if note.startswith(TO_REVIEW)) or None
    )


def run(task: Task) -> None:
    (record,) = task.params["records"]
    row: Row = dict.fromkeys(_RECORD_COLUMNS) | {
        "record": record["name"],
        "patient": record["patient"],
        "status": "used",
    }
    for name in _TABLES:  # empty, unless the record fills them
        write_rows(task.folder / f"{name}.parquet", {"record": "str"}, [])
    write_rows(task.folder / "excluded.parquet", exclusions.COLUMNS, task.params.get("exclusions", []))
    try:
        if crash := os.environ.get(CRASH_VARIABLE):
            raise RuntimeError(f"it ended the process that tracked it ({crash}), perhaps for want of memory")
        _track(task, row)
    except InputError as error:
        row |= {"status": "set aside", "reason": task.reason_to_leave_out(error)}
    except (UndeclaredError, OSError):  # no fault of this record's
        raise
    except Exception as error:
        reason = in_one_line(error, log_of(task.job))
        logging.getLogger(__name__).warning("%s is set aside: %s", record["name"], reason, exc_info=True)
        task.passing_faults.append(reason)
        row |= {"status": "set aside", "reason": reason}
    for key in ("reason", "notes"):  # results do not depend on where the records lie
        row[key] = row[key] and row[key].replace(f"{task.source(record['name']).parent}{os.sep}", "")
    write_rows(task.folder / "records.parquet", _RECORD_COLUMNS, [row])
