"""What the index of a Series or DataFrame says of samples that are given with their rate.

It does not import pandas at the top, which every job that opens a record would then have to load.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import Floats
from workflow_lib.inputs.records.clock import WallClock, parse_stamp
from workflow_lib.inputs.records.tables.cells import Clock, is_clock
from workflow_lib.inputs.records.tables.rate import RATE_TOLERANCE
from workflow_lib.inputs.records.tables.times import SECONDS_PER_UNIT, is_time_label, time_units_of

if TYPE_CHECKING:
    import pandas as pd

_FILL = "fill each gap with NaN, as reindex does"


def _is_series(given: Any) -> bool:
    return hasattr(given, "iloc") and given.ndim == 1


def _holds_times(label: str, column: pd.Series) -> bool:
    """A signal may be called `samples`."""
    is_count = time_units_of(label, "") == "samples"
    return column.dtype.kind in "mM" or (
        is_time_label(label) and (not is_count or column.is_monotonic_increasing)
    )


def indexed_by_time(table: Any) -> Any:
    """A DataFrame or dict with its column of times, if it has one, as the index. Others pass as they are."""
    if isinstance(table, Mapping) and any(is_time_label(str(label)) for label in table):
        import pandas as pd

        with suppress(ValueError):  # signals of several rates cannot share those times
            return indexed_by_time(pd.DataFrame(table))
    if not hasattr(table, "set_index"):
        return table
    times = [label for label, own in table.items() if _holds_times(str(label), own)]
    return table.set_index(times[0]).drop(columns=times[1:]) if times else table


def _is_text_clock(index: pd.Index) -> bool:
    return index.dtype.kind == "O" and len(index) > 0 and isinstance(index[0], str) and is_clock(index[0])


def _times_of(given: Any) -> Floats | None:
    """The index as numbers, in seconds if it is a clock. None unless it holds times."""
    if not _is_series(given):
        return None
    index = given.index.get_level_values(-1)
    if index.dtype.kind in "mM":
        return np.where(index.isna(), np.nan, index.as_unit("us").asi8 / 1e6)
    if _is_text_clock(index) and (stamp := parse_stamp(index[0])):
        clock, first_s = Clock(), WallClock.from_stamp(stamp).local_ms / 1000
        return first_s + np.array([clock.seconds(str(cell)) for cell in index])
    is_named = is_time_label(str(index.name))
    return (
        index.to_numpy(float) if index.dtype.kind == "f" or (is_named and index.dtype.kind in "iu") else None
    )


def _units_s(index: pd.Index, fs_hz: float) -> list[float]:
    """What one unit of its `_times_of` may stand for."""
    stated = (
        "s" if index.dtype.kind in "mM" or _is_text_clock(index) else time_units_of(str(index.name or ""), "")
    )
    units_s = SECONDS_PER_UNIT | {"samples": 1 / fs_hz}
    return [units_s[stated]] if stated else list(units_s.values())


def _check_times(name: str, times: Floats, units_s: list[float], fs_hz: float) -> float:
    """Returns the unit that fits. Several samples may share a stamp, and stamps may be rounded."""
    steps = np.diff(times)
    per_stamp = int(np.diff(np.r_[-1, np.flatnonzero(steps), len(steps)]).max())
    # In samples. A short block does not show how many share a stamp, and a clock may tell whole seconds.
    slack = 1.5 * max(per_stamp, fs_hz) if per_stamp > 1 else min(1.5, len(steps) / 2)
    for unit_s in units_s:
        samples = steps * unit_s * fs_hz
        is_even = bool(((samples >= 0) & (samples <= 1 + slack)).all())
        if is_even and abs(samples.sum() - len(steps)) <= slack + RATE_TOLERANCE * len(steps):
            return unit_s
    if per_stamp == len(times):
        return units_s[0]
    usual = float(np.median(steps[steps != 0])) / per_stamp
    if usual > 0 and steps.min() >= 0 and steps.max() <= 2.5 * usual * per_stamp and len(steps) > 1:
        raise InputError(
            f"{name}: its index rises by {usual:.4g} a sample, which contradicts a rate of {fs_hz:g} Hz"
        )
    raise InputError(f"{name}: its index has uneven steps; {_FILL}")


def check_row_numbers(name: str, index: pd.Index) -> None:
    """They may begin anew, as after `concat`. But rows that were dropped would shift every later time."""
    if index.dtype.kind not in "iu" or len(index) < 3:
        return
    numbers = index.to_numpy(np.int64)
    runs = np.split(numbers, 1 + np.flatnonzero(np.diff(numbers) <= 0))
    for run in (each for each in runs if len(each) > 2):
        even, step = np.linspace(run[0], run[-1], len(run), retstep=True)
        if np.abs(run - even).max() >= 1.5 * step:
            raise InputError(f"{name}: its index has uneven steps; {_FILL}")


def check_indexes(
    signals: Mapping[str, Any], rates_hz: Mapping[str, float], before: Mapping[str, float] | None = None
) -> dict[str, float]:
    """Raise `InputError` unless each Series is sampled evenly at its rate, and all begin together.

    Returns the last time of each that has times. A stream's next samples must go on from those, as `before`.
    """
    starts_s, last_times = {}, {}
    for name, given in signals.items():
        if (times := _times_of(given)) is not None and len(times):
            times = np.r_[before[name], times] if before and name in before else times
            units_s = _units_s(given.index.get_level_values(-1), rates_hz[name])
            starts_s[name] = times[0] * _check_times(name, times, units_s, rates_hz[name])
            last_times[name] = float(times[-1])
        elif _is_series(given):
            check_row_numbers(name, given.index)
    if starts_s and before is None:
        first, last = min(starts_s, key=starts_s.__getitem__), max(starts_s, key=starts_s.__getitem__)
        if (late_s := starts_s[last] - starts_s[first]) > 1.5 / min(rates_hz[first], rates_hz[last]):
            raise InputError(f"{last}: by its index it begins {late_s:.4g} s after {first}; {_FILL}")
    return last_times
