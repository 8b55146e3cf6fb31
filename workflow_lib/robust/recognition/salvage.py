"""From the recogniser's outputs to each second's class, and to pressures from what is left intact."""

import numpy as np

from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, READER_MARGIN, Bools, Floats, Ints
from workflow_lib.papers.beats.windows import HALF_WINDOW_S
from workflow_lib.robust.recognition.classes import CLASSES, CLEAN, OTHER
from workflow_lib.robust.recognition.cut import NO_BEAT, Cut
from workflow_lib.robust.recognition.features import HIGHEST, LOWEST, MEAN, VALID
from workflow_lib.robust.recognition.model import CLASS_LAG_S, INTACT, INTACT_LAGS_S, MOVED

# No artery reads like this for a second, whatever the network says.
LOWEST_MEAN_MMHG, HIGHEST_MEAN_MMHG, FLAT_MMHG = 8.0, 230.0, 1.5
MIN_VALID_SHARE = 0.9
HIGHEST_BEAT_MEAN_MMHG = 185.0  # above it, the flush bag is likelier than the patient
SHARE_STEPS = 10
LEVEL_MIN_S, LEVEL_WORTH = 4, 0.8
INTACT_LOG_ODDS, MOVED_LOG_ODDS, _SURELY_MOVED_LOG_ODDS = 0.0, 0.0, 1.5
CLEAN_LOG_ODDS = 1.5  # over a nameless fault, since a wrong value that is trusted costs more than a doubt
# A gap is the recorder's limit if its edges lie within this share of the pulse from its foot.
CUT_SHARE, MIN_CUT_PULSE_MMHG = 0.35, 10.0
# An artery stays at no one pressure for this many samples. Every `STUCK_STRIDE`-th is looked at.
STUCK, STUCK_STRIDE = 40, 8
ZERO_MMHG = 2.0  # a beat that falls this low, however briefly, has lost its cable or its stopcock

_CLASSES = len(CLASSES)
_VALUE, _SHARE = range(2)  # of `salvaged_medians`
_SBP, _MBP, _DBP, _LEVEL = (INTACT.index(name) for name in ("sbp", "mbp", "dbp", "level"))
# For each age in seconds, the longest lag that has been answered, and its first column among the outputs.
_LAG_S = tuple(max(lag for lag in INTACT_LAGS_S if lag <= age) for age in range(2 * HALF_WINDOW_S + 2))
_COLUMN = tuple(_CLASSES + len(INTACT) * INTACT_LAGS_S.index(lag) for lag in _LAG_S)
# Sets of ages, a bit for each: all of them, and those at which each lag's answer holds.
OLDEST_S = INTACT_LAGS_S[-1]
ALWAYS = 2 ** (OLDEST_S + 1) - 1
_AGES = tuple(sum(1 << age for age in range(OLDEST_S + 1) if _LAG_S[age] == lag) for lag in INTACT_LAGS_S)


def impossible_seconds(wave: Floats) -> Bools:
    """Seconds with a gap, a pressure that no artery has, or no movement since the second before."""
    highest, lowest = wave[:, HIGHEST].copy(), wave[:, LOWEST].copy()
    highest[1:], lowest[1:] = np.maximum(highest[1:], highest[:-1]), np.minimum(lowest[1:], lowest[:-1])
    outside = (wave[:, MEAN] < LOWEST_MEAN_MMHG) | (wave[:, MEAN] > HIGHEST_MEAN_MMHG)
    return outside | (highest - lowest < FLAT_MMHG) | (wave[:, VALID] < MIN_VALID_SHARE)


@kernel
def name_seconds(outputs: Floats, wave: Floats, impossible: Bools) -> Floats:
    """Each second's index into `CLASSES`; NaN without a signal."""
    classes = np.empty(len(outputs), np.float32)
    for second in range(len(outputs)):
        step = min(second + CLASS_LAG_S, len(outputs) - 1)
        best = OTHER if impossible[second] else CLEAN
        for k in range(1, _CLASSES):
            best = k if outputs[step, k] > outputs[step, best] else best
        if best == CLEAN and outputs[step, CLEAN] - outputs[step, OTHER] < CLEAN_LOG_ODDS:
            best = OTHER
        # The last seconds have no verdict of their own yet: they keep the latest, unless they are suspect.
        age = step - second
        if best == CLEAN and age < CLASS_LAG_S and outputs[step, _COLUMN[age] + _LEVEL] < 0:
            best = OTHER
        classes[second] = best if wave[second, VALID] > 0 else np.nan
    return classes


def moved_signs(outputs: Floats) -> Floats:
    """In the seconds just before a step of the transducer reaches their medians: 1, or 2 if it is sure."""
    signs, log_odds = np.zeros(len(outputs), np.float32), outputs[HALF_WINDOW_S:, MOVED]
    signs[:-HALF_WINDOW_S] = np.digitize(log_odds, [MOVED_LOG_ODDS, _SURELY_MOVED_LOG_ODDS], right=True)
    return signs


@kernel
def _is_intact(outputs: Floats, second: int, now: int, what: int) -> bool:
    age = min(max(now - second, 0), len(_LAG_S) - 1)
    return outputs[min(second + _LAG_S[age], now), _COLUMN[age] + what] > INTACT_LOG_ODDS


@kernel
def _level(outputs: Floats, wave: Floats, impossible: Bools, centre: int, now: int) -> tuple[float, float]:
    """The mean over the window's seconds whose mean is intact, and their share."""
    total = weights = 0.0
    count = run = 0
    stop = min(centre + HALF_WINDOW_S, len(wave))
    for second in range(max(centre - HALF_WINDOW_S, 0), stop):
        run = run + 1 if not impossible[second] and _is_intact(outputs, second, now, _LEVEL) else 0
        if run >= 2:  # in pairs, which halves the weight of a run's ends, where beats are cut
            total += wave[second, MEAN] + wave[second - 1, MEAN]
            weights += 2
            count += 2 if run == 2 else 1
    return (total / weights, count / (2 * HALF_WINDOW_S)) if count >= LEVEL_MIN_S else (np.nan, 0.0)


@kernel
def standing_peaks(abp: Floats, bounds: Ints, pressures: Floats, is_pulse: Bools) -> Bools:
    """The beats whose trough fell below the recorder's range, and whose peak still stands.

    The network never sees such a beat, and a patient whose pressure falls off the scale must be followed.
    """
    standing = np.zeros(len(pressures), np.bool_)
    for beat in range(len(pressures)):
        if np.isnan(pressures[beat, _MBP]) and is_pulse[beat] and is_pulse[beat + 1]:
            samples = abp[bounds[beat] : bounds[beat + 1]]
            foot, edge = np.float32(np.inf), -np.inf
            for sample in samples:
                foot = sample if sample < foot else foot
            for n in range(1, len(samples)):
                if np.isnan(samples[n]) != np.isnan(samples[n - 1]):
                    edge = max(edge, samples[n - 1] if np.isnan(samples[n]) else samples[n])
            pulse_mmhg = pressures[beat, _SBP] - foot
            standing[beat] = pulse_mmhg >= MIN_CUT_PULSE_MMHG and edge <= foot + CUT_SHARE * pulse_mmhg
    return standing


@kernel
def stuck_beats(abp: Floats, cut: Cut) -> Bools:
    """Beats by sbp, mbp and dbp: those that stay flat at their peak, are zeroed, or are being flushed.

    The network judges a second at a time, and may pass such a beat for the sake of a good one beside it.
    """
    stuck = np.zeros((len(cut.pressures), 3), np.bool_)
    for beat in range(len(stuck)):
        highest, lowest = cut.pressures[beat, _SBP], cut.pressures[beat, _DBP]
        at_highest = at_lowest = 0
        for n in range(cut.bounds[beat], cut.bounds[beat + 1], STUCK_STRIDE):
            at_highest += STUCK_STRIDE * (abp[n] == highest)
            at_lowest += STUCK_STRIDE * (abp[n] == lowest)
        whole = cut.moments[beat] != NO_BEAT and cut.moments[beat + 1] != NO_BEAT
        is_off_patient = lowest < (LOWEST_MEAN_MMHG if at_lowest >= STUCK or not whole else ZERO_MMHG)
        is_off_patient |= cut.pressures[beat, _MBP] > HIGHEST_BEAT_MEAN_MMHG
        stuck[beat, _SBP] = stuck[beat, _MBP] = is_off_patient or at_highest >= STUCK
        stuck[beat, _DBP] = is_off_patient or (at_highest >= STUCK and not whole)
    return stuck


@kernel
def beat_verdicts(outputs: Floats, impossible: Bools, cut: Cut, beat_seconds: Ints, standing: Bools) -> Ints:
    """Beats by sbp, mbp and dbp: bit k is set if the pressure is judged intact k seconds after the beat."""
    verdicts, last = np.zeros((len(beat_seconds), 3), np.int32), len(outputs) - 1
    for beat in range(len(verdicts)):
        second = min(beat_seconds[beat], last)
        ends_badly = impossible[min((cut.bounds[beat + 1] + READER_MARGIN - 1) // FS_HZ, last)]
        if not (np.isnan(cut.pressures[beat, _MBP]) or ends_badly):
            for lag in range(len(INTACT_LAGS_S)):
                now = min(second + INTACT_LAGS_S[lag], last)
                column = _COLUMN[now - second]
                row = outputs[second + _LAG_S[now - second]]
                for what in range(3):
                    if row[column + what] > INTACT_LOG_ODDS:
                        verdicts[beat, what] |= _AGES[lag]
        # A piece without a pulse has no systolic peak, and part of a beat has no true mean.
        if cut.moments[beat] == NO_BEAT:
            verdicts[beat, _SBP] = 0
        if cut.moments[beat] == NO_BEAT or cut.moments[beat + 1] == NO_BEAT:
            verdicts[beat, _MBP] = 0
        if standing[beat]:
            verdicts[beat, _SBP] = ALWAYS
    return verdicts


@kernel
def is_intact_after(verdict: int, age_s: int) -> bool:
    """What one of `beat_verdicts` says so many seconds after its beat. The last answer stands."""
    return (verdict >> min(max(age_s, 0), OLDEST_S)) & 1 == 1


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
def salvaged_medians(
    outputs: Floats,
    wave: Floats,
    impossible: Bools,
    cut: Cut,
    beat_seconds: Ints,
    verdicts: Ints,
    episodes: Ints,
) -> Floats:
    """The papers' 10 s medians over the intact beats alone, indexed [value or share, pressure, second].

    The share is of the window's beats, by duration. A value is NaN where every beat is intact and is one of
    the papers' episodes, whose bounds are `episodes`, since the published median then stands. Second t uses
    the samples before t + 6 s.
    """
    seconds, bounds, count = len(outputs), cut.bounds, len(verdicts)
    table, chosen = np.empty((2, 3, seconds), np.float32), np.empty(count + 1, np.float32)
    plain = np.zeros(count + 1, np.int64)  # a running count, which only saves time
    for beat in range(count):
        always = verdicts[beat, _SBP] & verdicts[beat, _MBP] & verdicts[beat, _DBP] == ALWAYS
        plain[beat + 1] = plain[beat] + (always and cut.as_published[beat])
    first = stop = earliest = latest = 0
    for centre in range(seconds):
        now, end_s = min(centre + HALF_WINDOW_S, seconds - 1), centre + HALF_WINDOW_S
        while stop < count and bounds[stop + 1] <= end_s * FS_HZ and cut.known_s[stop + 1] <= end_s + 1:
            stop += 1
        while first < stop and bounds[first] < (centre - HALF_WINDOW_S) * FS_HZ:
            first += 1
        while latest + 1 < len(episodes) and episodes[latest + 1] <= end_s * FS_HZ:
            latest += 1
        while earliest < latest and episodes[earliest] < (centre - HALF_WINDOW_S) * FS_HZ:
            earliest += 1
        # The published median also counts the scraps of a beat that reaches out of the window.
        no_scraps = latest - earliest <= stop - first + 1
        if no_scraps and plain[stop] - plain[first] == stop - first:  # most seconds
            for what in range(3):
                table[_VALUE, what, centre], table[_SHARE, what, centre] = (
                    np.nan,
                    SHARE_STEPS * (stop > first),
                )
            continue
        for what in range(3):
            size = span = 0
            published = no_scraps
            for beat in range(first, stop):
                published &= cut.as_published[beat]
                if is_intact_after(verdicts[beat, what], now - beat_seconds[beat]):
                    span += bounds[beat + 1] - bounds[beat]
                    chosen[size] = cut.pressures[beat, what]
                    size += 1
            whole = size == stop - first
            share = 1.0 if whole else min(span / (bounds[stop] - bounds[first]), 0.9)
            value = np.nan if whole and published else median_of_first(chosen, size)
            if what == _MBP and share < LEVEL_WORTH - 0.2:
                level, level_share = _level(outputs, wave, impossible, centre, now)
                if LEVEL_WORTH * level_share > share + 0.1:
                    value, share = level, LEVEL_WORTH * level_share
            table[_VALUE, what, centre] = value
            table[_SHARE, what, centre] = np.rint(share * SHARE_STEPS)
    return table
