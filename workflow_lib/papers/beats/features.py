"""Episodes of a pressure wave, and the features that wSQI and jSQI judge."""

from typing import NamedTuple

import numpy as np

from workflow_lib.core import _arrays as arrays
from workflow_lib.core._carried_state import EPISODES_S, ONE_PIECE, CarriedState, _named
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints

PULSELESS = 2 * FS_HZ  # Zong et al. 2004: an episode ends here if no pulse has come
EXTREME_WINDOW = 40  # Sun et al. 2006: 320 ms
RISING_MMHG = 1e-3  # above float32's rounding on a flat line, below any converter's step
_STATE = _named("last_end")


class Features(NamedTuple):
    """One value per episode or beat. A gap makes `min_mmhg`, `mean_mmhg` and `pd_mmhg` NaN."""

    max_mmhg: Floats
    min_mmhg: Floats
    mean_mmhg: Floats
    rise_mmhg_per_s: Floats
    fall_mmhg_per_s: Floats
    longest_rise_s: Floats
    ps_mmhg: Floats
    pd_mmhg: Floats
    mean_fall_mmhg_per_s: Floats
    period_s: Floats


@kernel
def _cut(onsets: Ints, state: Floats, stop: int) -> Ints:
    """Ends of the episodes that follow the last one, up to `stop`."""
    memory = state.view(_STATE)[0]
    end = int(memory.last_end)
    ends = arrays.empty(len(onsets) + max(stop - end, 0) // PULSELESS + 1, np.int64)
    count, pulse = 0, arrays.searchsorted(onsets, end + 1)
    while True:
        while pulse < len(onsets) and onsets[pulse] <= end:
            pulse += 1
        following = min(onsets[pulse], end + PULSELESS) if pulse < len(onsets) else end + PULSELESS
        if following > stop:
            break
        ends[count] = end = following
        count += 1
    memory.last_end = end
    return ends[:count]


def cut_episodes(onsets: Ints, length: int, seam: CarriedState = ONE_PIECE) -> tuple[Ints, Bools]:
    """The bounds of contiguous episodes (one more than there are episodes), and which bounds are pulses."""
    ends = seam.run(
        "episodes", EPISODES_S, np.zeros(1), 1, lambda state, stop: _cut(onsets, state, stop), length
    )
    # The piece before the first pulse is no whole beat: leave it out.
    is_onset = np.zeros(length + 1, bool)
    is_onset[onsets] = True
    return ends, is_onset[ends]


@kernel
def _measure(abp: Floats, slope: Floats, bounds: Ints) -> Floats:
    table = arrays.empty((10, max(len(bounds) - 1, 0)), np.float32)
    for beat in range(len(bounds) - 1):
        start, stop = bounds[beat], bounds[beat + 1]
        wave, slopes = abp[start:stop], slope[start:stop]
        highest, lowest = np.float32(-np.inf), np.float32(np.inf)
        total = rise = fall = falls = np.float32(0)
        run = longest = falling = 0
        previous = wave[0]
        for n in range(len(wave)):
            value, step = wave[n], slopes[n]
            highest = value if value > highest else highest
            lowest = value if value < lowest else lowest
            total += value
            rise = step if step > rise else rise
            fall = step if step < fall else fall
            run = (run + 1) * (step > np.float32(RISING_MMHG))
            longest = max(longest, run)
            raw_step = value - previous
            falls += raw_step if raw_step < 0 else np.float32(0)
            falling += raw_step < 0
            previous = value
        systolic, diastolic = wave[0], wave[0]
        for value in abp[start : start + EXTREME_WINDOW]:
            systolic = value if value > systolic else systolic
        for value in abp[max(start - EXTREME_WINDOW + 1, 0) : start]:
            diastolic = value if value < diastolic else diastolic
        whole = not np.isnan(total)
        table[0, beat] = highest if highest >= lowest else np.nan
        table[1, beat] = lowest if whole else np.nan
        table[2, beat] = total / len(wave)
        table[3, beat], table[4, beat] = rise * FS_HZ, fall * FS_HZ
        table[5, beat] = longest / FS_HZ
        table[6, beat], table[7, beat] = systolic, diastolic if whole else np.nan
        table[8, beat] = falls / max(falling, 1) * FS_HZ
        table[9, beat] = len(wave) / FS_HZ
    return table


def beat_features(abp_mmhg: Floats, slope: Floats, bounds: Ints) -> Features:
    """Features of the pressure between successive `bounds`; `slope` is `wabp.pressure_slope`."""
    return Features(*_measure(np.ascontiguousarray(abp_mmhg, np.float32), slope, bounds))
