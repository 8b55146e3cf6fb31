"""The units of a table's times, where it does not state them, and the sampling rate that follows."""

import math

import numpy as np

from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import Floats
from workflow_lib.inputs.records import limits
from workflow_lib.inputs.records.clock import DAY_S, WallClock
from workflow_lib.inputs.records.tables.grid import Spacing, roundest
from workflow_lib.inputs.records.tables.times import SECONDS_PER_UNIT

RATE_TOLERANCE = 0.01
IGNORE_TIME = "to take the rows as evenly spaced, use --set read.time_column=ignore --set read.fs_hz=RATE"
# From 1995 to 2223: de-identified records are moved to the 22nd century.
_UNIX_S = (8e8, 8e9)
# In seconds, a faster rate could as well be a waveform's in minutes.
_SURELY_SECONDS_HZ = 60 * limits.MIN_WAVEFORM_FS_HZ


def guess_units(
    origin: object, spacing: Spacing, first: float, stated_hz: float | None, values: Floats
) -> str:
    """`first` is the first time, and `values` are some samples of a signal."""
    step = spacing.step
    for units in ("samples", *SECONDS_PER_UNIT) if stated_hz else ():
        rows_per_unit = 1 if units == "samples" else SECONDS_PER_UNIT[units] * (stated_hz or 1)
        if abs(step * rows_per_unit - 1) <= max(RATE_TOLERANCE, spacing.relative_error):
            return units
    for units, unit_s in SECONDS_PER_UNIT.items():
        is_waveform = limits.MIN_WAVEFORM_FS_HZ <= 1 / (step * unit_s) <= limits.MAX_FS_HZ
        if is_waveform and clock_of(first, units):
            return units
    fs_hz = roundest(1 / step, spacing.relative_error)
    # In milliseconds, so short a step would be past the limit on rates.
    if fs_hz >= limits.MIN_WAVEFORM_FS_HZ and (fs_hz < _SURELY_SECONDS_HZ or _fits_seconds(fs_hz, values)):
        return "s"
    likely = "ms (or s, us)" if fs_hz < limits.MIN_WAVEFORM_FS_HZ else "min (or s, h, days)"
    raise InputError(
        f"{origin}: its time column has no units and rises by {step:g} a row; use --set "
        f"read.time_units={likely}, or give the sampling rate with --set read.fs_hz=RATE"
    )


def _fits_seconds(fs_hz: float, values: Floats) -> bool:
    """A rate that digitisers use and that is odd in minutes, or a signal too smooth to be 60 times slower."""
    if fs_hz > limits.MAX_FS_HZ:
        return False
    if (fs_hz % 50 == 0 and fs_hz % 30 != 0) or math.log2(fs_hz).is_integer():
        return True
    # In minutes, each of these would span a whole beat.
    length = round(0.02 * fs_hz)
    pieces = values[: len(values) // length * length].reshape(-1, length)
    pieces = pieces[np.isfinite(pieces).all(axis=1)][:100]
    return len(pieces) >= 50 and bool(np.median(np.ptp(pieces, axis=1)) < 0.1 * np.ptp(pieces))


def clock_of(time: float, units: str) -> WallClock | None:
    """The clock, if a time is a spreadsheet's date or counts from 1970."""
    if units == "days":
        return WallClock.from_days(time) or (WallClock(None, time * DAY_S).later(0) if 0 < time < 1 else None)
    unix_s = time * SECONDS_PER_UNIT[units] if units in ("s", "ms", "us", "ns") else 0
    return WallClock.from_unix(unix_s) if _UNIX_S[0] < unix_s < _UNIX_S[1] else None


def sampling_rate(origin: object, spacing: Spacing, unit_s: float, stated_hz: float | None) -> float:
    fs_hz = roundest(1 / (spacing.step * unit_s), spacing.relative_error)
    if stated_hz and abs(fs_hz / stated_hz - 1) > max(RATE_TOLERANCE, spacing.relative_error):
        raise InputError(
            f"{origin}: its times give {fs_hz:g} Hz, but the rate is said to be {stated_hz:g} Hz; "
            f"check read.fs_hz and read.time_units, or, {IGNORE_TIME}"
        )
    limits.check_rate(origin, fs_hz)
    return fs_hz
