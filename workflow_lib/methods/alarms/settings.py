"""The `alarms` section of the configuration."""

from dataclasses import dataclass

from workflow_lib.core.bounds import NonNegative, Positive, Window

ALARM_METHODS = ("FUSE", "ABP", "ECG", "SH", "SH_NOSQI", "ROBUST")
# The papers judge these two alone.
RATE_ALARM_TYPES = ("bradycardia", "tachycardia")
ALARM_TYPES = ("asystole", *RATE_ALARM_TYPES, "ventricular_fibrillation", "ventricular_tachycardia")


@dataclass(frozen=True)
class AlarmSettings:
    table: str | None = None
    """A CSV file of alarms with the columns record, time_s, type and true."""
    bradycardia_bpm: Positive = 40.0
    """The monitor's limit for extreme bradycardia."""
    tachycardia_bpm: Positive = 140.0
    """The monitor's limit for extreme tachycardia."""
    margin_bpm: NonNegative = 5.0
    """For the papers' methods: how far on the safe side of its limit the rate must stay."""
    before_s: Window = 10
    """For the papers' methods: seconds before the alarm that must have good quality and a safe rate."""

    def __post_init__(self) -> None:
        if self.bradycardia_bpm >= self.tachycardia_bpm:
            raise ValueError("bradycardia_bpm must be below tachycardia_bpm")
