"""Beats and heart rates against a record's reference beats, as Challenge 2014 scored them."""

import numpy as np

from workflow_lib.core.jit import kernel
from workflow_lib.core.rows import Row
from workflow_lib.core.signals import FS_HZ, Bools, Floats
from workflow_lib.papers.beats.windows import window_medians

MATCH_S = 0.15
CLOSE_BPM, WRONG_BPM = 5.0, 10.0
_RECORD = dict.fromkeys(("record", "collection", "half"), "str")
BEAT_COLUMNS = {**_RECORD, "detector": "str", **dict.fromkeys(("beats", "found", "matched"), "int")}
RATE_COLUMNS = {
    **_RECORD,
    "method": "str",
    **dict.fromkeys(("seconds", "close", "trusted", "trusted_wrong", "covered"), "int"),
    **dict.fromkeys(("width", "trusted_width"), "float"),
}


@kernel
def count_matches(found_s: Floats, reference_s: Floats) -> int:
    """The most pairs within `MATCH_S` that use no beat twice. Both are in time order."""
    count = other = 0
    for time_s in reference_s:
        while other < len(found_s) and found_s[other] < time_s - MATCH_S:
            other += 1
        if other < len(found_s) and found_s[other] <= time_s + MATCH_S:
            count, other = count + 1, other + 1
    return count


def beat_counts(found_s: Floats, reference_s: Floats) -> Row:
    matched = count_matches(np.array(found_s, np.float64), reference_s)
    return {"beats": len(reference_s), "found": len(found_s), "matched": matched}


def less_usual_delay(onsets_s: Floats, reference_s: Floats) -> Floats:
    """Pulse onsets, moved back by their median distance from the reference beat before them."""
    after_first = onsets_s[onsets_s >= reference_s[0]]
    delays_s = after_first - reference_s[np.searchsorted(reference_s, after_first, "right") - 1]
    return onsets_s - (np.median(delays_s) if len(delays_s) else 0)


def true_rate_bpm(reference_s: Floats, seconds: int) -> Floats:
    """For each second, 60 over the median reference interval within 5 s either way; NaN without one."""
    places: np.ndarray = reference_s * FS_HZ  # not rounded, so that the window's ends are exact
    return 60 / window_medians(places, np.diff(reference_s).astype(np.float32), seconds)


def rate_counts(true_bpm: Floats, bpm: Floats, trusted: Bools, low: Floats, high: Floats) -> Row:
    """Of the seconds that have a true rate. One without an estimate is neither close nor covered."""
    known = ~np.isnan(true_bpm)
    true_bpm, bpm, low, high = (each[known] for each in (true_bpm, bpm, low, high))
    trusted = trusted[known]
    errors, widths = np.abs(bpm - true_bpm), (high - low).astype(np.float64)
    bounded = ~np.isnan(widths)
    return {
        "seconds": int(known.sum()),
        "close": int((errors <= CLOSE_BPM).sum()),
        "trusted": int(trusted.sum()),
        "trusted_wrong": int((trusted & (errors > WRONG_BPM)).sum()),
        "covered": int(((low <= true_bpm) & (true_bpm <= high)).sum()) if bounded.any() else None,
        "width": float(widths[bounded].mean()) if bounded.any() else None,
        "trusted_width": float(widths[bounded & trusted].mean()) if (bounded & trusted).any() else None,
    }
