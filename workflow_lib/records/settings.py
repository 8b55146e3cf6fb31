"""The `read` section of the configuration."""

from dataclasses import dataclass
from typing import Annotated, Literal

from annotated_types import Gt, Le

from workflow_lib.records.limits import MAX_FS_HZ


@dataclass(frozen=True)
class ReadSettings:
    """How records are read."""

    abp: tuple[str, ...] = ()
    """Names of the arterial pressure channels; empty recognises them by name."""
    ecg: tuple[str, ...] = ()
    """Names of the ECG channels; empty recognises them by name."""
    pleth: tuple[str, ...] = ()
    """Names of the photoplethysmogram channels; empty recognises them by name."""
    abp_units: Literal["auto", "mmHg", "kPa", "cmH2O"] = "auto"
    """Units of the arterial pressure; auto takes the file's."""
    ecg_units: Literal["auto", "mV", "uV", "V"] = "auto"
    """Units of the ECG; auto takes the file's."""
    fs_hz: Annotated[float, Gt(0), Le(MAX_FS_HZ)] | None = None
    """Sampling rate of a CSV file that has no usable time column."""
    time_column: str = "auto"
    """Name of a CSV file's time column; auto recognises it by name, and ignore takes the rows at fs_hz."""
    time_units: Literal["auto", "s", "ms", "us", "min", "samples"] = "auto"
    """Units of a CSV file's time column; auto takes the file's."""
    decimal: Literal["auto", "point", "comma"] = "auto"
    """Decimal mark of a CSV file; auto tells it from the numbers."""
    patient_from: Literal["auto", "folder", "record"] = "auto"
    """What makes a patient under --records: each folder, each record, or (auto) what the names suggest."""


DEFAULT_SETTINGS = ReadSettings()
