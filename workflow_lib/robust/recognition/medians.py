"""Each second's pressures from the intact beats within 5 s: the papers' medians, and the wave's average."""

import numpy as np

from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints
from workflow_lib.papers.beats.windows import HALF_WINDOW_S
from workflow_lib.robust.lines.limits import JUMP_MMHG
from workflow_lib.robust.recognition.cut import Cut
from workflow_lib.robust.recognition.features import MEAN
from workflow_lib.robust.recognition.salvage import LEVEL, is_intact, is_intact_after

SHARE_STEPS = 10
# The mean of intact seconds stands in for that of beats if there are so many. Each is worth this much.
LEVEL_MIN_S, LEVEL_WORTH = 4, 0.8
_MBP = 1
# The mean is the wave's average. The papers' median of the beats' means stands if it is this near to that.
_SAME_MEAN_MMHG = 1.0


@kernel
def beat_windows(bounds: Ints, known_s: Ints, seconds: int) -> Ints:
    """For each second: the first beat within 5 s, and the first after those. It needs no sample 6 s later."""
    windows, first, stop = np.empty((seconds, 2), np.int64), 0, 0
    for centre in range(seconds):
        end_s = centre + HALF_WINDOW_S
        while stop + 1 < len(bounds) and bounds[stop + 1] <= end_s * FS_HZ and known_s[stop + 1] <= end_s + 1:
            stop += 1
        while first < stop and bounds[first] < (centre - HALF_WINDOW_S) * FS_HZ:
            first += 1
        windows[centre, 0], windows[centre, 1] = first, stop
    return windows


@kernel
def median_of_first(values: Floats, size: int) -> float:
    """It sorts the first `size` values, without branches."""
    for last in range(1, size):
        new = values[last]
        for k in range(last):
            values[k], new = min(values[k], new), max(values[k], new)
        values[last] = new
    return (values[(size - 1) // 2] + values[size // 2]) / 2.0 if size else np.nan


@kernel
def _level(outputs: Floats, wave: Floats, impossible: Bools, centre: int, now: int) -> tuple[float, float]:
    """The mean over the window's seconds whose mean is intact, and their share."""
    total = weights = 0.0
    count = run = 0
    stop = min(centre + HALF_WINDOW_S, len(wave))
    for second in range(max(centre - HALF_WINDOW_S, 0), stop):
        run = run + 1 if not impossible[second] and is_intact(outputs, second, now, LEVEL) else 0
        if run >= 2:  # in pairs, which halves the weight of a run's ends, where beats are cut
            total += wave[second, MEAN] + wave[second - 1, MEAN]
            weights += 2
            count += 2 if run == 2 else 1
    return (total / weights, count / (2 * HALF_WINDOW_S)) if count >= LEVEL_MIN_S else (np.nan, 0.0)


@kernel
def intact_pressures(
    outputs: Floats, wave: Floats, impossible: Bools, cut: Cut, beat_seconds: Ints, verdicts: Ints
) -> Floats:
    """[value, share, spread] by [sbp, mbp, dbp] by seconds.

    The share is of the window's beats by duration, in tenths. Where high and low beats take turns, a median
    would flip between them. A peak or a trough is then given half way. The spread is how far the
    beats' own median may lie from the value.
    """
    seconds, bounds = len(outputs), cut.bounds
    table, chosen = np.zeros((3, 3, seconds), np.float32), np.empty(len(verdicts) + 1, np.float32)
    values, shares, spreads = table[0], table[1], table[2]
    windows = beat_windows(bounds, cut.known_s, seconds)
    for centre in range(seconds):
        now, first, stop = min(centre + HALF_WINDOW_S, seconds - 1), windows[centre, 0], windows[centre, 1]
        for what in range(3):
            size, span, area = 0, 0, 0.0
            for beat in range(first, stop):
                if is_intact_after(verdicts[beat, what], now - beat_seconds[beat]):
                    chosen[size], length = cut.pressures[beat, what], bounds[beat + 1] - bounds[beat]
                    size, span, area = size + 1, span + length, area + length * chosen[size]
            value, share, spread = median_of_first(chosen, size), 0.0, 0.0
            if size:
                share = 1.0 if size == stop - first else min(span / (bounds[stop] - bounds[first]), 0.9)
            if what == _MBP:
                if size:
                    average = area / span
                    spread = max(abs(value - average) - _SAME_MEAN_MMHG, 0.0)
                    value += np.sign(average - value) * spread
                if share < LEVEL_WORTH - 0.2:
                    level, level_share = _level(outputs, wave, impossible, centre, now)
                    if LEVEL_WORTH * level_share > share + 0.1:
                        value, share, spread = level, LEVEL_WORTH * level_share, 0.0
            elif size >= 4:
                lower, upper = chosen[(size - 3) // 2], chosen[(size + 2) // 2]
                if upper - lower > JUMP_MMHG:
                    value, spread = (lower + upper) / 2, (upper - lower) / 2
            values[what, centre], shares[what, centre] = value, np.rint(share * SHARE_STEPS)
            spreads[what, centre] = spread
    return table
