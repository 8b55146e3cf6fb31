"""The table of line_states.csv, and what a line's states and pressures say of the record as a whole."""

import numpy as np
import pandas as pd

from workflow_lib.core.sources import Measurements
from workflow_lib.robust.estimate.heart_rate import observed_events
from workflow_lib.robust.lines.limits import PERFUSING_MMHG
from workflow_lib.robust.lines.state_names import STATES, has_pulses, states_of
from workflow_lib.robust.settings import RobustSettings

_LEAST_S = 30
TO_REVIEW = "To review: "  # begins a note that a cohort's report shows beside the record


def line_states_table(measurements: Measurements, first_s: int = 0) -> pd.DataFrame:
    """A row for each stretch of one state, line by line. The measurements begin at `first_s`."""
    channels, bounds_s, names = [], [np.empty((0, 2), np.int64)], []
    for line in measurements.of_kind("abp"):
        codes = states_of(line.series)
        starts = np.flatnonzero(np.diff(codes, prepend=-1))
        bounds_s.append(first_s + np.column_stack([starts, np.append(starts[1:], len(codes))]))
        channels += [line.name] * len(starts)
        names += [STATES[code] for code in codes[starts]]
    start_s, stop_s = np.concatenate(bounds_s).T
    return pd.DataFrame(
        {
            "channel": pd.Index(channels, dtype=str),
            "start_s": start_s,
            "stop_s": stop_s,
            "state": pd.Index(names, dtype=str),
        },
        copy=False,
    )


def notes_on_low_lines(measurements: Measurements) -> list[str]:
    """No adult lives for long at such a pressure, so without an arrest the line may lie elsewhere."""
    if observed_events(measurements, RobustSettings()).arrest.any():
        return []
    notes = []
    for line in measurements.of_kind("abp"):
        means = line.series["mbp"][has_pulses(states_of(line.series))]
        means = means[~np.isnan(means)]
        if len(means) >= _LEAST_S and (mean_mmhg := np.median(means)) < PERFUSING_MMHG:
            notes.append(
                f"{TO_REVIEW}{line.name} pulses at a mean of only {mean_mmhg:.0f} mmHg. Unless the "
                "patient is a newborn or in deep shock, it is probably no systemic artery, or wrongly zeroed."
            )
    return notes
