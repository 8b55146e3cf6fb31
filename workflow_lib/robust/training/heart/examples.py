"""Minutes of several channels whose beats are known: invented ones, and variations of annotated records."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workflow_lib.core.signals import FS_HZ, Floats, Kind, Trace
from workflow_lib.robust.heart.peaks import find_peaks
from workflow_lib.robust.training.heart.faults import dead_channel, spoil
from workflow_lib.robust.training.heart.rhythms import Beats, draw_beats, spread
from workflow_lib.robust.training.heart.waves import draw_lead, draw_pulses, pacing

SECONDS = 50
# Of channels, those that are on no patient; and of invented examples, those in which all are.
DEAD_SHARE, ALL_DEAD_SHARE = 0.06, 0.08
PULSE_KINDS: tuple[Kind, ...] = ("abp", "pleth", "pulse")


class Channel(NamedTuple):
    trace: Trace
    marks_s: Floats
    """Where this channel shows a beat."""
    unsure_s: Floats = np.empty(0)
    """Beats around which it is not known what the channel shows."""


class Example(NamedTuple):
    channels: list[Channel]
    beats_s: Floats


def distance_s(times_s: Floats, others_s: Floats) -> Floats:
    """From each time to the nearest of the others, which are in order."""
    bounded = np.r_[-np.inf, others_s, np.inf]
    after = np.searchsorted(bounded, times_s)
    return np.minimum(bounded[after] - times_s, times_s - bounded[after - 1])


def highest_near(at_s: Floats, heights: Floats, times_s: Floats, within_s: float) -> Floats:
    """For each time, that of the highest peak within reach, favouring the nearer; NaN if there is none."""
    if not len(at_s):
        return np.full(len(times_s), np.nan)
    nearby = np.clip(np.searchsorted(at_s, times_s)[:, None] + np.arange(-2, 2), 0, len(at_s) - 1)
    away = np.abs(at_s[nearby] - times_s[:, None]) / within_s
    merit = np.where(away <= 1, heights[nearby] * (1.2 - away**2), 0)
    return np.where(merit.any(axis=1), at_s[nearby[np.arange(len(nearby)), merit.argmax(axis=1)]], np.nan)


def _marked(trace: Trace, times_s: Floats) -> Channel:
    peaks = find_peaks(trace)
    marks_s = highest_near(peaks.at / FS_HZ, peaks.heights, times_s, 0.13 if trace.kind == "ecg" else 0.08)
    return Channel(trace, np.sort(marks_s[~np.isnan(marks_s)]))


def _marked_pulses(trace: Trace, beats_s: Floats) -> Channel:
    """A real channel's pulses are its peaks that keep step with the annotated beats."""
    peaks = find_peaks(trace)
    at_s, heights = peaks.at / FS_HZ, peaks.heights
    ranks = heights.argsort().argsort() ** 2.0
    delays_s = np.arange(0.06, 0.7 if trace.kind == "pleth" else 0.45, 0.01)
    delay_s = delays_s[np.argmax([ranks[distance_s(at_s - each, beats_s) < 0.06].sum() for each in delays_s])]
    marks_s = highest_near(at_s, heights, beats_s + delay_s, 0.16)
    if not len(at_s):
        return Channel(trace, np.empty(0))
    # Annotators' marks jitter, so timing alone cannot tell a pulse from hum: it must also stand out.
    own = np.searchsorted(at_s, np.nan_to_num(marks_s)).clip(max=len(at_s) - 1)
    beat = (np.searchsorted(beats_s + delay_s - 0.16, at_s) - 1).clip(0)
    rivals = np.bincount(beat, heights > 0.6 * heights[own[beat]], len(beats_s))
    steady = (np.abs(np.diff(marks_s - beats_s, prepend=np.nan)) < 0.08) & (rivals <= 2)
    share = np.convolve(steady, np.ones(15) / 15, "same")[: len(steady)]
    alive = share > 0.75
    unsure = np.where(alive, np.isnan(marks_s), share > 0.15)
    return Channel(trace, np.sort(marks_s[alive & ~np.isnan(marks_s)]), beats_s[unsure])


def annotated(traces: Sequence[Trace], beats_s: Floats) -> Example:
    """A real record with its reference beats."""
    return Example(
        [_marked(each, beats_s) if each.kind == "ecg" else _marked_pulses(each, beats_s) for each in traces],
        beats_s,
    )


def _invented_pulses(beats: Beats, count: int, rng: np.random.Generator) -> list[Channel]:
    channels = []
    for kind in (PULSE_KINDS[index] for index in rng.choice(3, count, p=(0.45, 0.35, 0.2))):
        wave, times_s = draw_pulses(beats, SECONDS, kind, rng)
        channels.append(_marked(Trace(kind, kind, wave), times_s))
    return channels


def _dead(trace: Trace, rng: np.random.Generator) -> Channel:
    is_ecg = trace.kind == "ecg"
    wave = dead_channel(len(trace.samples), 1 if is_ecg else 30, is_ecg, rng)
    return Channel(Trace(trace.name, trace.kind, wave), np.empty(0))


def _spoilt(channel: Channel, severity: float, rng: np.random.Generator) -> Channel:
    name, kind, clean = channel.trace.name, channel.trace.kind, channel.trace.samples
    if rng.random() < DEAD_SHARE:
        return _dead(channel.trace, rng)
    wave, lost = spoil(clean, kind == "ecg", severity, rng)
    shown = ~lost[np.clip((channel.marks_s * FS_HZ).astype(int), 0, len(lost) - 1)]
    return Channel(Trace(name, kind, wave), channel.marks_s[shown], channel.unsure_s)


def _all_spoilt(channels: list[Channel], severity: float, rng: np.random.Generator) -> list[Channel]:
    """Leads share electrodes, and so often their faults."""
    seed, share = rng.integers(2**62), rng.choice([0, 0.8])
    shared = [each.trace.kind == "ecg" and rng.random() < share for each in channels]
    return [
        _spoilt(each, severity, np.random.default_rng(seed) if is_shared else rng)
        for each, is_shared in zip(channels, shared, strict=True)
    ]


def invented(rng: np.random.Generator) -> Example:
    beats = draw_beats(SECONDS, rng)
    paced = (rng.random() < 0.6, rng.random() < 0.7) if rng.random() < 0.25 else (False, False)
    leads = rng.choice(4, p=(0.1, 0.45, 0.32, 0.13))
    channels = [
        _marked(Trace("ecg", "ecg", draw_lead(beats, SECONDS, paced, rng)), beats.times_s)
        for _ in range(leads)
    ]
    channels += _invented_pulses(beats, max(rng.choice(4, p=(0.2, 0.45, 0.25, 0.1)), int(leads == 0)), rng)
    if rng.random() < ALL_DEAD_SHARE:
        return Example([_dead(each.trace, rng) for each in channels], np.empty(0))
    severity = rng.choice([0.3, 1.5, 3])
    return Example(_all_spoilt(channels, severity, rng), beats.times_s)


def varied(record: Example, rng: np.random.Generator) -> Example:
    """A piece of a real record at another speed and size, with some of its channels, and with faults."""
    length = len(record.channels[0].trace.samples)
    speed = spread(rng, 0.8, 1.3) if rng.random() < 0.86 else spread(rng, 1.3, 3.5)
    usual_s = float(np.median(np.diff(record.beats_s, prepend=-1)))
    speed = min(speed, usual_s / 0.2, (length - 2) / (SECONDS * FS_HZ))
    places = np.arange(SECONDS * FS_HZ) * speed
    places += rng.uniform(0, length - 1 - places[-1])
    before = places.astype(int)

    def moved(times_s: Floats) -> Floats:
        times_s = (times_s - places[0] / FS_HZ) / speed
        return times_s[(times_s > -1) & (times_s < SECONDS + 1)]

    beats_s, channels = moved(record.beats_s), []
    has_deficit = usual_s / speed < 0.38 and rng.random() < 0.6  # which only invented pulses can show
    for trace, marks_s, unsure_s in record.channels:
        if rng.random() < (0.1 if trace.kind == "ecg" else 0.3) or (trace.kind != "ecg" and has_deficit):
            continue
        wave = trace.samples[before] + (places - before) * (trace.samples[before + 1] - trace.samples[before])
        if trace.kind == "ecg":
            if rng.random() < 0.1:
                wave += np.nan_to_num(wave).std() * 5 * pacing(beats_s, SECONDS, rng)
            wave *= rng.choice([-1, 1]) * (
                spread(rng, 0.5, 2) if rng.random() < 0.75 else spread(rng, 0.07, 1)
            )
        kind = trace.kind if trace.kind != "abp" or rng.random() < 0.7 else PULSE_KINDS[rng.integers(1, 3)]
        channels.append(Channel(Trace(kind, kind, wave.astype(np.float32)), moved(marks_s), moved(unsure_s)))
    if not channels or has_deficit or rng.random() < 0.2:
        channels += _invented_pulses(Beats(beats_s, np.zeros(len(beats_s), int), np.empty(0)), 1, rng)
    severity = rng.choice([0, 0.7, 2.5])
    return Example(_all_spoilt(channels, severity, rng) if severity else channels, beats_s)
