"""Opening a record of any supported format."""

from pathlib import Path

from workflow_lib.records.discover import main_file
from workflow_lib.records.recording import Recording
from workflow_lib.records.settings import DEFAULT_SETTINGS, ReadSettings
from workflow_lib.records.wfdb_source import open_wfdb


def open_record(path: Path | str, settings: ReadSettings = DEFAULT_SETTINGS) -> Recording:
    """Open a WFDB record (with or without .hea, .dat or .mat).

    Raises `InputError`, naming the file and the cause, for anything that cannot be read.
    """
    return Recording(open_wfdb(main_file(path)), settings)
