"""When the heart beats, and how much each beat ejects."""

import math
from dataclasses import dataclass

import numpy as np

from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints
from workflow_lib.inputs.simulate.course import Course
from workflow_lib.inputs.simulate.physique import Physique

SINUS, PREMATURE_ATRIAL, PREMATURE_VENTRICULAR, FIBRILLATION = range(4)

SHORTEST_INTERVAL_S = 0.28
SINUS_JITTER = 0.006
FIBRILLATION_JITTER = 0.22
COUPLING = 0.68  # a premature beat's interval, as a share of the sinus one
ECTOPIC_SPACING_S = 20.0  # keeps premature beats isolated
ECTOPIC_BELOW_BPM = 130.0
VENTRICULAR_SHARE = 0.6
VENTRICULAR_STROKE_RATIO = 0.7
FILLING_STARTS_S, FILLING_TIME_CONSTANT_S = 0.18, 0.3


@dataclass(frozen=True)
class Beats:
    """One value per heartbeat."""

    time_s: Floats  # of the R peak
    interval_s: Floats  # since the beat before
    origin: Ints
    stroke_ml: Floats
    cycle_s: Floats  # the mean interval at the time, which sets the length of systole


def draw_beats(
    physique: Physique, course: Course, breath: Floats, ectopics_per_hour: float, rng: np.random.Generator
) -> Beats:
    most = math.ceil(course.duration_s / SHORTEST_INTERVAL_S) + 1
    time_s, interval_s, origin = _beat_times(
        course.hr_bpm,
        course.fibrillating,
        breath,
        physique.sinus_arrhythmia,
        ectopics_per_hour * physique.ectopy / 3600,
        rng.standard_normal(most),
        rng.random(most),
    )
    seconds = np.arange(course.duration_s + 1)
    cycle_s = 60 / np.interp(time_s, seconds, course.hr_bpm)
    stroke_ml = np.interp(time_s, seconds, course.stroke_ml) * _filling(interval_s) / _filling(cycle_s)
    stroke_ml *= 1 + physique.stroke_variation * breath[(time_s * FS_HZ).astype(np.int64)]
    stroke_ml[origin == PREMATURE_VENTRICULAR] *= VENTRICULAR_STROKE_RATIO
    return Beats(time_s, interval_s, origin, stroke_ml, cycle_s)


def _filling(interval_s: Floats) -> Floats:
    """How full the ventricle gets: an early beat ejects less, and the one after a pause more."""
    return 1 - np.exp((FILLING_STARTS_S - interval_s) / FILLING_TIME_CONSTANT_S)


@kernel
def _beat_times(
    hr_bpm: Floats,
    fibrillating: Bools,
    breath: Floats,
    sinus_arrhythmia: float,
    ectopics_per_s: float,
    jitter: Floats,
    chance: Floats,
) -> tuple[Floats, Floats, Ints]:
    time_s, interval_s, origin = (
        np.empty(len(jitter)),
        np.empty(len(jitter)),
        np.empty(len(jitter), np.int64),
    )
    now_s, last_ectopic_s, pause_s, beat = 0.0, 0.0, 0.0, 0
    while True:
        second = int(now_s)
        rate_bpm = hr_bpm[second] + (hr_bpm[second + 1] - hr_bpm[second]) * (now_s - second)
        sinus_s = (
            60 / rate_bpm * (1 - sinus_arrhythmia * breath[int(now_s * FS_HZ)] + SINUS_JITTER * jitter[beat])
        )
        may_be_early = now_s - last_ectopic_s > ECTOPIC_SPACING_S and rate_bpm < ECTOPIC_BELOW_BPM
        odds = ectopics_per_s * sinus_s if may_be_early else 0.0
        if fibrillating[second]:
            origin[beat], step_s = FIBRILLATION, 60 / rate_bpm * math.exp(FIBRILLATION_JITTER * jitter[beat])
        elif chance[beat] < odds:
            origin[beat] = (
                PREMATURE_VENTRICULAR if chance[beat] < VENTRICULAR_SHARE * odds else PREMATURE_ATRIAL
            )
            step_s, last_ectopic_s = COUPLING * sinus_s, now_s
        else:
            origin[beat], step_s = SINUS, sinus_s + pause_s
        # A ventricular beat leaves the sinus node's timing alone, so a full compensatory pause follows.
        pause_s = sinus_s - step_s if origin[beat] == PREMATURE_VENTRICULAR else 0.0
        interval_s[beat] = max(step_s, SHORTEST_INTERVAL_S)
        now_s += interval_s[beat]
        if now_s * FS_HZ >= len(breath) - 1:
            return time_s[:beat].copy(), interval_s[:beat].copy(), origin[:beat].copy()
        time_s[beat] = now_s
        beat += 1
