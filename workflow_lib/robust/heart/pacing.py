"""A pacemaker's spikes, taken out of a lead where they capture nothing.

Beside spikes several times their height, the patient's own complexes would look like P waves. A spike that
captures is part of its complex, and stays. So does a complex that is as narrow as a spike.
"""

from dataclasses import replace

import numpy as np

from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints, Trace
from workflow_lib.robust.heart.model import Network, judge
from workflow_lib.robust.heart.peaks import AHEAD, APART, Peaks

# A spike is at least this tall. So many samples from its tip, the lead is back within this share of that.
_LEAST_MV, _REACH, _BACK_SHARE = 0.5, 2, 0.2
# Spikes are taken out once the network has rejected so many within this time.
_REJECTED, _WITHIN_S = 3, 10
_TOWERING = 1.4  # a spike that is not this much higher than the last other peak hides nothing


@kernel
def _stands_tall(lead: Floats) -> Bools:
    """Above the samples `_REACH` to either side. A loop of its own, which is fast without branches."""
    is_tall = np.zeros(len(lead), np.bool_)
    before, here, after = lead[_REACH:], lead[2 * _REACH :], lead[3 * _REACH :]
    for n in range(len(lead) - 4 * _REACH):
        is_tall[2 * _REACH + n] = abs(here[n] - (before[n] + after[n]) / 2) > _LEAST_MV
    return is_tall


@kernel
def _spikes(lead: Floats, candidates: Ints) -> Ints:
    """The samples of their tips."""
    tips = []
    for n in candidates:
        base = (lead[n - _REACH] + lead[n + _REACH]) / 2
        height = abs(lead[n] - base)
        if height > abs(lead[n - 1] - base) and height >= abs(lead[n + 1] - base):
            around = 0.0
            for apart in range(_REACH, 2 * _REACH + 1):
                around = max(around, abs(lead[n - apart] - base), abs(lead[n + apart] - base))
            if around < _BACK_SHARE * height:
                tips.append(n)
    return np.array(tips, np.int64)


def without_spikes(lead: Trace, peaks: Peaks, shape: Network) -> Trace:
    """The same trace if it has none. `peaks` are the lead's, and `shape` judges them."""
    samples = np.ascontiguousarray(lead.samples, np.float32)
    tips = _spikes(samples, np.flatnonzero(_stands_tall(samples)))
    if len(tips) <= _REJECTED:
        return lead
    is_spike = np.searchsorted(tips, peaks.at + APART) > np.searchsorted(tips, peaks.at - APART)
    at, log_odds = peaks.at[is_spike], judge(shape, peaks.views[is_spike])[0]
    last_other_heights = np.r_[0, peaks.heights[~is_spike]][np.searchsorted(peaks.at[~is_spike], at)]
    is_towering = peaks.heights[is_spike] > _TOWERING * last_other_heights

    def count_before(times: Floats) -> Ints:
        """Of earlier spikes alone, whose verdicts are known by then."""
        return np.searchsorted(times, tips - AHEAD) - np.searchsorted(times, tips - _WITHIN_S * FS_HZ)

    rejected = count_before(at[(log_odds < 0) & is_towering])
    tips = tips[(rejected >= _REJECTED) & (rejected > count_before(at[log_odds >= 0]))]
    if not len(tips):
        return lead
    samples = lead.samples.copy()
    for apart in range(1 - _REACH, _REACH):
        samples[tips + apart] = (lead.samples[tips - _REACH] + lead.samples[tips + _REACH]) / 2
    return replace(lead, samples=samples)
