"""Finding records and writing a table, as earlier releases offered them."""

from pathlib import Path

import pandas as pd

from workflow_lib.core.csv_export import append_csv
from workflow_lib.core.files import atomic
from workflow_lib.inputs.records.discover import FoundRecord, survey
from workflow_lib.inputs.records.settings import DEFAULT_SETTINGS, ReadSettings


def find_records(folder: Path | str, settings: ReadSettings = DEFAULT_SETTINGS) -> list[FoundRecord]:
    """The records under `folder` at any depth, by name. One whose header is unreadable is listed too."""
    return survey(Path(folder), settings)[0]


def write_csv(path: Path, table: pd.DataFrame) -> None:
    with atomic(path) as partial:
        append_csv(partial, table)
