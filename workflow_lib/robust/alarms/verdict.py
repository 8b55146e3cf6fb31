"""ROBUST's verdict on an alarm (docs/heartbeats.md).

An alarm is suppressed only if the signals rule out its event throughout. So noise, silence and absent
channels all let it stand.
"""

import math

import numpy as np

from workflow_lib.core.signals import Floats
from workflow_lib.robust.alarms.window import AlarmWindow, Pulse
from workflow_lib.robust.heart.channel_evidence import NOISY
from workflow_lib.robust.heart.event_names import ASYSTOLE, FIBRILLATION, NO_PULSE, TACHYCARDIA
from workflow_lib.robust.heart.steady_pulses import SURE_LOG_ODDS
from workflow_lib.robust.heart.windows import FIBRILLATING, ORGANISED, TACHYCARDIC, pooled

Finding = tuple[bool, float | None, str]

# A monitor may take 10 s to raise an alarm. The windows add most of the event's own length.
BEFORE_S, LETHAL_BEFORE_S, RUN_BEFORE_S = 16, 14, 11
PAUSE_S, FIBRILLATION_S = 3.4, 3.0  # could hold the 4 s of either arrest, with a margin
SLOW_INTERVALS, FAST_INTERVALS = 3, 8
SLOW_MARGIN_BPM, FAST_MARGIN_BPM = 5.0, 15.0
_RUN_BPM, FLUTTER_BPM = 100.0, 150.0
# A ventricular rhythm is not ruled out from the first chance on, and overrules an even pace from the second.
_POSSIBLE, _LIKELY = 0.08, 0.5

_ARRESTS = {
    ASYSTOLE: "no heartbeat, with a still ECG and no pulse of the heart's",
    FIBRILLATION: "the ECG fibrillates and there is no pulse",
    TACHYCARDIA: "ventricular tachycardia without a pulse",
    NO_PULSE: "the arterial pressure lost its pulse and drained",
}


def _slowest_bpm(bounds_s: Floats) -> float:
    """The window's ends count as beats only where that lowers the rate, as a long silence does."""
    if len(bounds_s) <= SLOW_INTERVALS + 1:
        return float(60 * (len(bounds_s) - 2) / (bounds_s[-1] - bounds_s[0]))
    return float(60 * SLOW_INTERVALS / (bounds_s[SLOW_INTERVALS:] - bounds_s[:-SLOW_INTERVALS]).max())


def _fastest_bpm(before: AlarmWindow, intervals: int, window_s: float) -> float | None:
    beats = before.heartbeats
    recent = (beats.times_s >= before.at_s - window_s) & (beats.confidence > 0.5)
    if len(times_s := beats.times_s[recent]) <= intervals or np.median(beats.confidence[recent]) < 0.9:
        return None
    return float(60 * intervals / (times_s[intervals:] - times_s[:-intervals]).min())


def _contractions_s(before: AlarmWindow, window_s: float) -> Floats:
    return before.bounds_s(before.heartbeats.times_s[before.contractions.any(axis=0)], window_s)


def _cleared_by(pulse: Pulse, bpm: float) -> Finding:
    rates = f"between {pulse.slowest_bpm:.0f} and {pulse.fastest_bpm:.0f} bpm"
    return True, bpm, f"the pulse in {pulse.name} stayed even, {rates}"


def _judge_asystole(before: AlarmWindow, _: float) -> Finding:
    bounds_s = _contractions_s(before, LETHAL_BEFORE_S)
    if (pause_s := np.diff(bounds_s).max()) < PAUSE_S:
        names = before.clearest_channels(LETHAL_BEFORE_S)
        return (
            True,
            _slowest_bpm(bounds_s),
            f"the heart kept beating in {names}, with no pause over {pause_s:.1f} s",
        )
    if pulses := before.even_pulses(LETHAL_BEFORE_S):
        return _cleared_by(pulses[0], pulses[0].slowest_bpm)
    return (
        False,
        None,
        f"no sure heartbeat for {pause_s:.1f} s, from {before.when(bounds_s[np.diff(bounds_s).argmax()])}",
    )


def _rule_out_run(
    before: AlarmWindow, window_s: int, is_lasting: bool, safe_bpm: float, hr: float | None
) -> Finding:
    """No second may look ventricular, and in each a lead must be organised or the beats keep their pace.

    Fast beats may eject nothing, so only an even pulse counts. What `is_lasting` shows in all leads,
    twice in a row.
    """
    rhythms, first_s = before.rhythms(window_s), math.ceil(before.at_s) - window_s
    together, organised = pooled(rhythms), rhythms[:, ORGANISED].max(axis=0, initial=0)
    pulses = [each for each in before.even_pulses(BEFORE_S) if each.fastest_bpm < FLUTTER_BPM]
    is_orderly = before.keeps_pace(window_s, safe_bpm) | bool(pulses) | (is_lasting & (organised > _LIKELY))
    chances = together[TACHYCARDIC] + together[FIBRILLATING]
    is_open = (chances >= np.where(is_orderly, _LIKELY, _POSSIBLE)) | (~is_orderly & (organised < _POSSIBLE))
    if is_lasting:
        is_open &= np.r_[False, is_open[:-1]]
    if is_open.any():
        second = int(np.where(is_open, chances, -1).argmax())
        if chances[second] >= _LIKELY:
            what = "looks like"
        elif chances[second] >= _POSSIBLE:
            what = "may show"
        else:
            what = "cannot be read, and could hide"
        return False, hr, f"the ECG {what} a ventricular rhythm, {before.when(first_s + second)}"
    # In any single lead, a ventricular complex can look like the usual one.
    is_alone = rhythms.any(axis=1).sum(axis=0) < 2
    if len(fast := np.flatnonzero(is_alone & ~is_orderly & before.is_fast(window_s, safe_bpm))):
        return False, hr, f"fast beats {before.when(first_s + fast[0])}, and only one lead to judge them by"
    if pulses:
        return _cleared_by(pulses[0], pulses[0].fastest_bpm)
    return True, hr, f"orderly beats went on in {before.clearest_channels(window_s)}, with no ventricular run"


def _judge_fibrillation(before: AlarmWindow, _: float) -> Finding:
    hr, times_s = _fastest_bpm(before, 4, LETHAL_BEFORE_S), before.heartbeats.times_s
    ejects = before.contractions[len(before.leads) :].any(axis=0) & (
        np.diff(times_s, prepend=-np.inf) > 60 / FLUTTER_BPM
    )
    if np.diff(before.bounds_s(times_s[ejects], LETHAL_BEFORE_S)).max() < FIBRILLATION_S:
        return True, hr, f"a pulse went on in {before.clearest_channels(LETHAL_BEFORE_S)}"
    return _rule_out_run(before, LETHAL_BEFORE_S, True, FLUTTER_BPM, hr)


def _judge_ventricular_tachycardia(before: AlarmWindow, _: float) -> Finding:
    return _rule_out_run(before, RUN_BEFORE_S, False, _RUN_BPM, _fastest_bpm(before, 4, RUN_BEFORE_S))


def _judge_bradycardia(before: AlarmWindow, limit_bpm: float) -> Finding:
    safe_bpm = limit_bpm + SLOW_MARGIN_BPM
    # A lead may count a pacemaker's spikes or P waves, so none overrules a clear pulse.
    for pulse in (each for each in before.pulsatile if each.kind in ("abp", "pleth")):
        likely_s, sure_s = (before.pulse_bounds_s(pulse, least, BEFORE_S) for least in (0.0, SURE_LOG_ODDS))
        is_clear = not (pulse.states[-BEFORE_S:] == NOISY).any() and np.diff(sure_s).max() < PAUSE_S
        if is_clear and (hr := _slowest_bpm(likely_s)) <= limit_bpm:
            return False, hr, f"the pulse fell to {hr:.0f} bpm in {pulse.name}"
    if (hr := _slowest_bpm(_contractions_s(before, BEFORE_S))) > safe_bpm:
        return True, hr, f"the rate stayed above {safe_bpm:g} bpm in {before.clearest_channels(BEFORE_S)}"
    if pulses := [each for each in before.even_pulses(BEFORE_S) if each.slowest_bpm > safe_bpm]:
        return _cleared_by(pulses[0], pulses[0].slowest_bpm)
    if not hr:
        return False, None, "no channel shows beats clearly enough to tell"
    if not before.contractions[:, before.heartbeats.times_s >= before.at_s - BEFORE_S].any(axis=0).all():
        return False, hr, f"too many doubtful beats to rule out a rate below {safe_bpm:g} bpm"
    return False, hr, f"the rate fell to {hr:.0f} bpm in {before.clearest_channels(BEFORE_S)}"


def _judge_tachycardia(before: AlarmWindow, limit_bpm: float) -> Finding:
    safe_bpm, hr = limit_bpm - FAST_MARGIN_BPM, _fastest_bpm(before, FAST_INTERVALS, BEFORE_S)
    if hr is None:
        return False, None, "no channel shows beats clearly enough to tell"
    if hr >= safe_bpm:
        return False, hr, f"the rate rose to {hr:.0f} bpm"
    if not (run := _rule_out_run(before, BEFORE_S, True, safe_bpm, hr))[0]:
        return False, hr, f"fast beats may have been missed: {run[2]}"
    return True, hr, f"the rate stayed below {safe_bpm:g} bpm in {before.clearest_channels(BEFORE_S)}"


_JUDGES = {
    "asystole": _judge_asystole,
    "bradycardia": _judge_bradycardia,
    "tachycardia": _judge_tachycardia,
    "ventricular_fibrillation": _judge_fibrillation,
    "ventricular_tachycardia": _judge_ventricular_tachycardia,
}


def judge_window(before: AlarmWindow | None, at_s: float, alarm_type: str, limit_bpm: float) -> Finding:
    """Whether to suppress the alarm, the most alarming rate in bpm, and why.

    `before` is None if there was nothing to measure.
    `limit_bpm` is the monitor's for bradycardia or tachycardia.
    """
    if at_s < BEFORE_S:
        return False, None, f"the record has less than {BEFORE_S} s before the alarm"
    if before is None:
        return False, None, "the record has no ECG and no pulse"
    suppress, hr, reason = _JUDGES[alarm_type](before, limit_bpm)
    # Whatever the monitor called it, no alarm is silenced in an arrest.
    first_s, events = math.floor(before.at_s - LETHAL_BEFORE_S), before.events
    for grave in (events.arrest, events.codes == NO_PULSE):
        if len(seconds := first_s + np.flatnonzero(grave[first_s:])):
            code = events.codes[seconds[0]]
            hr = {ASYSTOLE: 0.0, FIBRILLATION: None}.get(code, hr)
            suppress, reason = False, f"{_ARRESTS[code]}, from {before.when(seconds[0])}"
            break
    return suppress, None if hr is None else round(float(hr), 1), reason
