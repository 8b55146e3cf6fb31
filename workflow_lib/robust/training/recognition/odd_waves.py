"""Waves to train on that are odd, and yet the patient's own: a balloon pump's, two peaks, pauses, shock."""

import numpy as np

from workflow_lib.core.signals import FS_HZ, Floats, Ints
from workflow_lib.inputs.simulate.circulation import resonate
from workflow_lib.inputs.simulate.course import wander
from workflow_lib.papers.beats.wabp import detect_wabp
from workflow_lib.robust.recognition.model import MOVED_WITHIN_S
from workflow_lib.robust.training.recognition.waves import log_uniform

BALLOON_SHARE, TWO_PEAKS_SHARE, SHOCK_SHARE, PAUSES_SHARE, REFLECTION_SHARE = 0.2, 0.06, 0.06, 0.08, 0.3
BEGINS_LATER_SHARE, MOVED_SHARE = 0.25, 0.5
STEP_SHARE, STEP_S, SLOW_CHANGE_S = 0.55, (0.01, 1.5), (3.0, 10.0)
ROUNDED_SHARE = 0.35  # a pump's own lumen is long and narrow
MIN_BEATS, LOWEST_MMHG, LONGEST_PAUSE_S = 20, 10.0, 2.5


def _humps(count: int, at: Floats, width_s: float) -> Floats:
    """A raised cosine of height 1, centred on each of these samples."""
    marks = np.bincount(np.clip(at.astype(np.int64), 0, count), minlength=count + 1)[:count]
    return np.convolve(marks, np.hanning(2 * round(width_s * FS_HZ / 2) + 1), "same")


def _balloon(count: int, onsets: Ints, rng: np.random.Generator) -> Floats:
    """It fills at the dicrotic notch of every beat, or every second or third, and empties before the next."""
    periods = np.diff(onsets)
    assisted = np.arange(len(periods)) % rng.choice([1, 1, 1, 2, 2, 3]) == 0
    for missed in rng.integers(len(periods), size=rng.integers(12)):
        assisted[missed : missed + rng.integers(1, 4)] = False
    usual_s = min(float(np.median(periods)) / FS_HZ, 1.1)
    fills = onsets[:-1] + rng.uniform(0.3, 0.52) * FS_HZ * np.sqrt(usual_s)
    empties = np.minimum(onsets[1:], fills + FS_HZ) - rng.uniform(-0.02, 0.1) * FS_HZ
    assisted &= empties > fills + 0.1 * FS_HZ
    fills, empties = fills[assisted], empties[assisted]
    width_s = rng.uniform(0.18, 0.42) * np.sqrt(usual_s)
    filling, emptying = _humps(count, fills, width_s), _humps(count, empties, width_s)
    volume = np.cumsum(filling - emptying) / (width_s * FS_HZ / 2)
    notch = _humps(count, fills - width_s * FS_HZ / 2, 0.7 * width_s)
    sizes = rng.uniform([0.3, -0.8, 0, -0.45], [1.9, -0.05, 0.8, 0])
    return sizes @ [filling, emptying, np.clip(volume, 0, 1), notch]


def _second_peak(count: int, onsets: Ints, rng: np.random.Generator) -> Floats:
    """In systole (bisferiens), or just after it (dicrotic)."""
    after_s, width_s = rng.uniform(0.2, 0.45), rng.uniform(0.12, 0.28)
    peak = _humps(count, onsets + after_s * FS_HZ, width_s)
    dip = _humps(count, onsets + (after_s - width_s / 2) * FS_HZ, 0.8 * width_s)
    return rng.uniform(0.2, 0.9) * peak - rng.choice([0, rng.uniform(0, 0.35)]) * dip


def _with_pauses(wave: Floats, onsets: Ints, rng: np.random.Generator) -> Floats:
    """Beats that eject nothing, at random or in a pattern. The artery drains, and the next ones refill it."""
    wave, beat = wave.copy(), int(rng.integers(len(onsets) // 2))
    draining_s, floor, spacing = rng.uniform(0.9, 2.5), rng.uniform(0.2, 0.5), rng.choice([1, 2, 4, 30])
    while beat < len(onsets) - 4:
        lost = int(rng.choice([1, 1, 2, 3]))
        first, stop = onsets[beat], onsets[beat + lost]
        if stop - first <= LONGEST_PAUSE_S * FS_HZ:
            fade = np.exp(-np.arange(10 * FS_HZ) / (draining_s * FS_HZ))
            wave[first:stop] = wave[first] * (floor + (1 - floor) * fade[: stop - first])
            after = wave[stop : stop + len(fade)]
            after += (wave[stop - 1] - after[0]) * fade[: len(after)] ** 2
        beat += lost + int(rng.integers(spacing, 2 * spacing + 1))
    return wave


def _with_changing_tone(wave: Floats, rng: np.random.Generator) -> Floats:
    """As the vessels tighten and relax, the reflected wave comes and goes, and the level follows it."""
    tone = wander(len(wave) // FS_HZ + 1, rng.uniform(15, 120), rng) * rng.uniform(0.1, 0.35)
    tone = np.interp(np.arange(len(wave)) / FS_HZ, np.arange(len(tone)), tone)
    level = np.interp(
        np.arange(len(wave)), np.arange(FS_HZ, len(wave), 2 * FS_HZ), wave.reshape(-1, 2 * FS_HZ).mean(1)
    )
    return (wave + tone * (np.roll(wave - level, rng.integers(10, 30)) + rng.uniform(0, 0.6) * level)).astype(
        np.float32
    )


def perhaps_moved(wave: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """The wave, perhaps with changes of its level; and 1 in the seconds after a step, -1 around those.

    A step is a moved transducer. A slower change is the patient's.
    """
    seconds = np.arange(len(wave) // FS_HZ) + 1
    wave, moved, at_s, offset = wave.copy(), np.zeros(len(seconds), np.float32), rng.uniform(15, 100), 0.0
    lowest = -max(float(np.quantile(wave[::7], 0.01)) - LOWEST_MMHG - 5, 0)
    for _ in range(8 if rng.random() < MOVED_SHARE else 0):
        step = rng.choice([-1, 1]) * log_uniform(rng, 8, 35)
        step *= 1 if lowest < offset + step < 40 else -1
        is_step = rng.random() < STEP_SHARE
        takes_s = log_uniform(rng, *(STEP_S if is_step else SLOW_CHANGE_S))
        if lowest < offset + step:
            wave += np.float32(step) * np.clip(
                (np.arange(len(wave), dtype=np.float32) / FS_HZ - at_s) / takes_s, 0, 1
            )
            if is_step:
                moved[(seconds > at_s) & (seconds < at_s + takes_s + MOVED_WITHIN_S + 2)] = -1
                moved[(seconds > at_s + takes_s + 2) & (seconds < at_s + takes_s + MOVED_WITHIN_S)] = 1
            offset += step
        at_s += rng.uniform(15, 60)
    return wave, moved


def perhaps_odd(wave: Floats, rng: np.random.Generator) -> Floats:
    """The wave, or now and then an odd one made from it."""
    if rng.random() < REFLECTION_SHARE:
        wave = _with_changing_tone(wave, rng)
    if rng.random() < PAUSES_SHARE and len(onsets := detect_wabp(wave)) >= MIN_BEATS:
        wave = _with_pauses(wave, onsets, rng)
    choice, level = rng.random(), float(wave.mean())
    if choice < SHOCK_SHARE:
        scale = rng.uniform(20, 48) / level
        return np.float32(scale) * (level + log_uniform(rng, 0.4, 1.2) * (wave - level))
    if choice > SHOCK_SHARE + BALLOON_SHARE + TWO_PEAKS_SHARE or len(onsets := detect_wabp(wave)) < MIN_BEATS:
        return wave
    added = (_balloon if choice < SHOCK_SHARE + BALLOON_SHARE else _second_peak)(len(wave), onsets, rng)
    pulses = np.maximum.reduceat(wave, onsets) - np.minimum.reduceat(wave, onsets)
    usual = np.convolve(np.pad(pulses, 4, "edge"), np.ones(9) / 9, "valid")
    # The second peak does not keep step with the first in size, so now one is the higher and now the other.
    sizes = np.minimum(usual, 70) * np.exp(
        wander(len(usual), rng.uniform(15, 150), rng) * rng.uniform(0, 0.25)
    )
    added = (added - rng.random() * added.mean()) * np.interp(np.arange(len(wave)), onsets, sizes)
    if rng.random() < BEGINS_LATER_SHARE:
        switched = onsets[rng.integers(len(onsets))]
        added[slice(switched) if rng.random() < 0.7 else slice(switched, None)] = 0
    odd = (wave + added).astype(np.float32)
    if rng.random() < ROUNDED_SHARE:
        resonate(odd, rng.uniform(2.5, 7), rng.uniform(0.3, 0.9))
    return (odd + max(LOWEST_MMHG - odd.min(), 0)).astype(np.float32)
