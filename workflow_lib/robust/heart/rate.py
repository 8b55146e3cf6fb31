"""Each second's heart rate, its bounds and its trust, from the beats as known 5 s after that second's end.

The rate is 60 over the median interval within 5 s either side. A missed or false beat shifts that median by
some places in the sorted list of intervals. So we add up how many beats are likely to be wrong, turn that
into places (`Caution`), and take the intervals that far above and below the median as the bounds.
"""

from typing import NamedTuple

import numpy as np

from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Bools, Floats
from workflow_lib.papers.beats.windows import HALF_WINDOW_S
from workflow_lib.robust.heart.decoder import LAG_S, REFRACTORY, Decoded

LOOKS_AHEAD_S = HALF_WINDOW_S + 1
SERIES = ("hr", "hr_below", "hr_above", "hr_grade")
_RATE, _BELOW, _ABOVE, _GRADE = range(len(SERIES))
# TRUSTED: the beats are fairly sure and the bounds narrow. SURE: the beats are very sure, but so uneven that
# the bounds are wide. DOUBTFUL: anything else.
DOUBTFUL, SURE, TRUSTED = range(3)
# No beat for this long may be a stopped heart, whatever the beats around it say (Challenge 2015's asystole).
SILENCE = 4 * FS_HZ
SAME_COMPLEX = 0.2  # the weight of the doubt from a rejected peak that lies within a beat's own complex
_ALTERNATING = 0.2
_MARKS_APART = 3.0  # samples by which two marks of one odd complex may differ
_NO_ROOM_S = 1.2  # an interval this short counts even if part of it was noisy
_AT_EDGE = 4  # samples within which a beat could as well lie outside the window
_MOST_BEATS = int(2 * HALF_WINDOW_S * FS_HZ / REFRACTORY) + 2 * LAG_S + 2


class Caution(NamedTuple):
    jitter: float = 1.0
    """The error in timing an interval, in samples."""
    least_places: float = 0.5
    """Added for errors of timing, which can reorder the intervals, but move none by over `_MARKS_APART`."""
    places_per_doubt: float = 1.5
    """How far the median may move for each beat that is expected to be wrong."""
    pulse_doubt: float = 0.03
    """Added for a beat that no lead saw, since a weak beat beside it may have left no pulse."""
    widening: float = 1.0
    """The bounds are widened by this factor times the rate times the square of the mean doubt."""
    trusted_doubt: float = 0.2
    trusted_cover: float = 0.6
    trusted_bpm: float = 15.0
    """The most by which a trusted rate's bounds may differ from it."""


@kernel
def _insert(ordered: Floats, size: int, value: float) -> None:
    for k in range(size):
        ordered[k], value = min(ordered[k], value), max(ordered[k], value)
    ordered[size] = value


@kernel
def _at_place(ordered: Floats, size: int, place: float) -> float:
    place = min(max(place, 0.0), size - 1.0)
    below = int(place)
    return ordered[below] + (place - below) * (ordered[min(below + 1, size - 1)] - ordered[below])


@kernel
def _bound(ordered: Floats, size: int, places: float, side: int, caution: Caution) -> float:
    """The rate of the interval this many places from the median: a longer one if `side` is 1, else -1."""
    place = (size - 1) / 2 + side * places
    interval = _at_place(ordered, size, place)
    reordering = abs(_at_place(ordered, size, place + side * caution.least_places) - interval)
    return 60 * FS_HZ / (interval + side * (min(reordering, _MARKS_APART) + caution.jitter))


@kernel
def rates(
    at: Floats, decoded: Decoded, by_pulse: Bools, horizons: Floats, legible: Bools, caution: Caution
) -> Floats:
    """A row for each of `SERIES`, with each bound as its distance from the rate in bpm.

    A second is `legible` if some channel is clean enough that a beat would have shown.
    """
    seconds = len(legible)
    table = np.zeros((len(SERIES), seconds), np.float32)
    ordered, hidden = np.empty(2 * _MOST_BEATS), np.zeros(seconds + 1, np.int64)
    for second in range(seconds):
        hidden[second + 1] = hidden[second] + (not legible[second])
    first = 0
    for second in range(seconds):
        now = second + LOOKS_AHEAD_S
        start, stop = max(second - HALF_WINDOW_S, 0) * FS_HZ, min(second + HALF_WINDOW_S, seconds) * FS_HZ
        known = min(stop, horizons[now])
        while first < len(at) and at[first] < start:
            first += 1
        size = beats = alternations = 0
        previous = before_previous = np.nan
        doubt = covered = silence = rival = 0.0
        earliest = last = rival_at = np.nan
        for candidate in range(first, len(at)):
            time, sure = at[candidate], decoded.confidence[candidate]
            if time > known:
                break
            if not decoded.chosen[candidate, min(now - decoded.seen_s[candidate], LAG_S)]:
                # Another peak of the same complex casts little doubt on it.
                rival, rival_at = 0.5 * sure * sure * (SAME_COMPLEX if time - last < REFRACTORY else 1), time
                doubt += rival
                continue
            doubt -= (1 - SAME_COMPLEX) * rival * (time - rival_at < REFRACTORY)
            doubt += 1 - sure + caution.pulse_doubt * by_pulse[candidate]
            silence = max(silence, time - (last if beats else start))
            if beats and (
                time - last < _NO_ROOM_S * FS_HZ
                or hidden[int(time) // FS_HZ] == hidden[int(last) // FS_HZ + 1]
            ):
                _insert(ordered, size, time - last)
                size, covered, interval = size + 1, covered + time - last, time - last
                # Far from the last interval, and near the one before it.
                alternations += abs(interval - previous) > max(
                    _ALTERNATING * interval, 3 * abs(interval - before_previous)
                )
                previous, before_previous = interval, previous
            earliest, last, beats = earliest if beats else time, time, beats + 1
        silence = max(silence, known - (last if beats else start))
        if not size:
            table[_RATE, second] = np.nan
            continue
        median = _at_place(ordered, size, (size - 1) / 2)
        longest = ordered[size - 1]
        # Beats may hide in what is illegible, or not yet known, or just across the window's ends.
        unseen = (last - earliest - covered) / median
        unseen += max(earliest - start - longest, 0) / median + max(known - last - longest, 0) / median
        edges = min(earliest - start, stop - last) < _AT_EDGE or (known < stop and stop - last > ordered[0])
        places = caution.places_per_doubt * doubt + (unseen + edges) / 2
        mean_doubt = (doubt + 0.3 * unseen) / beats
        rate = 60 * FS_HZ / median
        slack = rate * caution.widening * mean_doubt**2
        # In bigeminy the median would flip between the short and the long interval.
        if size >= 5 and alternations >= max(size - 5, size / 2):
            rate = 120 * FS_HZ / (ordered[size // 4] + ordered[size - 1 - size // 4])
            places = max(places, size / 4 + 0.5)
        below, above = _bound(ordered, size, places, 1, caution), _bound(ordered, size, places, -1, caution)
        stopped = silence >= SILENCE
        table[_RATE, second], table[_ABOVE, second] = rate, above - rate + slack
        table[_BELOW, second] = rate if stopped else min(rate - below + slack, rate)
        covers = covered + 2 * median >= caution.trusted_cover * (stop - start)
        if size >= 2 and covers and not stopped and mean_doubt <= caution.trusted_doubt:
            if max(rate - below, above - rate) + slack <= caution.trusted_bpm:
                table[_GRADE, second] = TRUSTED
            elif mean_doubt <= caution.trusted_doubt / 4:
                table[_GRADE, second] = SURE
    return table
