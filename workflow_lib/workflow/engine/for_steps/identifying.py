"""What tells whose a record is (`studies.people`), as the columns of a table."""

from pathlib import Path

from workflow_lib.core.rows import Row
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.inputs.records.wfdb.header import read_header
from workflow_lib.studies.people import COMPARED_S, sample_hashes

COLUMNS = {"calibration": "str", "sample_hashes": "str"}


def _calibration(path: Path) -> str | None:
    """Of a WFDB record's first two signals, as in `ECG 500(0), BP 6.73077(-968)`."""
    signals = read_header(path).signals[:2] if path.suffix == ".hea" else ()
    return ", ".join(f"{each.name} {each.gain:g}({each.baseline:g})" for each in signals) or None


def identifying_columns(recording: Recording, path: Path) -> Row:
    """The hashes are of the first lead and the first arterial line."""
    start = recording.until(COMPARED_S)
    firsts = {each.kind: each.name for each in reversed(recording.channels) if each.kind in ("ecg", "abp")}
    hashes = [each for name in firsts.values() for each in sample_hashes(*start.read_native(name))]
    return {"calibration": _calibration(path), "sample_hashes": " ".join(hashes)}
