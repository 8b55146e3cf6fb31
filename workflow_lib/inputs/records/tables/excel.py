"""Opening an Excel workbook. A sheet is read as text is, since it has the same titles and rows of units."""

import warnings
import zipfile
from contextlib import closing
from datetime import datetime, time, timedelta
from functools import partial
from pathlib import Path
from typing import Any

from openpyxl import load_workbook

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records import limits
from workflow_lib.inputs.records.channels import kind_by_name
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.records.source import Source, some_of
from workflow_lib.inputs.records.tables.layout import Layout, read_layout
from workflow_lib.inputs.records.tables.lines import Lines
from workflow_lib.inputs.records.tables.source import table_source
from workflow_lib.inputs.records.unpack import check_archive

_MAX_ROWS = 2**20
_MAX_ROW_BYTES = 2**21
# All but the sheets is parsed into objects, which take about this many times the room.
_PARSED_RATIO = 20


def open_excel(path: Path, settings: ReadSettings) -> Source:
    with zipfile.ZipFile(path) as archive:
        check_archive(path, archive)
        parts = [one for one in archive.infolist() if one.filename.endswith((".xml", ".rels"))]
        held_bytes = sum(one.file_size for one in parts if not one.filename.startswith("xl/worksheets/sheet"))
        limits.check_loaded(path, _PARSED_RATIO * held_bytes, "save the sheet as CSV")
        for part in parts:
            if part.filename.startswith("xl/worksheets/sheet"):
                _check_rows(path, archive, part)
    # openpyxl warns of styles and extensions that it does not know.
    with (
        path.open("rb") as file,
        warnings.catch_warnings(action="ignore"),
        closing(load_workbook(file, read_only=True, data_only=True, keep_links=False)) as book,
    ):
        usable, errors = [], []
        for sheet in book.worksheets:
            try:
                usable.append((sheet, read_layout(path, settings, _lines(path, sheet))))
            except InputError as error:
                errors.append(error)
        if not usable:
            raise max(errors, key=lambda error: len(str(error)))  # the one that got furthest
        count = len(usable) if _are_one_recording([layout for _, layout in usable]) else 1
        source = table_source(path, settings, *(partial(_lines, path, sheet) for sheet, _ in usable[:count]))
    titles = [sheet.title for sheet, _ in usable]
    if count > 1:
        source.notes.append(f"The sheets {some_of(titles)} are read as one recording, by their times.")
    elif titles[1:]:
        source.notes.append(f"Only the sheet {titles[0]} is read, not {some_of(titles[1:])}.")
    return source


def _check_rows(path: Path, archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> None:
    """openpyxl holds a whole row, however long."""
    with archive.open(part) as sheet:
        while len(piece := sheet.read(_MAX_ROW_BYTES)) == _MAX_ROW_BYTES:
            if b"row>" not in piece and b"row " not in piece:
                raise InputError(f"{path}: a row unpacks beyond the limit of {_MAX_ROW_BYTES // 2**20} MiB")


def _are_one_recording(layouts: list[Layout]) -> bool:
    """A sheet for each signal. Two of one kind could as well be two patients."""
    kinds = [{kind_by_name(column.name) for column in layout.columns} - {None} for layout in layouts]
    are_apart = sum(map(len, kinds)) == len(set().union(*kinds))
    return are_apart and all(layout.time for layout in layouts)


def _lines(path: Path, sheet: Any) -> Lines:
    sheet.reset_dimensions()  # many writers state them wrongly
    for count, row in enumerate(sheet.iter_rows(values_only=True)):
        line = "\t".join(map(_text, row))
        if count >= _MAX_ROWS or len(line) > limits.MAX_LINE_CHARACTERS:
            raise InputError(f"{path}: the sheet {sheet.title} is beyond the limits of a workbook")
        yield line


def _text(cell: object) -> str:
    if isinstance(cell, datetime | time):
        return cell.isoformat()
    if isinstance(cell, timedelta):
        return f"{cell.days} days {(datetime.min + cell % timedelta(1)).time().isoformat()}"
    return "" if cell is None else " ".join(str(cell).replace('"', "").split())
