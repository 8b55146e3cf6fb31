"""Whatever a Python caller may pass as a record."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import pandas as pd
from numpy.typing import ArrayLike

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records.indexes import indexed_by_time
from workflow_lib.inputs.records.open import open_record
from workflow_lib.inputs.records.recording import Recording, array_source
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.records.tables.frame import frame_source
from workflow_lib.inputs.records.unstated_units import check_unstated_units

RecordLike: TypeAlias = str | PathLike[str] | Recording | pd.DataFrame | Mapping[str, ArrayLike]
Rates: TypeAlias = float | Mapping[str, float]


def as_recording(record: RecordLike, fs_hz: Rates | None, settings: ReadSettings) -> Recording:
    if isinstance(record, str | PathLike | Recording):
        if fs_hz is not None:
            raise InputError("fs_hz is for arrays; for a table without times, set read.fs_hz")
        return record if isinstance(record, Recording) else open_record(Path(record), settings)
    if isinstance(record, pd.DataFrame) and not isinstance(fs_hz, Mapping):
        source = frame_source(record, fs_hz, settings, "DataFrame")
        check_unstated_units(source, settings, "abp")
        check_unstated_units(source, settings, "ecg")
        return Recording(source, settings)
    if not hasattr(record, "keys") or isinstance(record, pd.Series):
        raise InputError(
            f"a record is a path, a DataFrame or arrays by channel name, not a {type(record).__name__}; "
            "name an array as in {'ABP': samples}"
        )
    if fs_hz is None:
        raise InputError("arrays need their sampling rate, fs_hz")
    source = array_source(dict(indexed_by_time(record)), fs_hz, {}, None, "arrays")
    check_unstated_units(source, settings, "abp")
    return Recording(source, settings)
