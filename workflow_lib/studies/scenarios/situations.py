"""Alterations of the ECG and the line together, under which a wrong value is easily trusted."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from workflow_lib.core.signals import FS_HZ, Floats, Trace
from workflow_lib.inputs.records.recording import recording_from_arrays
from workflow_lib.robust.heart.beats import find_heartbeats
from workflow_lib.studies.scenarios.trials import Subject, Trial

ONSET_S, LASTS_S, SETTLES_S = 60, 100, 15
_TIME_S = np.arange(LASTS_S * FS_HZ) / FS_HZ


class Altered(NamedTuple):
    """From the onset on. `truth` is of `variable`; NaN stands for the segment's own."""

    ecg_mv: Floats
    abp_mmhg: Floats
    variable: str
    truth: float


def _hiss(size: float) -> Floats:
    return np.random.default_rng(0).normal(0, size, len(_TIME_S))


def _after(samples: Floats) -> Floats:
    return samples[ONSET_S * FS_HZ :][: len(_TIME_S)]


def _retimed(
    ecg: Floats, abp: Floats, intervals_s: Sequence[float], pulse_every: int = 1
) -> tuple[Floats, Floats]:
    """The segment's own beats at these intervals in turn.

    Complexes keep their width, and pulses are squeezed.
    """
    marks = find_heartbeats([Trace("ECG", "ecg", ecg), Trace("ABP", "abp", abp)]).times_s[3:-3] * FS_HZ
    starts_s = np.cumsum(np.r_[0, np.resize(intervals_s, round(LASTS_S / min(intervals_s)) + 3)])
    beat = np.searchsorted(starts_s, _TIME_S, "right") - 1
    after = (_TIME_S - starts_s[beat] - 0.3 * min(*intervals_s, 0.5)) * FS_HZ
    places = marks[beat % len(marks)] + np.minimum(after, 0.65 * np.median(np.diff(marks)))
    # The pulse's phase, in beats of the segment: it advances by one from each ejecting beat to the next.
    ejections_s = starts_s[::pulse_every]
    phase = np.interp(_TIME_S, ejections_s, np.arange(len(ejections_s))) % (len(marks) - 1)
    pulse_places = np.interp(phase, np.arange(len(marks)), marks)
    return np.interp(places, np.arange(len(ecg)), ecg), np.interp(pulse_places, np.arange(len(abp)), abp)


def drain(ecg: Floats, abp: Floats, floor_mmhg: float = 18) -> Altered:
    return Altered(
        _after(ecg),
        floor_mmhg + (_after(abp)[0] - floor_mmhg) * np.exp(-_TIME_S / 2.5) + _hiss(0.2),
        "mbp",
        floor_mmhg,
    )


def racing(ecg: Floats, abp: Floats, bpm: float, pulse_every: int) -> Altered:
    return Altered(*_retimed(ecg, abp, [60 / bpm], pulse_every), "hr", bpm)


def bigeminy(ecg: Floats, abp: Floats, bpm: float = 75) -> Altered:
    return Altered(*_retimed(ecg, abp, [40 / bpm, 80 / bpm]), "hr", bpm)


def replay(ecg: Floats, abp: Floats, period_s: float = 2.05) -> Altered:
    last = slice(round((ONSET_S - period_s) * FS_HZ), ONSET_S * FS_HZ)
    return Altered(np.resize(ecg[last], len(_TIME_S)), np.resize(abp[last], len(_TIME_S)), "mbp", np.nan)


def pumped(ecg: Floats, abp: Floats, bpm: float, swing_mmhg: float, mean_mmhg: float) -> Altered:
    wave = np.abs(np.sin(np.pi * bpm / 60 * _TIME_S)) ** 4
    return Altered(
        np.nanmedian(ecg) + _hiss(0.008), mean_mmhg + swing_mmhg * (wave - wave.mean()) + _hiss(0.2), "hr", 0
    )


def fading(ecg: Floats, abp: Floats, pulse_mmhg: float, mean_mmhg: float = 68) -> Altered:
    own, share = _after(abp), np.minimum(_TIME_S / 10, 1)
    faint = (
        mean_mmhg + (own - np.nanmean(own)) * pulse_mmhg / np.ptp(np.nanpercentile(own, [2, 98])) + _hiss(0.1)
    )
    return Altered(_after(ecg), (1 - share) * own + share * faint, "mbp", mean_mmhg)


def bagged(ecg: Floats, abp: Floats, mean_mmhg: float = 200) -> Altered:
    own = _after(abp)
    return Altered(_after(ecg), mean_mmhg + 0.6 * (own - np.nanmean(own)), "mbp", np.nan)


def with_onset(ecg: Floats, abp: Floats, altered: Altered) -> dict[str, Floats]:
    return {
        name: np.r_[own[: ONSET_S * FS_HZ], after].astype(np.float32)
        for name, own, after in zip(("II", "ABP"), (ecg, abp), altered, strict=False)
    }


def _as_read(signals: dict[str, Floats]) -> list[Trace]:
    """Through the reader, since it is the reader that notices samples which repeat."""
    return recording_from_arrays(signals, FS_HZ).read(0, ONSET_S + LASTS_S, ("ecg", "abp", "pulse"))


def _first_lead_and_line(subject: Subject) -> tuple[Floats, Floats]:
    samples = (ONSET_S + LASTS_S) * FS_HZ
    return subject.of_kind("ecg")[0].samples[:samples], subject.of_kind("abp")[0].samples[:samples]


def unaltered(subject: Subject) -> list[Trace]:
    ecg, abp = _first_lead_and_line(subject)
    return _as_read({"II": ecg, "ABP": abp})


def in_situation(alter: Callable[[Floats, Floats], Altered], subject: Subject) -> Trial | None:
    """On the first lead and the line, if they last long enough and have hardly a gap."""
    ecg, abp = _first_lead_and_line(subject)
    if len(abp) < (ONSET_S + LASTS_S) * FS_HZ or np.isnan(ecg + abp).mean() > 0.01:
        return None
    altered, seconds = alter(ecg, abp), np.arange(ONSET_S + LASTS_S)
    truth = {altered.variable: np.full(len(seconds), altered.truth, float)}
    return Trial(_as_read(with_onset(ecg, abp, altered)), seconds >= ONSET_S, truth)
