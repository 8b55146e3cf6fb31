"""The contour of the pressure wave, measured without cutting it into beats, and how it has changed.

A line that rings, is damped or is clipped shows pulses as regular as a good one's. Only their contour tells,
best against the contour that the patient had settled on. Nothing here looks past the end of its second.
"""

import numpy as np

from workflow_lib.core.carried_state import named_fields
from workflow_lib.core.jit import kernel, reduction_kernel
from workflow_lib.core.lanes import load, lowest, store, total, zeros
from workflow_lib.core.signals import FS_HZ, Floats

# Second differences over these many samples respond most at 31, 16, 8 and 4 Hz.
BAND_LAGS = (2, 4, 8, 16)
HISTORY = 2 * BAND_LAGS[-1]
# The wave is compared with its past in blocks of 40 ms, at lags from 0.28 to 2.8 s.
BLOCK, SHORTEST_LAG, LAGS = 5, 7, 64
AT_EDGE_SHARE = 0.012  # of the second's range

# Columns of `measure_contours`. All are in mmHg but the last three, which are shares.
_TOP, _BOTTOM, _LEVEL, _BANDS, _PEAK_80_MS, _PEAK_160_MS, _AT_TOP, _AT_BOTTOM, _UNLIKE = (
    0,
    1,
    2,
    3,
    *range(7, 12),
)
COLUMNS = _UNLIKE + 1

_SHAPE = (
    "band_4_hz", "band_8_hz", "band_16_hz", "band_31_hz", "peak_over_80_ms", "peak_over_160_ms",
    "peak_over_mean", "at_top", "at_bottom",
)  # fmt: skip
_SIZES = ("range", "top", "level", "bottom", "period")
FEATURES = (*_SHAPE, *(f"{name}_to_settled" for name in (*_SHAPE, *_SIZES)), "repeats", "same_top", "settled")
_SHAPES, _TRACKED = len(_SHAPE), len(_SHAPE) + len(_SIZES)
_RANGE, _PERIOD = _SHAPES, _TRACKED - 1

# The settled contour follows a like one within `SETTLING_S`, and any that lasts within `YIELDING_S`.
RECENT_S, SETTLING_S, YIELDING_S, LIKE = 4.0, 60.0, 900.0, 0.1
_STATE = named_fields("settled_s", ("recent", _TRACKED), ("settled", _TRACKED))
STATE_SIZE = _STATE.itemsize // 8
_BLOCKS = FS_HZ // BLOCK
_PAST = SHORTEST_LAG + LAGS - 1


@reduction_kernel
def _measure_second(wave: Floats, row: Floats) -> None:
    """`wave` is the second, after `HISTORY` samples."""
    own = wave[HISTORY:]
    for band, lag in enumerate(BAND_LAGS):
        before = load(wave, HISTORY - lag, FS_HZ)
        bend = load(own, 0, FS_HZ) - before - before + load(wave, HISTORY - 2 * lag, FS_HZ)
        row[_BANDS + band] = np.sqrt(total(bend * bend) / FS_HZ)
    edge = np.float32(AT_EDGE_SHARE) * (row[_TOP] - row[_BOTTOM])
    high, low, at_top, at_bottom = row[_TOP] - edge, row[_BOTTOM] + edge, np.int32(0), np.int32(0)
    for n in range(FS_HZ):
        at_top, at_bottom = np.int32(at_top + (own[n] >= high)), np.int32(at_bottom + (own[n] <= low))
    row[_AT_TOP], row[_AT_BOTTOM] = at_top / FS_HZ, at_bottom / FS_HZ


@reduction_kernel
def measure_contours(abp: Floats, extremes: Floats) -> Floats:
    """A row per second, of which `extremes` has the highest, lowest and mean pressure. NaN near a gap."""
    table = np.full((len(extremes), COLUMNS), np.nan, np.float32)
    blocks, rises = np.zeros(3 + _BLOCKS, np.float32), np.zeros(_PAST + _BLOCKS, np.float32)
    # Over each lag, in the last second: the squared differences, and the squares.
    last_differences = last_squares = zeros(LAGS)
    for second in range(1, len(table)):
        wave, row = abp[second * FS_HZ - HISTORY : (second + 1) * FS_HZ], table[second]
        store(rises, 0, load(rises, _BLOCKS, _PAST))
        for k in range(len(blocks)):
            first = HISTORY + (k - 3) * BLOCK
            blocks[k] = (
                wave[first] + wave[first + 1] + wave[first + 2] + wave[first + 3] + wave[first + 4]
            ) / BLOCK
        narrow = wide = np.float32(-np.inf)
        for k in range(_BLOCKS):
            pair, earlier = blocks[k + 3] + blocks[k + 2], blocks[k + 1] + blocks[k]
            narrow, wide = max(narrow, pair), max(wide, pair + earlier)
            rises[_PAST + k] = pair - earlier if abs(pair - earlier) < 1e4 else np.float32(0)
        differences = squares = zeros(LAGS)
        for k in range(_BLOCKS):
            apart = load(rises, k, LAGS) - rises[_PAST + k]
            differences += apart * apart
        for k in range(_BLOCKS):  # a loop of its own, or the sums would not fit the registers
            past = load(rises, k, LAGS)
            squares += past * past + rises[_PAST + k] ** 2
        row[_TOP], row[_BOTTOM], row[_LEVEL] = extremes[second, 0], extremes[second, 1], extremes[second, 2]
        _measure_second(wave, row)
        unlike = min(
            lowest((differences + last_differences + 1) / (squares + last_squares + 1)), np.float32(1)
        )
        last_differences, last_squares = differences, squares
        row[_PEAK_80_MS], row[_PEAK_160_MS], row[_UNLIKE] = narrow / 2, wide / 4, unlike
    return table


@kernel
def squash(value: float) -> float:
    return value / (1 + abs(value))


@kernel
def see_contour(now: Floats, before: Floats, period_s: float, state: Floats, features: Floats) -> None:
    """Fill in a second's `FEATURES` from its contour and the last second's, and update the state."""
    if not abs(now[_BANDS + 3]) < 1e4:
        features[:] = 0
        return
    before = before if abs(before[_BANDS + 3]) < 1e4 else now
    top, bottom = max(now[_TOP], before[_TOP]) * 1.0, min(now[_BOTTOM], before[_BOTTOM]) * 1.0
    span, level = top - bottom + 1, (now[_LEVEL] + before[_LEVEL]) * 0.5
    fastest, fast = now[_BANDS] + before[_BANDS] + 0.1, now[_BANDS + 1] + before[_BANDS + 1] + 0.1
    slow, slowest = now[_BANDS + 2] + before[_BANDS + 2] + 0.1, now[_BANDS + 3] + before[_BANDS + 3] + 0.1
    own = (
        (slowest - 0.7 * span) / (slowest + 0.7 * span) * 1.5,
        (slow - 0.4 * slowest) / (slow + 0.4 * slowest) * 2,
        (fast - 0.35 * slow) / (fast + 0.35 * slow) * 2,
        (fastest - 0.35 * fast) / (fastest + 0.35 * fast),
        squash(6 * (top - max(now[_PEAK_80_MS], before[_PEAK_80_MS])) / span) - 0.2,
        squash(4 * (top - max(now[_PEAK_160_MS], before[_PEAK_160_MS])) / span) - 0.3,
        2 * ((top - level) / span - 0.6),
        squash(4.0 * (now[_AT_TOP] + before[_AT_TOP])) - 0.2,
        squash(2.0 * (now[_AT_BOTTOM] + before[_AT_BOTTOM])) - 0.2,
        span, top, level, bottom, period_s,
    )  # fmt: skip
    line = state[:STATE_SIZE].view(_STATE)[0]
    recent, settled = line.recent, line.settled
    for k in range(_TRACKED):
        recent[k] += (own[k] - recent[k]) / (RECENT_S if line.settled_s else 1)
        settled[k] = settled[k] if line.settled_s else own[k]
    distance, changes = 0.0, features[_SHAPES:]
    for k in range(_SHAPES):
        features[k], changes[k] = own[k], squash(3 * (own[k] - settled[k]))
        distance += (recent[k] - settled[k]) ** 2
    for k in (_RANGE, _PERIOD):
        changes[k] = squash(4 * (own[k] - settled[k]) / (own[k] + settled[k]))
    for k in range(_RANGE + 1, _PERIOD):
        changes[k] = squash(2 * (own[k] - settled[k]) / (settled[_RANGE] + 10))
    distance += ((recent[_RANGE] - settled[_RANGE]) / (recent[_RANGE] + settled[_RANGE])) ** 2
    changes[_TRACKED] = 0.5 - squash(5.0 * now[_UNLIKE])
    changes[_TRACKED + 1] = 1 / (1 + 5 * abs(now[_TOP] - before[_TOP])) - 0.2
    changes[_TRACKED + 2] = squash(line.settled_s / 10) - 0.8
    # Only a wave that repeats can settle. The longer one has, the less an unlike wave moves it.
    worth = 1 / (1 + (now[_UNLIKE] / 0.25) ** 4) + 1e-3
    likeness = 1 / (1 + (distance / LIKE**2 * min(line.settled_s / 15, 1.0) ** 2) ** 2)
    line.settled_s = min(line.settled_s + worth * likeness, SETTLING_S)
    share = worth * max(likeness / line.settled_s, 1 / YIELDING_S)
    for k in range(_TRACKED):
        settled[k] += share * (own[k] - settled[k])
