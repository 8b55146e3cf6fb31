"""The `read` section of the configuration."""

from dataclasses import dataclass
from typing import Annotated, Literal

from annotated_types import Gt, Le

from workflow_lib.inputs.records.clock import parse_clock
from workflow_lib.inputs.records.limits import MAX_FS_HZ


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
    """Sampling rate of a table or of arrays that have no usable times."""
    time_column: str = "auto"
    """Name of a table's time column; auto recognises it by name, and ignore takes the rows at fs_hz."""
    time_units: Literal["auto", "s", "ms", "us", "ns", "min", "h", "days", "samples"] = "auto"
    """Units of a table's time column; auto takes the file's."""
    decimal: Literal["auto", "point", "comma"] = "auto"
    """Decimal mark of a text file; auto tells it from the numbers."""
    patient_from: Literal["auto", "folder", "record"] = "auto"
    """What makes a patient under --records: each folder, each record, or (auto) what the names suggest."""
    abp_scale: float | None = None
    """Factor from the stored arterial pressure to mmHg (or abp_units): 100 for 100 mmHg to the volt."""
    abp_offset: float = 0.0
    """Added to the arterial pressure after scaling, in mmHg."""
    ecg_scale: float | None = None
    """Factor from the stored ECG to mV (or ecg_units)."""
    encoding: str = "auto"
    """Code page of a text file, such as cp1251 or shift_jis; auto takes Unicode or Windows-1252."""
    start: str | None = None
    """Clock time of the first sample, such as 2024-03-01 14:05:30; null takes the file's."""

    def __post_init__(self) -> None:
        if 0 in (self.abp_scale, self.ecg_scale):
            raise ValueError("a scale cannot be 0")
        if self.start is not None:
            parse_clock(self.start)
        try:
            "a".encode("ascii" if self.encoding == "auto" else self.encoding)
        except LookupError:
            raise ValueError(f"{self.encoding} is not a known encoding") from None


DEFAULT_SETTINGS = ReadSettings()
