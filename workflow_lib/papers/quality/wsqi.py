"""wSQI: each episode of the pressure wave against running base values (Zong, Moody and Mark 2004)."""

from typing import Any, NamedTuple

import numpy as np

from workflow_lib.core.carried_state import CarriedState, named_fields, new_state, padded
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints
from workflow_lib.papers.beats.features import Features
from workflow_lib.papers.quality import fuzzy
from workflow_lib.papers.quality.settings import WsqiSettings

GOOD_SCORE = 0.5
BASE_WEIGHT = 0.125
RR_MEMORY, RR_MEMORY_SPAN = 8, 10 * FS_HZ
DELAYS_LEARNT = 21
# A recorder's own lag can bring the delay near 0, where a ratio to it would mean nothing.
MIN_DELAY_SCALE = 0.2 * FS_HZ

# The base values, in their order.
_SBP, _DBP, _RISE, _FALL, _PERIOD = range(5)
_STATE = named_fields(
    "next",
    ("base", 5),
    "base_delay",  # from a QRS to its pulse, in samples
    "beats_learnt",
    "learnt_s",
    "low_s",  # for how long plausible beats have scored low
    "delays_seen",
    ("delays", DELAYS_LEARNT),
)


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
        run = run + 1 if wave[n] > level32 else 0
        longest = max(longest, run)
    return longest


@kernel
def shape_score(
    sbp: float,
    dbp: float,
    rise: float,
    fall: float,
    period: float,
    rise_s: float,
    high_s: float,
    base: Floats,
) -> float:
    """wSQI before the ECG step. `base` holds the base values of the first five arguments."""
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
    line, bounds, beats = state.view(_STATE)[0], episodes.bounds, episodes.features
    base = line.base
    first, last = np.searchsorted(bounds[1:], int(line.next)), np.searchsorted(bounds[1:], stop + 1)
    scores = np.zeros(last - first, np.float32)
    latest_qrs = np.full(len(ecg.lead_starts), -1, np.int64)  # of each lead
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

        # The base values are learnt at the start, and anew if plausible beats have long scored low.
        plausible = episodes.plausible[k]
        if line.low_s >= relearn_after_s and plausible:
            line.beats_learnt = line.learnt_s = line.low_s = line.delays_seen = 0
        is_learning = line.learnt_s < learning_s
        if is_learning and plausible:
            line.beats_learnt += 1
            line.learnt_s += beats.period_s[k]
            for index in range(len(values)):
                base[index] += (values[index] - base[index]) / line.beats_learnt
        if line.beats_learnt == 0:
            continue

        high = base[_DBP] + high_share * (base[_SBP] - base[_DBP])
        high_s = longest_run_above(abp[bounds[k] : end], high) / FS_HZ
        score = shape_score(*values, beats.longest_rise_s[k], high_s, base)

        lead = ecg.lead_by_second[min(end // FS_HZ, len(ecg.lead_by_second) - 1)]
        if lead >= 0:
            qrs = ecg.marks[ecg.lead_starts[lead] : ecg.lead_starts[lead + 1]]
            while latest_qrs[lead] + 1 < len(qrs) and qrs[latest_qrs[lead] + 1] <= end:
                latest_qrs[lead] += 1
            beat = latest_qrs[lead]
            if line.delays_seen == DELAYS_LEARNT:
                if not _ecg_allows(qrs, beat, end, line.base_delay):
                    score = 0.0
            elif score > GOOD_SCORE and beat >= 0 and end - qrs[beat] < 2 * FS_HZ:
                _learn_delay(line, end - qrs[beat])

        scores[k - first] = score
        if score > GOOD_SCORE:
            line.low_s = 0
            if not is_learning:
                for index in range(len(values)):
                    base[index] += BASE_WEIGHT * (values[index] - base[index])
        elif plausible:
            line.low_s += beats.period_s[k]
    line.next = stop + 1
    return scores


@kernel
def _learn_delay(line: Any, delay: float) -> None:
    """Keep the delays in order; the base is their median."""
    delays, seen = line.delays, int(line.delays_seen)
    for k in range(seen):
        delays[k], delay = min(delays[k], delay), max(delays[k], delay)
    delays[seen] = delay
    line.delays_seen, line.base_delay = seen + 1, delays[seen // 2]


def wsqi(
    abp_mmhg: Floats, episodes: Episodes, ecg: QrsContext, settings: WsqiSettings, seam: CarriedState
) -> Floats:
    """A score from 0 to 1 for each episode. One without a pulse, or with a gap, scores 0."""
    rules = (float(settings.learning_s), float(settings.relearn_after_s), float(settings.high_share))

    def advance(state: Floats, stop: int) -> Floats:
        return _advance(abp_mmhg, episodes, ecg, rules, state, stop)

    return padded(seam.resume("wsqi", new_state(_STATE), advance, len(abp_mmhg)), len(episodes.plausible))
