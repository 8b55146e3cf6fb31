"""What the record as a whole adds to its tables, or takes from them. Any stretch of rows may be passed."""

import numpy as np
import pandas as pd

from workflow_lib.core.sources import VARIABLES
from workflow_lib.records.clock import WallClock
from workflow_lib.records.pace import _too_fast
from workflow_lib.tracking._reasons import REASONS, TOO_FAST


def with_clock(table: pd.DataFrame, start: WallClock | None) -> pd.DataFrame:
    """The column `clock` comes last, so that the others keep their places."""
    return table if start is None else table.assign(clock=start.texts(table["time_s"]).array)


too_fast = _too_fast


def too_fast_note(rate_bpm: float) -> str:
    return (
        f"No value is given or trusted: {too_fast(rate_bpm)}. "
        "If it does not, check the sampling rate (read.fs_hz, read.time_units)."
    )


def without_values(vitals: pd.DataFrame) -> pd.DataFrame:
    """The same rows with nothing known: a wrong value would mislead even if it were untrusted."""
    unknown = [name for name in vitals if name.partition("_")[0] in VARIABLES and name != "hr_trusted"]
    labels = [name for name in ("artifact", "event") if name in vitals]
    return vitals.assign(
        **{name: vitals[name].where(np.zeros(len(vitals), bool)) for name in (*unknown, *labels)},
        trusted=np.int8(0),
        hr_trusted=np.int8(0),
        bp_trusted=np.int8(0),
        reason=pd.Categorical([TOO_FAST] * len(vitals), REASONS),
    )
