"""wSQI: each episode of the pressure wave against running base values (Zong, Moody and Mark 2004)."""

from typing import NamedTuple

import numpy as np

from workflow_lib.beats.features import Features
from workflow_lib.core import _arrays as arrays
from workflow_lib.core._carried_state import QUALITY_S, CarriedState
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints
from workflow_lib.quality import fuzzy
from workflow_lib.quality.settings import WsqiSettings

GOOD_SCORE = 0.5
BASE_WEIGHT = 0.125
RR_MEMORY, RR_MEMORY_SPAN = 8, 10 * FS_HZ
DELAYS_LEARNT = 21
# A recorder's own lag can bring the delay near 0, where a ratio to it would mean nothing.
MIN_DELAY_SCALE = 0.2 * FS_HZ

# The state: the next sample, the base values, the progress of learning, and the first delays seen.
_NEXT, _SBP, _DBP, _RISE, _FALL, _PERIOD, _DELAY, _BEATS, _LEARNT_S, _LOW_S, _DELAY_COUNT, _DELAYS = range(12)


class Episodes(NamedTuple):
    """`bounds` has one entry more than the other arrays."""

    bounds: Ints
    features: Features
    ends_in_pulse: Bools
    plausible: Bools
    """Whole beats that may be learnt from."""


class QrsContext(NamedTuple):
    """The QRS marks of every lead end to end, where each lead's begin, and each second's lead (-1: none)."""

    marks: Ints
    lead_starts: Ints
    lead_by_second: Ints


@kernel
def longest_run_above(wave: Floats, level: float) -> int:
    run = longest = 0
    level32 = np.float32(level)
    for n in range(len(wave)):
        run = (run + 1) * (wave[n] > level32)
        longest = max(longest, run)
    return longest


@kernel
def waveform_score(
    sbp: float,
    dbp: float,
    rise: float,
    fall: float,
    period: float,
    rise_s: float,
    high_s: float,
    base: Floats,
) -> float:
    """wSQI before the ECG step. base[1:6] holds the base values of the first five arguments."""
    fault = max(
        fuzzy.amplitude_too_large(sbp - base[_SBP]),
        fuzzy.amplitude_too_small(dbp),
        fuzzy.slope_too_steep(rise / max(base[_RISE], 1.0)),
        fuzzy.slope_too_steep(fall / min(base[_FALL], -1.0)),
        fuzzy.rises_too_long(rise_s),
        fuzzy.stays_high_too_long(high_s),
        fuzzy.blocked_transducer(
            (sbp - dbp) / max(base[_SBP] - base[_DBP], 1.0),
            dbp / max(base[_DBP], 1.0),
            period / base[_PERIOD],
        ),
    )
    return 1 - fault


@kernel
def _is_premature(qrs: Ints, beat: int) -> bool:
    """Whether a QRS came early, against the mean of up to eight intervals before it."""
    first = max(beat - 1 - RR_MEMORY, 0)
    while first < beat - 1 and qrs[beat] - qrs[first] > RR_MEMORY_SPAN:
        first += 1
    if first >= beat - 1:
        return False
    mean_rr = (qrs[beat - 1] - qrs[first]) / (beat - 1 - first)
    return fuzzy.premature((qrs[beat] - qrs[beat - 1]) / mean_rr) > 0.5


@kernel
def _ecg_allows(qrs: Ints, beat: int, onset: int, base_delay: float) -> bool:
    """The ECG step for a pulse: it follows a premature QRS, or some QRS by the learnt delay."""
    # The neighbours count because a lagged ECG can put the pulse's own QRS on either side of it.
    for candidate in qrs[max(beat - 1, 0) : beat + 2]:
        if fuzzy.delay_matches(1 + (onset - candidate - base_delay) / max(base_delay, MIN_DELAY_SCALE)) > 0.5:
            return True
    return beat >= 0 and _is_premature(qrs, beat)


@kernel
def _advance(
    abp: Floats, episodes: Episodes, ecg: QrsContext, rules: tuple[float, ...], state: Floats, stop: int
) -> Floats:
    learning_s, relearn_after_s, high_share = rules
    bounds, beats = episodes.bounds, episodes.features
    first, last = (
        arrays.searchsorted(bounds[1:], int(state[_NEXT])),
        arrays.searchsorted(bounds[1:], stop + 1),
    )
    scores = arrays.zeros(last - first, np.float32)
    cursors = arrays.full(len(ecg.lead_starts), -1, np.int64)
    for k in range(first, last):
        end = bounds[k + 1]
        if not episodes.ends_in_pulse[k] or np.isnan(beats.mean_mmhg[k]):
            continue
        values = (
            beats.max_mmhg[k],
            beats.min_mmhg[k],
            beats.rise_mmhg_per_s[k],
            beats.fall_mmhg_per_s[k],
            beats.period_s[k],
        )
        plausible = episodes.plausible[k]
        if state[_LOW_S] >= relearn_after_s and plausible:
            state[_BEATS] = state[_LEARNT_S] = state[_LOW_S] = state[_DELAY_COUNT] = 0
        learning = state[_LEARNT_S] < learning_s
        if learning and plausible:
            state[_BEATS] += 1
            state[_LEARNT_S] += beats.period_s[k]
            for index in range(len(values)):
                state[_SBP + index] += (values[index] - state[_SBP + index]) / state[_BEATS]
        if state[_BEATS] == 0:
            continue
        high = state[_DBP] + high_share * (state[_SBP] - state[_DBP])
        high_s = longest_run_above(abp[bounds[k] : end], high) / FS_HZ
        score = waveform_score(*values, beats.longest_rise_s[k], high_s, state)

        lead = ecg.lead_by_second[min(end // FS_HZ, len(ecg.lead_by_second) - 1)]
        if lead >= 0:
            qrs = ecg.marks[ecg.lead_starts[lead] : ecg.lead_starts[lead + 1]]
            while cursors[lead] + 1 < len(qrs) and qrs[cursors[lead] + 1] <= end:
                cursors[lead] += 1
            beat, seen = cursors[lead], int(state[_DELAY_COUNT])
            if seen == DELAYS_LEARNT:
                score *= _ecg_allows(qrs, beat, end, state[_DELAY])
            elif score > GOOD_SCORE and beat >= 0 and end - qrs[beat] < 2 * FS_HZ:
                _learn_delay(state, end - qrs[beat])

        scores[k - first] = score
        if score > GOOD_SCORE:
            state[_LOW_S] = 0
            for index in range(0 if learning else len(values)):
                state[_SBP + index] += BASE_WEIGHT * (values[index] - state[_SBP + index])
        elif plausible:
            state[_LOW_S] += beats.period_s[k]
    state[_NEXT] = stop + 1
    return scores


@kernel
def _learn_delay(state: Floats, delay: float) -> None:
    """Keep the delays in order; the base is their median."""
    seen = int(state[_DELAY_COUNT])
    for k in range(_DELAYS, _DELAYS + seen):
        state[k], delay = min(state[k], delay), max(state[k], delay)
    state[_DELAYS + seen] = delay
    state[_DELAY_COUNT], state[_DELAY] = seen + 1, state[_DELAYS + seen // 2]


def wsqi(
    abp_mmhg: Floats, episodes: Episodes, ecg: QrsContext, settings: WsqiSettings, seam: CarriedState
) -> Floats:
    """A score from 0 to 1 for each episode. One without a pulse, or with a gap, scores 0."""
    rules = (float(settings.learning_s), float(settings.relearn_after_s), float(settings.high_share))
    scores = seam.run(
        "wsqi",
        QUALITY_S,
        np.zeros(_DELAYS + DELAYS_LEARNT),
        1,
        lambda state, stop: _advance(abp_mmhg, episodes, ecg, rules, state, stop),
        len(abp_mmhg),
    )
    # A later chunk's first episodes belong to the chunk before.
    return np.concatenate([np.zeros(len(episodes.plausible) - len(scores), np.float32), scores])
