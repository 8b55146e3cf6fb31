"""pulsefuse track: one record's tables, annotation files and page."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path

import click

from workflow_lib.config.load import parse_assignments
from workflow_lib.config.model import Config
from workflow_lib.core.compiling import compile_once
from workflow_lib.core.csv_export import append_csv
from workflow_lib.core.file_set import replacing
from workflow_lib.core.files import sha256_of, write_json
from workflow_lib.core.spool import SpooledTable
from workflow_lib.inputs.records.discover import main_file, record_files
from workflow_lib.inputs.records.open import open_record
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.inputs.records.wfdb.annotations import annotation_name, write_annotations
from workflow_lib.outputs.report.track_page import write_track_page
from workflow_lib.outputs.report.track_values import ValueBins
from workflow_lib.outputs.store.layout import FORMAT_VERSION
from workflow_lib.outputs.store.track_folder import PAGE, SUMMARY, TABLES, check_replaceable, files_written
from workflow_lib.tracking.cleaned import cleaned_names, write_cleaned
from workflow_lib.tracking.excluding import Exclusions, rows_for
from workflow_lib.tracking.pieces import all_pieces
from workflow_lib.tracking.settings import track_config

DETECTORS, HEART_ANNOTATOR = ("wabp", "df", "lt"), "heart"
_ANNOTATORS = (*DETECTORS, HEART_ANNOTATOR)


def _write_outputs(folder: Path, recording: Recording, config: Config, cleaned: bool) -> list[str]:
    """Returns the notes. What the page and the annotations need of each piece waits on disk."""
    notes: list[str] = []
    values, excluded = ValueBins(max(1, recording.duration_s)), rows_for(recording, config.exclude, notes)
    with ExitStack() as stack:
        beats, heartbeats = (stack.enter_context(SpooledTable()) for _ in range(2))
        marks = {name: stack.enter_context(SpooledTable()) for name in _ANNOTATORS}
        for name, piece in all_pieces(recording, config, notes, excluded=excluded):
            append_csv(folder / TABLES[name], piece.round({"time_s": 3}))
            if name == "vitals":
                values.add(piece)
            elif name == "line_states":
                values.add_line_states(piece)
                if cleaned:
                    write_cleaned(folder, Exclusions(recording, excluded).recording, piece)
            elif name == "beats":
                beats.append(piece[["time_s", "channel", "detector"]])
                for detector in DETECTORS:
                    marks[detector].append(piece.loc[piece["detector"] == detector, ["time_s", "channel"]])
            elif name == "heartbeats":
                heartbeats.append(piece.select_dtypes("number").drop(columns=["sbp", "mbp", "dbp", "normal"]))
                # A heartbeat is no channel's own. The first channel's rate is as a rule the record's.
                marks[HEART_ANNOTATOR].append(piece[["time_s"]].assign(channel=recording.channels[0].name))
        for annotator, own in marks.items():
            if len(own):
                write_annotations(folder, recording, annotator, own)
        write_track_page(folder / PAGE, recording, values, beats, notes, heartbeats, excluded)
    return notes


def _has_suffix(name: str, suffixes: Sequence[str]) -> bool:
    return Path(name).name == name and Path(name).suffix[1:] in suffixes


def track(record: str, out: str, assignments: Sequence[str], cleaned: bool = False) -> None:
    config = track_config(parse_assignments(assignments), "--set")
    recording, folder = open_record(record, config.read), Path(out)
    annotations = [annotation_name(recording, annotator) for annotator in _ANNOTATORS]
    names, inputs = [*TABLES.values(), PAGE, SUMMARY, *annotations], record_files(main_file(record))
    names += cleaned_names(recording) if cleaned else []
    # What an earlier run named after its record goes with that run's tables.
    earlier = (name for name in files_written(folder) if _has_suffix(name, (*_ANNOTATORS, "hea", "dat")))
    names += [name for name in earlier if name not in names]
    check_replaceable(folder, names, inputs)
    compile_once("tracking")
    with replacing(folder, names) as new:
        notes = _write_outputs(new, recording, config, cleaned)
        check_replaceable(folder, names, inputs)  # tracking may have taken minutes
        files = {path.name: sha256_of(path) for path in new.iterdir()}
        summary = {
            "format": FORMAT_VERSION,
            "pulsefuse_version": version("pulsefuse"),
            "record": str(Path(record).resolve()),
            "notes": notes,
            "annotations": sorted(name for name in files if _has_suffix(name, _ANNOTATORS)),
            "files": files,
            "config": asdict(config),
        }
        write_json(new / SUMMARY, summary)
    for note in notes:
        click.echo(f"Note: {note}", err=True)
    click.echo(f"Page: {(folder / PAGE).resolve()}")
