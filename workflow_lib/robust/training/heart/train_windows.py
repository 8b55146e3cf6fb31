"""Training the window classifier, on variations of labelled records and on invented leads and faults."""

from collections.abc import Iterator, Sequence

import numpy as np

from workflow_lib.core.signals import FS_HZ, Bools, Floats, Trace
from workflow_lib.robust.heart.channel_evidence import detect
from workflow_lib.robust.heart.model import WINDOW_LAYERS, HeartModel, Network
from workflow_lib.robust.heart.window_features import repetition
from workflow_lib.robust.heart.windows import (
    FIBRILLATING,
    ORGANISED,
    STILL,
    TACHYCARDIC,
    UNREADABLE,
    chances,
    in_window,
    lead_features,
)
from workflow_lib.robust.training.heart.faults import band_noise, dead_channel, jolts, random_noise, spoil
from workflow_lib.robust.training.heart.fit import fit
from workflow_lib.robust.training.heart.rhythms import Beats, draw_beats, spread
from workflow_lib.robust.training.heart.waves import draw_lead, sway
from workflow_lib.robust.training.heart.window_labels import Labelled, as_set

SECONDS, PIECES, UPDATES_PER_PIECE = 50, 8000, 2
SHARES = {"arrhythmia": 0.3, "alarm": 0.22, "beats": 0.06, "invented": 0.27, "noise": 0.15}
RUN_SHARE, STANDSTILL_SHARE, JITTER = 0.3, 0.05, 0.22
# Experts call some disorderly tachycardias what others call fibrillation. They repeat less than this.
REGULAR = 0.5
RUN_PIECES = 0.12  # of all, beside those
Piece = tuple[Floats, Bools]
Batch = tuple[Floats, Bools]


def _recorded_noise(noises: Sequence[Floats], length: int, rng: np.random.Generator) -> Floats:
    """Of about unit size; invented if there is none."""
    if not noises or rng.random() < 0.4:
        return random_noise(length, True, rng)
    noise = noises[int(rng.integers(len(noises)))]
    places = (rng.integers(len(noise)) + np.arange(length) * spread(rng, 0.7, 2.2)) % (len(noise) - 1)
    own = np.interp(
        places, np.arange(first := int(places.min()), stop := int(places.max()) + 2), noise[first:stop]
    )
    return (own - own.mean()) / (own.std() + 1e-9)


def _real(record: Labelled, stop_s: float, rng: np.random.Generator, speed: float, lead: Trace) -> Piece:
    times_s = stop_s + (np.arange(SECONDS * FS_HZ) - SECONDS * FS_HZ) / FS_HZ * speed
    first = max(int(times_s[0] * FS_HZ), 0)
    own = lead.samples[first : int(stop_s * FS_HZ) + 2]
    wave = np.interp(times_s * FS_HZ - first, np.arange(len(own)), own, np.nan, np.nan)
    seconds = times_s[FS_HZ // 2 :: FS_HZ].astype(int).clip(0, len(record.possible) - 1)
    return wave * rng.choice([-1, 1]) * spread(rng, 0.33, 1.8), record.possible[seconds]


def _labelled(record: Labelled, rng: np.random.Generator) -> Piece:
    """Mostly around an arrhythmia or up to an alarm."""
    grave = np.flatnonzero(~record.possible[:, ORGANISED])
    stop_s = rng.uniform(SECONDS, len(record.possible))
    if len(grave) and rng.random() < 0.6:
        stop_s = min(rng.choice(grave) + rng.uniform(2, SECONDS), len(record.possible))
    elif record.source == "alarm" and rng.random() < 0.8:
        stop_s = record.run_within.stop - rng.random()
    wave, possible = _real(
        record, stop_s, rng, spread(rng, 0.88, 1.14), record.leads[rng.integers(len(record.leads))]
    )
    if rng.random() < 0.25:  # chest compressions, which hide much of a fibrillation
        phase = 2 * np.pi * rng.uniform(1.4, 2.4) / FS_HZ * np.arange(len(wave)) + sway(len(wave), 300, rng)
        pressing = np.sin(phase) + rng.uniform(0, 0.7) * np.sin(2 * phase + rng.uniform(0, 6))
        wave += np.nan_to_num(wave).std() * spread(rng, 0.3, 1.6) * pressing * (sway(len(wave), 900, rng) > 0)
    return wave, possible


def _invented(rng: np.random.Generator) -> Piece:
    beats = draw_beats(SECONDS, rng)
    wave = draw_lead(beats, SECONDS, (rng.random() < 0.15, rng.random() < 0.15), rng).astype(float)
    wave += spread(rng, 0.002, 0.02) * band_noise(len(wave), spread(rng, 3, 50), rng) + spread(
        rng, 0.003, 0.1
    ) * sway(len(wave), 300, rng)
    count, ventricular = (
        in_window(times_s, SECONDS) for times_s in (beats.times_s, beats.times_s[beats.focus > 0])
    )
    possible = np.tile(as_set(ORGANISED), (SECONDS, 1))
    possible[count >= 6] = as_set(ORGANISED, TACHYCARDIC)  # as its usual complexes may be wide
    possible[count == 0] = as_set(STILL)
    possible[count == 1] = as_set(STILL, ORGANISED)
    possible[ventricular >= 3] = as_set(ORGANISED, TACHYCARDIC)
    possible[(ventricular >= 5) & (ventricular >= count - 1)] = as_set(TACHYCARDIC)
    middles_s = np.arange(SECONDS) + 0.5
    possible[(middles_s > beats.fibrillation_s[0] - 1.5) & (middles_s < beats.fibrillation_s[1] + 1.5)] = True
    return wave, possible


def _with_run(wave: Floats, possible: Bools, rng: np.random.Generator) -> Piece:
    """From five beats to a lasting tachycardia: of wide complexes, or with no baseline left between them."""
    interval_s, beats = (
        60 / spread(rng, 103, 195),
        int(spread(rng, 5, 9) if rng.random() < 0.6 else spread(rng, 9, 250)),
    )
    times_s = (
        rng.uniform(12, 40)
        - max(beats - 40, 0) * interval_s
        + np.cumsum(interval_s * rng.lognormal(0, spread(rng, 0.01, 0.12), beats))
    )
    times_s = times_s[(times_s > 0) & (times_s < SECONDS)]
    span = slice(round(max(times_s[0] - 0.15, 0) * FS_HZ), round((times_s[-1] + 0.3) * FS_HZ))
    if rng.random() < 0.6:
        run = draw_lead(
            Beats(times_s, np.ones(len(times_s), int), np.empty(0)), SECONDS, (False, False), rng
        )[span]
    else:
        phase = 2 * np.pi * np.interp(np.arange(len(wave))[span] / FS_HZ, times_s, np.arange(len(times_s)))
        decay = rng.uniform(1.2, 3)
        run = np.sum(
            [k**-decay * rng.lognormal(0, 0.3) * np.sin(k * phase + rng.uniform(0, 7)) for k in range(1, 7)],
            axis=0,
        )
        run *= 1 + rng.uniform(0, 0.2) * sway(len(run), 150, rng)
    wave = np.nan_to_num(wave)
    size = np.median(np.ptp(wave.reshape(-1, 2 * FS_HZ), axis=1)) * spread(rng, 0.5, 2.5) + 0.15
    wave[span] = np.median(wave) + size * (
        run / (np.ptp(run) + 1e-6) + spread(rng, 0.003, 0.04) * band_noise(len(run), 15, rng)
    )
    count = in_window(times_s, SECONDS)
    possible[count > 0] |= as_set(ORGANISED)
    possible[count >= 3] = as_set(ORGANISED, TACHYCARDIC)
    possible[count >= 5] = as_set(TACHYCARDIC)
    return wave, possible


def _with_faults(wave: Floats, possible: Bools, noises: Sequence[Floats], rng: np.random.Generator) -> Piece:
    """Noise, rails, loose leads and a converter that wraps around.

    None makes an arrhythmia, and each may hide one.
    """
    kind, possible = rng.random(), possible | as_set(UNREADABLE)
    if kind < 0.45:
        wave, lost = spoil(wave.astype(np.float32), True, 2.5, rng)
        possible[lost.reshape(SECONDS, -1).any(axis=1)] |= as_set(STILL, ORGANISED)
    elif kind < 0.9:
        bursts = sway(len(wave), spread(rng, 200, 2000), rng) > 0
        wave = (
            wave
            + np.nan_to_num(wave).std()
            * spread(rng, 0.3, 5)
            * _recorded_noise(noises, len(wave), rng)
            * bursts
        )
    else:
        limit = np.nan_to_num(wave).std() * spread(rng, 1, 5) + 1e-3
        wave = (wave + limit * sway(len(wave), spread(rng, 30, 400), rng) + limit) % (2 * limit) - limit
    return wave, possible


def _standstill(wave: Floats, possible: Bools, rng: np.random.Generator) -> Piece:
    """From some second on, only the amplifier's noise and a little wander are left."""
    first_s = int(rng.integers(5, 35))
    length = (SECONDS - first_s) * FS_HZ
    hiss = rng.standard_normal(length) if rng.random() < 0.5 else band_noise(length, spread(rng, 8, 50), rng)
    level = rng.choice([0, np.nan_to_num(wave).mean()]) + spread(rng, 0.001, 0.06) * sway(
        length, spread(rng, 200, 600), rng
    )
    wave[-length:], possible[first_s:] = level + spread(rng, 0.0015, 0.022) * hiss, as_set(STILL)
    possible[first_s - 1 : first_s + 1] = True
    return wave, possible


def _no_patient(wave: Floats, possible: Bools, noises: Sequence[Floats], rng: np.random.Generator) -> Piece:
    """From some second on, the lead is loose, in motion, at its rail or unplugged."""
    first_s, kind = int(rng.integers(35)) * (rng.random() < 0.7), rng.random()
    length = (SECONDS - first_s) * FS_HZ
    if kind < 0.5:
        other = spread(rng, 0.08, 2) * _recorded_noise(noises, length, rng)
    elif kind < 0.6:
        other = dead_channel(length, 3, True, rng) + spread(rng, 0.05, 0.5) * random_noise(length, True, rng)
    elif kind < 0.8:
        swings = sway(length, spread(rng, 8, 300), rng) + jolts(length, rng) / 3 + rng.normal(0, 0.7)
        other = spread(rng, 1, 8) * np.clip(spread(rng, 0.5, 4) * swings, -1, 1)
    else:
        level = rng.choice([-1, 0, 1]) * spread(rng, 1, 8)
        other = level + rng.normal(0, spread(rng, 1e-4, 0.02 if level else 5e-4), length) * (
            rng.random() < 0.7
        )
    wave[-length:], possible[first_s:] = other, as_set(UNREADABLE)
    possible[max(first_s - 1, 0) : first_s + 1] |= as_set(ORGANISED, UNREADABLE)
    return wave, possible


def _pieces(
    records: Sequence[Labelled], noises: Sequence[Floats], count: int, rng: np.random.Generator
) -> Iterator[Piece]:
    by_source = {name: [each for each in records if each.source == name] for name in SHARES}
    for source in rng.choice(list(SHARES), count, p=list(SHARES.values())):
        own = by_source[source]
        piece = _labelled(own[rng.integers(len(own))], rng) if own else _invented(rng)
        if source != "arrhythmia" and source != "noise" and rng.random() < RUN_SHARE:
            piece = _with_run(*piece, rng)
        if source == "noise":
            yield _no_patient(*piece, noises, rng)
        elif rng.random() < STANDSTILL_SHARE:
            yield _standstill(*piece, rng)
        else:
            yield _with_faults(*piece, noises, rng) if rng.random() < (0.25 if own else 0.5) else piece


def _features(wave: Floats, model: HeartModel) -> tuple[np.ndarray, Floats]:
    lead = Trace("ecg", "ecg", wave.astype(np.float32))
    return lead_features(lead, detect(lead, model))


def train_windows(
    records: Sequence[Labelled],
    noises: Sequence[Floats],
    model: HeartModel,
    effort: float,
    rng: np.random.Generator,
) -> Network:
    """In two rounds: the first network finds the run behind each true alarm, for the second to learn."""
    count, batches = max(round(PIECES * effort), 40), []
    for wave, possible in _pieces(records, noises, count, rng):
        seconds, features = _features(wave, model)
        if len(rows := np.flatnonzero(~possible[seconds].all(axis=1))):
            features, possible = features[rows], possible[seconds[rows]]
            possible[:, FIBRILLATING] |= (
                ~possible[:, ORGANISED] & possible[:, TACHYCARDIC] & (repetition(features) < REGULAR)
            )
            batches.append((features, possible))

    def learn() -> Network:
        features, possible = map(np.concatenate, zip(*batches, strict=True))
        return fit(features, possible, WINDOW_LAYERS, UPDATES_PER_PIECE * count, rng, JITTER)

    first, alarms = learn(), [each for each in records if each.run_within]
    for index in rng.integers(len(alarms), size=round(RUN_PIECES * count)) if alarms else ():
        record, speed = alarms[index], spread(rng, 0.95, 1.14)
        stop_s = record.run_within.stop + rng.random()
        found = [_features(_real(record, stop_s, rng, speed, lead)[0], model) for lead in record.leads]
        recent = [
            features[seconds >= SECONDS - len(record.run_within)]
            for seconds, features in found
            if len(seconds)
        ]
        if len(windows := np.concatenate(recent or [np.empty(0)])):
            likeliest = np.argsort(chances(first, windows)[:, [TACHYCARDIC, FIBRILLATING]].sum(axis=1))[-3:]
            batches.append(
                (windows[likeliest].repeat(3, axis=0), np.tile(as_set(TACHYCARDIC), (3 * len(likeliest), 1)))
            )
    return learn()
