"""Which seconds an injected artifact counts for, in training and in scoring."""

import numpy as np

from workflow_lib.core.signals import FS_HZ, Bools, Floats
from workflow_lib.papers.corrupt.plan import Plan

HARMLESS_MMHG = 4.0


def artifact_seconds(plan: Plan, noise: str, seconds: int) -> Bools:
    """The seconds of which at least half is altered, and those that hold an impulse's peak.

    An impulse alters only its lobe; the rest of its episode is the clean signal.
    """
    start, stop = plan.start.astype(float), (plan.start + plan.length).astype(float)
    peaks = np.empty(0, np.int64)
    if noise == "impulse":
        peaks = plan.start + plan.length // 2
        half_width = plan.parameters["lobe_share"] * plan.length / 2
        start, stop = peaks - half_width, peaks + half_width
    if not len(start):
        return np.zeros(seconds, bool)
    altered_by = np.cumsum(stop - start)
    corners = np.column_stack([start, stop]).ravel()
    totals = np.column_stack([altered_by - (stop - start), altered_by]).ravel()
    marked = np.diff(np.interp(np.arange(seconds + 1) * FS_HZ, corners, totals)) >= FS_HZ / 2
    marked[peaks[peaks < seconds * FS_HZ] // FS_HZ] = True
    return marked


def extremes(wave: Floats) -> Floats:
    """Seconds by the highest, mean and lowest pressure, each over that second and the one before."""
    rows = wave.reshape(-1, FS_HZ)
    own = np.array([rows.max(axis=1), rows.mean(axis=1), rows.min(axis=1)])
    before = np.hstack([own[:, :1], own[:, :-1]])
    return np.column_stack([np.maximum(own, before)[0], (own + before)[1] / 2, np.minimum(own, before)[2]])


def altered_seconds(wave: Floats, clean: Floats, span_s: tuple[float, float]) -> Bools:
    """The seconds of the span in which a fault does harm. A line that rings a little is a good line."""
    touched = (wave != clean).reshape(-1, FS_HZ).any(axis=1)
    errors = np.abs(extremes(wave) - extremes(clean)).max(axis=1)
    harmful = np.convolve(np.minimum(errors, 2 * HARMLESS_MMHG), np.ones(3) / 3, "same") > HARMLESS_MMHG
    seconds = np.arange(len(touched))
    return harmful & touched & (seconds >= int(span_s[0])) & (seconds < span_s[1])
