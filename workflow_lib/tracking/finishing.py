"""What the record as a whole adds to its tables, or takes from them. Any stretch of rows may be passed."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from workflow_lib.core.signals import Bools
from workflow_lib.core.sources import VARIABLES
from workflow_lib.inputs.records.clock import WallClock
from workflow_lib.inputs.records.pace import too_fast_reason
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.tracking.reasons import TOO_FAST

LEAST_ORIGIN_S = 1.0  # times that begin sooner count from the record's own start


def with_clock(table: pd.DataFrame, start: WallClock | None) -> pd.DataFrame:
    """The column `clock` comes last, so that the others keep their places."""
    return table if start is None else table.assign(clock=start.texts(table["time_s"]).array)


def with_times(table: pd.DataFrame, recording: Recording) -> pd.DataFrame:
    """Without a date, and for elapsed times that begin late, the timestamps count from 1970-01-01."""
    start = recording.start
    if start is None and abs(recording.origin_s) < LEAST_ORIGIN_S:
        return table
    first_ms = start.local_ms if start else round(1000 * recording.origin_s)
    times_ms = first_ms + np.rint(table["time_s"].to_numpy(float) * 1000).astype(np.int64)
    return with_clock(table, start).assign(timestamp=times_ms.astype("datetime64[ms]"))


too_fast = too_fast_reason


def too_fast_note(rate_bpm: float) -> str:
    return (
        f"No value is given or trusted: {too_fast(rate_bpm)}. "
        "If it does not, check the sampling rate (read.fs_hz, read.time_units)."
    )


def without_values(vitals: pd.DataFrame) -> pd.DataFrame:
    """The same rows with nothing known: a wrong value would mislead even if it were untrusted."""
    return blanked(vitals, np.ones(len(vitals), bool), VARIABLES, TOO_FAST)


def blanked(vitals: pd.DataFrame, rows: Bools, variables: Sequence[str], reason: str) -> pd.DataFrame:
    """Nothing is known of the variables in those rows. They are all four, or the three pressures."""
    if not rows.any():
        return vitals
    has_rate = "hr" in variables
    unknown = (
        [name + end for name in variables for end in ("", "_lo", "_hi")]
        + ["artifact"]
        + (["event"] if has_rate else [])
    )
    flags = ["trusted", "bp_trusted", "mbp_trusted"] + (["hr_trusted"] if has_rate else [])
    return vitals.assign(
        **{name: vitals[name].mask(rows) for name in unknown if name in vitals},
        **{name: vitals[name].mask(rows, np.int8(0)) for name in flags if name in vitals},
        **{name: vitals[name].mask(rows, reason) for name in ["reason"] if name in vitals},
        **{name: vitals[name].mask(rows, "") for name in ["mbp_source"] if name in vitals},
    )
