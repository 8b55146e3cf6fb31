"""A stream's times go through the check that a file's do, some seconds at a time."""

from typing import NamedTuple

import numpy as np

from workflow_lib.core.carried_state import latest
from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import Floats, Ints
from workflow_lib.inputs.records.assign import Assigned
from workflow_lib.inputs.records.settings import DEFAULT_SETTINGS
from workflow_lib.inputs.records.tables.timed import TimedColumns

_WINDOWS_S = (12, 40)  # the first finds a large change soon, and the second a small one
# That check is slow, so a window gets it only if its stamps span this much more or less than its samples.
_OFF_S = 0.25


class RateChanged(InputError):
    """It shows only after some seconds, whose samples have been placed wrongly by then."""


class Fault(NamedTuple):
    line: int
    """The first that must not be used."""
    error: InputError


class TimeCheck:
    """Of one channel, whose stamps may be `slack_s` from their samples' times."""

    def __init__(self, origin: object, channel: Assigned, slack_s: float) -> None:
        self._origin, self._slack_s = origin, slack_s
        self._name, self._fs_hz = channel.name, channel.signal.fs_hz
        self._recent, self._count = np.empty((3, 0)), 0

    def first_fault(self, lines: Ints, times_s: Floats, cells: Floats) -> Fault | None:
        """Take in the next rows."""
        windows, second = [round(each * self._fs_hz) for each in _WINDOWS_S], round(self._fs_hz)
        is_filled = ~(np.isnan(times_s) & np.isnan(cells))  # a channel may end before the others
        rows = np.column_stack([self._recent, np.array([lines, times_s, cells])[:, is_filled]])
        # A row without a time has the last one's.
        rows[1] = rows[1, np.maximum(latest(~np.isnan(rows[1])), 0)]
        new = np.arange(self._recent.shape[1], rows.shape[1])
        each_second = new[(self._count + np.arange(len(new))) % second == 0]
        self._recent, self._count = rows[:, -max(windows) :], self._count + len(new)
        going_back = 1 + np.flatnonzero(np.diff(rows[1]) < 0)
        suspects = [(end, 1) for end in going_back[:1]]
        for window in windows:
            ends = each_second[each_second >= window]
            off_s = np.abs(rows[1, ends] - rows[1, ends - window] - window / self._fs_hz)
            suspects += [(end, window) for end in ends[off_s > _OFF_S + self._slack_s / 2]]
        for end, window in sorted(suspects):
            try:
                self._read_as_file(*rows[:, end - window : end + 1])
            except InputError as error:
                line = int(rows[0, end])
                return Fault(line, error if end in going_back else RateChanged(f"{error} (by line {line})"))
        return None

    def _read_as_file(self, lines: Floats, times_s: Floats, cells: Floats) -> None:
        columns = TimedColumns(self._origin, [(self._name, "")], "s", row_word="line")
        columns.add(lines.astype(np.int64), times_s, np.nan_to_num(cells)[:, None])
        columns.settle(DEFAULT_SETTINGS, self._fs_hz, [])
        columns.signals(0.0)
