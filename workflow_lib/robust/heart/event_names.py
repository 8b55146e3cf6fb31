"""The events, as the codes of the series `event` and the names of the column."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from workflow_lib.core.signals import Bools, Floats, Ints

EVENTS = ("", "asystole", "ventricular_fibrillation", "ventricular_tachycardia", "no_pulse")
NO_EVENT, ASYSTOLE, FIBRILLATION, TACHYCARDIA, NO_PULSE = range(len(EVENTS))


class Events(NamedTuple):
    """For each second."""

    codes: Ints
    """An index into `EVENTS`."""
    drained: Bools
    """Whether an arterial line has drained, with no pulse elsewhere to prove it blocked."""

    @property
    def arrest(self) -> Bools:
        """Whether the ECG shows that the circulation has stopped. Under `no_pulse` that is undecided."""
        codes = self.codes
        return (codes == ASYSTOLE) | (codes == FIBRILLATION) | ((codes == TACHYCARDIA) & self.drained)

    @property
    def series(self) -> dict[str, Floats]:
        return {"event": self.codes.astype(np.float32), "drained": self.drained.astype(np.float32)}

    @classmethod
    def from_series(cls, series: Mapping[str, Floats], seconds: int) -> "Events":
        """Measurements that were made without the events have none."""
        nothing = np.zeros(seconds, np.float32)
        return cls(series.get("event", nothing).astype(np.int8), series.get("drained", nothing) > 0)
