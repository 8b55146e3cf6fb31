"""An arterial pressure divided into pulses, with the help of the heartbeats.

The papers' detector divides it into "episodes": from each onset to the next, or every 2 s where it finds
none. But it takes a dicrotic wave or a balloon pump's peak for an onset, and misses weak pulses. So we keep
only the onsets that follow a heartbeat, and add one where the line rose after a heartbeat and the detector
missed it. Time without any pulse stays divided as it was. On a clean line the result is the papers' own
episodes.
"""

from typing import NamedTuple

import numpy as np

from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints
from workflow_lib.papers.beats.features import PULSELESS
from workflow_lib.papers.measure.analysis import Pulses
from workflow_lib.robust.heart.beats import Heartbeats

# In samples. An onset lies from `EARLIEST` before the steepest rise to `LATEST` after, and usually `USUAL`
# before. No two onsets are closer than that.
EARLIEST, LATEST, USUAL = 28, 8, 10
NO_BEAT = -1
_SAMPLE, _HEARTBEAT, _EPISODE = range(3)  # rows of `_bounds`
_SBP, _MBP, _DBP = range(3)


class Cut(NamedTuple):
    """Beat k spans the samples from bounds[k] to bounds[k + 1]."""

    bounds: Ints
    known_s: Ints
    """For each bound, the whole second by which it is decided."""
    moments: Ints
    """For each bound, the index of its candidate beat; `NO_BEAT` if it only divides pulseless time."""
    pressures: Floats
    """Beats by sbp, mbp and dbp. A gap makes the last two NaN."""
    as_published: Bools
    """Whether the beat is one of the papers' episodes."""


@kernel
def _expected(
    at: Floats, found: Ints, own_at: Floats, log_odds: Floats, delay: Floats
) -> tuple[Floats, Bools]:
    """When the line should rise for each heartbeat, and whether it was seen to."""
    rises, seen = np.empty(len(at)), np.zeros(len(at), np.bool_)
    for beat in range(len(at)):
        second = min(max(int(at[beat]) // FS_HZ, 0), len(delay) - 1)
        seen[beat] = found[beat] >= 0 and log_odds[found[beat]] > 0
        rises[beat] = own_at[found[beat]] if seen[beat] else at[beat] + delay[second]
    return rises, seen


@kernel
def _bounds(episodes: Ints, is_onset: Bools, rises: Floats, seen: Bools) -> Ints:
    """Rows: each bound's sample, its index among the heartbeats, and its index among the episodes' bounds."""
    table = np.empty((3, len(episodes) + len(rises)), np.int64)
    count = other = 0
    last_pulse = -PULSELESS
    for beat in range(len(rises) + 1):
        rise = rises[beat] if beat < len(rises) else np.inf
        while other < len(episodes) and episodes[other] < rise - EARLIEST:
            if episodes[other] - last_pulse >= PULSELESS:
                table[_SAMPLE, count], table[_HEARTBEAT, count], table[_EPISODE, count] = (
                    episodes[other],
                    NO_BEAT,
                    other,
                )
                count += 1
            other += 1
        if beat == len(rises):
            break
        best, rival = -1, other
        while rival < len(episodes) and episodes[rival] <= rise + LATEST:
            if is_onset[rival] and (best < 0 or episodes[rival] <= rise - USUAL // 2):
                best = rival
            rival += 1
        onset = episodes[best] if best >= 0 else int(rise) - USUAL
        if (best >= 0 or seen[beat]) and onset > (table[_SAMPLE, count - 1] + USUAL if count else 0):
            table[_SAMPLE, count], table[_HEARTBEAT, count], table[_EPISODE, count] = onset, beat, best
            count, last_pulse, other = count + 1, onset, max(other, best + 1)
    return table[:, :count]


@kernel
def _pressures(abp: Floats, bounds: Ints, episodes: Ints, published: Floats) -> tuple[Floats, Bools]:
    pressures = np.empty((max(len(bounds) - 1, 0), 3), np.float32)
    same = np.zeros(len(pressures), np.bool_)
    for beat in range(len(pressures)):
        same[beat] = episodes[beat] >= 0 and episodes[beat + 1] == episodes[beat] + 1
        if same[beat]:
            for what in range(3):
                pressures[beat, what] = published[episodes[beat], what]
            continue
        wave = abp[bounds[beat] : bounds[beat + 1]]
        highest, lowest, total = -np.inf, np.inf, 0.0 if len(wave) else np.nan
        for value in wave:
            highest, lowest = value if value > highest else highest, value if value < lowest else lowest
            total += value
        pressures[beat, _SBP] = highest if highest >= lowest else np.nan
        # A gap makes the total NaN, and with it both of these.
        pressures[beat, _MBP], pressures[beat, _DBP] = total / max(len(wave), 1), lowest + 0 * total
    return pressures, same


def cut_at_heartbeats(pulses: Pulses, published: Floats, heartbeats: Heartbeats) -> Cut:
    """`published` has a row for each episode, beginning with its three pressures by the papers' method.

    Each heartbeat counts as it was first judged, since ROBUST cannot wait for the final verdict.
    """
    column, episodes = heartbeats.names.index(pulses.trace.name), pulses.episodes
    line, rows = heartbeats.channels[column], np.flatnonzero(heartbeats.decoded.chosen[:, 0])
    found = heartbeats.moments.candidates[rows, column]
    rises, seen = _expected(
        heartbeats.moments.at[rows], found, line.witness.at, line.witness.log_odds, line.delay
    )
    # The first bound ends no episode, so it is looked up among the first onsets.
    is_onset = np.r_[np.isin(episodes.bounds[:1], pulses.onsets[:3]), episodes.ends_in_pulse]
    bounds, beats, indices = np.ascontiguousarray(_bounds(episodes.bounds, is_onset, rises, seen))
    candidate_beats = np.append(rows, NO_BEAT)[beats]
    # A bound without a pulse is certain only once no heartbeat can claim it.
    unclaimed = bounds + EARLIEST - line.delay[np.clip(bounds // FS_HZ, 0, len(line.delay) - 1)]
    known_s = np.append(heartbeats.decoded.seen_s, 0)[candidate_beats]
    known_s[beats == NO_BEAT] = np.searchsorted(heartbeats.horizons, unclaimed[beats == NO_BEAT])
    abp = np.ascontiguousarray(pulses.trace.samples, np.float32)
    return Cut(bounds, known_s, candidate_beats, *_pressures(abp, bounds, indices, published))
