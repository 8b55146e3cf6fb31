"""Episodes of a pressure wave, and the features that wSQI and jSQI judge."""

from typing import NamedTuple

import numpy as np

from workflow_lib.core.carried_state import ONE_PIECE, CarriedState, named_fields, new_state
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints

PULSELESS = 2 * FS_HZ  # Zong et al. 2004: an episode ends here if no pulse has come
EXTREME_WINDOW = 40  # Sun et al. 2006: 320 ms
RISING_MMHG = 1e-3  # above float32's rounding on a flat line, below any converter's step
_STATE = named_fields("last_end")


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


# The same, as the rows of a table.
_ROWS = len(Features._fields)
_MAX, _MIN, _MEAN, _RISE, _FALL, _LONGEST_RISE, _PS, _PD, _MEAN_FALL, _PERIOD = range(_ROWS)


@kernel
def _cut(onsets: Ints, state: Floats, stop: int) -> Ints:
    """Ends of the episodes that follow the last one, up to `stop`."""
    memory = state.view(_STATE)[0]
    end = int(memory.last_end)
    ends = np.empty(len(onsets) + max(stop - end, 0) // PULSELESS + 1, np.int64)
    count, pulse = 0, np.searchsorted(onsets, end + 1)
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

    def advance(state: Floats, stop: int) -> Ints:
        return _cut(onsets, state, stop)

    ends = seam.resume("episodes", new_state(_STATE), advance, length, positions=("last_end",))
    # The piece before the first pulse is no whole beat: leave it out.
    is_onset = np.zeros(length + 1, bool)
    is_onset[onsets] = True
    return ends, is_onset[ends]


@kernel
def _measure(abp: Floats, slope: Floats, bounds: Ints) -> Floats:
    table = np.empty((_ROWS, max(len(bounds) - 1, 0)), np.float32)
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
            run = run + 1 if step > np.float32(RISING_MMHG) else 0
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
        table[_MAX, beat] = highest if highest >= lowest else np.nan
        table[_MIN, beat] = lowest if whole else np.nan
        table[_MEAN, beat] = total / len(wave)
        table[_RISE, beat] = rise * FS_HZ
        table[_FALL, beat] = fall * FS_HZ
        table[_LONGEST_RISE, beat] = longest / FS_HZ
        table[_PS, beat] = systolic
        table[_PD, beat] = diastolic if whole else np.nan
        table[_MEAN_FALL, beat] = falls / max(falling, 1) * FS_HZ
        table[_PERIOD, beat] = len(wave) / FS_HZ
    return table


def beat_features(abp_mmhg: Floats, slope: Floats, bounds: Ints) -> Features:
    """Features of the pressure between successive `bounds`; `slope` is `wabp.pressure_slope`."""
    return Features(*_measure(np.ascontiguousarray(abp_mmhg, np.float32), slope, bounds))
