"""From the table that a user's method returns to a value for each second."""

from typing import Any

import numpy as np
import pandas as pd

from workflow_lib.core.signals import Floats
from workflow_lib.core.sources import VARIABLES

# A column's suffix, and the part of an estimate that it holds.
PARTS = {"": "values", "_lo": "low", "_hi": "high"}
LARGEST = 1e30  # within float32, with room for the rounding of stored series


def _numbers(table: pd.DataFrame, column: str) -> Floats:
    try:
        values = table[column].to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError):
        values = None
    if values is None or table[column].dtype.kind in "mM" or (np.abs(values) > LARGEST).any():
        raise ValueError(f"the column {column} must hold finite numbers, or NaN where nothing is known")
    return values


def by_second(table: Any, seconds: int) -> dict[str, Floats]:
    """Each column that it has. A second gets the median of its rows, or else the beat that lasts into it."""
    expected = f"expected a DataFrame with the column time_s and any of {', '.join(VARIABLES)}"
    if not isinstance(table, pd.DataFrame):
        raise TypeError(f"{expected}, not {type(table).__name__}")
    if table.empty:
        return {}
    if "time_s" not in table or not table.columns.is_unique or not set(VARIABLES) & set(table):
        raise ValueError(f"{expected}, not the columns {', '.join(map(str, table.columns))}")
    time_s = _numbers(table, "time_s")
    if (is_outside := ~((time_s >= -1) & (time_s <= seconds + 1))).any():
        raise ValueError(
            f"time_s counts the seconds from 0 to {seconds}, and cannot be {time_s[is_outside][0]:g}"
        )
    names = [variable + suffix for variable in VARIABLES for suffix in PARTS if variable + suffix in table]
    for variable in VARIABLES:
        if (f"{variable}_lo" in names) != (f"{variable}_hi" in names):
            raise ValueError(f"an interval needs both {variable}_lo and {variable}_hi")
    rows = pd.DataFrame({name: _numbers(table, name) for name in names})
    medians = rows.groupby(np.floor(time_s).astype(int)).median()
    # Rows at one fraction of each second are by second, and a missing one is a second left out.
    is_by_beat = np.ptp(time_s % 1) > 1e-6
    held = {"method": "ffill", "tolerance": 1} if is_by_beat else {}
    filled = medians.reindex(range(seconds), **held)
    return {name: filled[name].to_numpy() for name in names}
