"""The waveform types that every other package shares."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

# The papers' rate. Every record is brought to it on reading, so that their constants hold as printed.
FS_HZ = 125
# A row is due 5 s after its second. No stage reads the last samples before then, as resampling reads on from
# them.
READER_MARGIN = 25
EPOCH_S = 10

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
# A `pulse` is any other pressure that may pulse with the heart, such as PAP or CVP. It only times beats.
Kind = Literal["ecg", "abp", "pleth", "pulse"]
EVERY_KIND: tuple[Kind, ...] = ("ecg", "abp", "pleth", "pulse")
# What reading converts to. The other kinds keep their own units.
STANDARD_UNITS = {"ecg": "mV", "abp": "mmHg"}


@dataclass(frozen=True)
class Trace:
    """One channel at `FS_HZ`: float32, in mV (ECG) or mmHg (ABP), NaN in gaps, whole seconds long."""

    name: str
    kind: Kind
    samples: Floats
    repeats: "Ints | None" = field(default=None, kw_only=True, compare=False, repr=False)
    """For each second, `records.repeats.repeats` of the samples as recorded, if the reader looked."""


@dataclass(frozen=True)
class CuffReadings:
    """Non-invasive pressures in time order; NaN where a reading lacks a value."""

    time_s: Floats
    sbp_mmhg: Floats
    mbp_mmhg: Floats
    dbp_mmhg: Floats

    def between(self, start_s: float, stop_s: float) -> "CuffReadings":
        """The readings in [start_s, stop_s), timed from `start_s`."""
        inside = (self.time_s >= start_s) & (self.time_s < stop_s)
        return CuffReadings(
            self.time_s[inside] - start_s, self.sbp_mmhg[inside], self.mbp_mmhg[inside], self.dbp_mmhg[inside]
        )
