"""Long series made small enough for a web page. reports/templates/track_data.js unpacks them."""

import base64
import zlib
from typing import Any

import numpy as np

from workflow_lib.core.signals import Floats, Ints

# Keeps the difference of two values, with its sign, within 32 bits.
MAX_STEPS = 2**29


def pack(values: Floats, step: float) -> dict[str, Any]:
    """`values` rounded to `step`, at about a byte each.

    Each becomes its difference from the last known value, with the sign in the lowest bit, plus one; 0 means
    unknown. The four bytes of these codes go into four runs, of which the upper ones deflate to nothing.
    """
    known = np.isfinite(values)
    steps = np.rint(np.clip(values[known].astype(np.float64) / step, -MAX_STEPS, MAX_STEPS)).astype(np.int64)
    change = np.diff(steps, prepend=0)
    codes = np.zeros(len(values), "<u4")
    codes[known] = 2 * np.abs(change) + (change >= 0)
    planes = codes.view(np.uint8).reshape(-1, 4).T.tobytes()
    return {"step": step, "packed": base64.b64encode(zlib.compress(planes, 4)).decode()}


def envelope(samples: Floats, width: int) -> tuple[Floats, Floats]:
    """The least and the greatest known value of each run of `width` samples."""
    starts = np.arange(0, len(samples), width)
    return np.fmin.reduceat(samples, starts), np.fmax.reduceat(samples, starts)


def binned(reduce: np.ufunc, bins: Ints, values: Floats, count: int) -> Floats:
    """`np.fmin` or `np.fmax` over the known values in each of `count` bins; NaN where there is none."""
    result = np.full(count, np.nan)
    known = np.isfinite(values)
    reduce.at(result, bins[known], values[known])
    return result


def series(
    low: Floats, high: Floats | None, interval_s: float, step: float, start_s: int = 0
) -> dict[str, Any]:
    """Evenly spaced values, or with `high` their envelope."""
    return {
        "start_s": start_s,
        "interval_s": interval_s,
        "low": pack(low, step),
        "high": None if high is None else pack(high, step),
    }
