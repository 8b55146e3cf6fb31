"""Situations in which a wrong value is easily trusted, laid on a clean segment to test ROBUST."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import FS_HZ, Floats, Trace
from workflow_lib.inputs.records.recording import recording_from_arrays
from workflow_lib.methods.estimate import estimate
from workflow_lib.methods.measure import Examine, measure
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.robust.heart.beats import find_heartbeats
from workflow_lib.robust.settings import EstimateSettings

ONSET_S, LASTS_S, SETTLES_S = 60, 100, 15
WRONG = 10.0  # in mmHg or bpm
COLUMNS = dict.fromkeys(("segment_id", "situation", "variable"), "str") | dict.fromkeys(
    ("seconds", "covered", "trusted", "trusted_wrong"), "int"
)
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
    pulse = np.interp(_TIME_S, starts_s[::pulse_every], np.arange(len(starts_s[::pulse_every]))) % (
        len(marks) - 1
    )
    return np.interp(places, np.arange(len(ecg)), ecg), np.interp(
        np.interp(pulse, np.arange(len(marks)), marks), np.arange(len(abp)), abp
    )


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


SITUATIONS: dict[str, Callable[[Floats, Floats], Altered]] = {
    "the line drains under a beating ECG": drain,
    "200 bpm, with a pulse at every second beat": partial(racing, bpm=200, pulse_every=2),
    "280 bpm": partial(racing, bpm=280, pulse_every=1),
    "bigeminy": bigeminy,
    "the monitor replays its last 2 s": replay,
    "a still ECG and a pump's ripple": partial(pumped, bpm=150, swing_mmhg=8, mean_mmhg=65),
    "a still ECG and compressions": partial(pumped, bpm=110, swing_mmhg=60, mean_mmhg=45),
    "the pulse fades to 5 mmHg": partial(fading, pulse_mmhg=5),
    "bypass at a steady 62 mmHg": partial(fading, pulse_mmhg=0, mean_mmhg=62),
    "the line jumps to 200 mmHg": bagged,
}


def with_onset(ecg: Floats, abp: Floats, altered: Altered) -> dict[str, Floats]:
    return {
        name: np.r_[own[: ONSET_S * FS_HZ], after].astype(np.float32)
        for name, own, after in zip(("II", "ABP"), (ecg, abp), altered, strict=False)
    }


def situation_rows(
    segment_id: str,
    traces: Sequence[Trace],
    measuring: MeasureSettings,
    examine: Examine,
    settings: EstimateSettings,
) -> Iterator[Row]:
    """On the first lead and line, if they last long enough."""
    ecg, abp = (
        next(each.samples for each in traces if each.kind == kind)[: (ONSET_S + LASTS_S) * FS_HZ]
        for kind in ("ecg", "abp")
    )
    if len(abp) < (ONSET_S + LASTS_S) * FS_HZ or np.isnan(ecg + abp).mean() > 0.01:
        return

    def robust(signals: dict[str, Floats], variable: str) -> Floats:
        read = recording_from_arrays(signals, FS_HZ).read(0, ONSET_S + LASTS_S, ("ecg", "abp", "pulse"))
        found = next(
            each
            for each in estimate(measure(read, measuring, examine).measurements, "ROBUST", settings)
            if each.variable == variable
        )
        return np.array([found.values, found.low, found.high, found.trusted])[:, ONSET_S + SETTLES_S : -5]

    own_mmhg = robust({"II": ecg, "ABP": abp}, "mbp")[0]
    for name, alter in SITUATIONS.items():
        altered = alter(ecg, abp)
        values, low, high, trusted = robust(with_onset(ecg, abp, altered), altered.variable)
        truth = own_mmhg if np.isnan(altered.truth) else altered.truth
        counts = (
            len(values),
            ((low <= truth) & (truth <= high)).sum(),
            trusted.sum(),
            (trusted * (abs(values - truth) > WRONG)).sum(),
        )
        yield dict(zip(COLUMNS, (segment_id, name, altered.variable, *map(int, counts)), strict=True))
