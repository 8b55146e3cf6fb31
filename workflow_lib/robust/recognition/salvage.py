"""Which of each beat's pressures an artifact has left intact."""

import numpy as np

from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, READER_MARGIN, Bools, Floats, Ints
from workflow_lib.papers.beats.windows import HALF_WINDOW_S
from workflow_lib.robust.lines.limits import APART_MMHG, BAG_MMHG, OPEN_MMHG
from workflow_lib.robust.recognition.classes import CLASSES
from workflow_lib.robust.recognition.cut import NO_BEAT, Cut
from workflow_lib.robust.recognition.model import INTACT, INTACT_LAGS_S

# A gap is the recorder's limit if its edges lie within this share of the pulse from its foot.
CUT_SHARE = 0.35
# An artery stays at no one pressure for this many samples. Every `STUCK_STRIDE`-th is looked at.
STUCK, STUCK_STRIDE = 40, 8

_CLASSES = len(CLASSES)
_SBP, _MBP, _DBP, LEVEL = (INTACT.index(name) for name in ("sbp", "mbp", "dbp", "level"))
# For each age in seconds, the longest lag that has been answered, and its first column among the outputs.
_LAG_S = tuple(max(lag for lag in INTACT_LAGS_S if lag <= age) for age in range(2 * HALF_WINDOW_S + 2))
_COLUMN = tuple(_CLASSES + len(INTACT) * INTACT_LAGS_S.index(lag) for lag in _LAG_S)
# Sets of ages, a bit for each: all of them, and those at which each lag's answer holds.
OLDEST_S = INTACT_LAGS_S[-1]
ALWAYS = 2 ** (OLDEST_S + 1) - 1
_AGES = tuple(sum(1 << age for age in range(OLDEST_S + 1) if _LAG_S[age] == lag) for lag in INTACT_LAGS_S)


@kernel
def is_intact(outputs: Floats, second: int, now: int, what: int) -> bool:
    """One of `INTACT` in a second, as far as is known at a later one."""
    age = min(max(now - second, 0), len(_LAG_S) - 1)
    return outputs[min(second + _LAG_S[age], now), _COLUMN[age] + what] > 0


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
            standing[beat] = pulse_mmhg >= APART_MMHG and edge <= foot + CUT_SHARE * pulse_mmhg
    return standing


@kernel
def stuck_beats(abp: Floats, cut: Cut) -> Bools:
    """Beats by sbp, mbp and dbp: those that stay flat at their peak, are zeroed, or are being flushed.

    The network judges a second at a time, and may pass such a beat for the sake of a good one beside it.
    """
    stuck = np.zeros((len(cut.pressures), 3), np.bool_)
    for beat in range(len(stuck)):
        highest, lowest = cut.pressures[beat, _SBP], cut.pressures[beat, _DBP]
        at_highest = 0
        for n in range(cut.bounds[beat], cut.bounds[beat + 1], STUCK_STRIDE):
            at_highest += STUCK_STRIDE * (abp[n] == highest)
        whole = cut.moments[beat] != NO_BEAT and cut.moments[beat + 1] != NO_BEAT
        is_off_patient = lowest < OPEN_MMHG or cut.pressures[beat, _MBP] > BAG_MMHG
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
                    if row[column + what] > 0:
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
