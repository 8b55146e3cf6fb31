"""Which heartbeats are fit for rate variability: sure, timed by the ECG if there is one, and not ectopic.

A beat is compared with its neighbours alone, so the result does not depend on where a record is cut.
"""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workflow_lib.core.signals import FS_HZ, Bools, Floats, Trace
from workflow_lib.robust.heart.beats import Heartbeats
from workflow_lib.robust.heart.complexes import are_alike

SURE = 0.9
# An interval is judged against those around it, of which these many come before and after.
_EARLIER, _LATER, _LONGEST_S = 6, 2, 2.5
# Shares of the usual interval. A beat that is only a little early is ectopic if a pause follows it.
_PREMATURE, _EARLY, _PAUSE, _MISSED = 0.8, 0.9, 1.15, 1.6
# A complex must be like so many of these neighbours', which count if they are this near.
_LEAST_ALIKE, _NEIGHBOURS, _NEAR_S = 2, (-4, -3, -2, -1, 1, 2), 8.0


def _keeps_rhythm(at: Floats) -> Bools:
    """From times in samples, whose differences are exact wherever the record is cut."""
    intervals_s = np.diff(at, prepend=-np.inf) / FS_HZ
    intervals_s[intervals_s > _LONGEST_S] = np.nan
    around_s = sliding_window_view(
        np.pad(intervals_s, (_EARLIER, _LATER), constant_values=np.nan), _EARLIER + _LATER + 1
    )
    gaps = np.isnan(around_s)
    # No interval beyond a long gap counts: it may lie any time away.
    gaps[:, :_EARLIER] = np.logical_or.accumulate(gaps[:, _EARLIER::-1], axis=1)[:, :0:-1]
    gaps[:, _EARLIER:] = np.logical_or.accumulate(gaps[:, _EARLIER:], axis=1)
    ordered_s, known = np.sort(np.where(gaps, np.nan, around_s)), (~gaps).sum(axis=1)
    # The mean of the middle ones, since in bigeminy the median is either the short interval or the long.
    rows = np.arange(len(at))
    usual_s = (ordered_s[rows, known // 3] + ordered_s[rows, known - 1 - known // 3]) / 2
    share, next_s = intervals_s / usual_s, around_s[:, _EARLIER + 1]
    is_ectopic = (share < _PREMATURE) | (
        (share < _EARLY) & (next_s > _PAUSE * intervals_s) & (next_s > usual_s)
    )
    is_after_ectopic = np.r_[False, is_ectopic[:-1]]
    return ~is_ectopic & ((share < _MISSED) | (is_after_ectopic & ~np.isnan(share)))


def _like_neighbours(leads: Sequence[Trace], at: Floats, asked: Bools) -> Bools:
    """Of the beats that are `asked` about. One lead may be noisy, so a likeness in any lead counts."""
    alike, undecided = np.zeros(len(at), int), np.flatnonzero(asked)
    for step in _NEIGHBOURS:
        unlike = undecided[(undecided + step >= 0) & (undecided + step < len(at))]
        unlike = unlike[np.abs(at[unlike + step] - at[unlike]) < _NEAR_S * FS_HZ]
        for lead in leads:
            is_alike = are_alike(lead.samples, at[unlike], at[unlike + step])
            alike[unlike[is_alike]] += 1
            unlike = unlike[~is_alike]
        if not len(undecided := undecided[alike[undecided] < _LEAST_ALIKE]):
            break
    return alike >= _LEAST_ALIKE


def normal_beats(heartbeats: Heartbeats, leads: Sequence[Trace], kept: Bools) -> Bools:
    """For each beat that is `kept`. An interval is fit if the beats at both of its ends are."""
    if not kept.any():
        return np.zeros(0, bool)
    at = heartbeats.moments.at[heartbeats.rows]
    normal = kept & (heartbeats.confidence >= SURE) & _keeps_rhythm(at)
    if leads:  # a pulse's delay varies by more than the intervals do
        is_timed_by_lead = heartbeats.moments.timed_by[heartbeats.rows] < len(leads)
        normal = _like_neighbours(leads, at, normal & is_timed_by_lead)
    return normal[kept]
