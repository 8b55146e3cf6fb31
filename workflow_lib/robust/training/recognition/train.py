"""Training the recogniser, from a seed."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from workflow_lib.core.draws import keyed_rng
from workflow_lib.core.signals import FS_HZ, Floats, Ints, Trace
from workflow_lib.papers.beats.features import beat_features
from workflow_lib.papers.beats.wabp import pressure_slope
from workflow_lib.papers.measure.analysis import Pulses, find_pulses
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.robust.recognition import features
from workflow_lib.robust.recognition.classes import CLASSES, CLEAN, OTHER
from workflow_lib.robust.recognition.labels import extremes
from workflow_lib.robust.recognition.model import CLASS_LAG_S, INTACT, INTACT_LAGS_S, model_to_dict
from workflow_lib.robust.training.recognition.fit import Examples, fit
from workflow_lib.robust.training.recognition.odd_waves import perhaps_moved, perhaps_odd
from workflow_lib.robust.training.recognition.other_faults import SIMULATED_FAULTS, Fault, recorded_faults
from workflow_lib.robust.training.recognition.spoil import with_artifacts
from workflow_lib.robust.training.recognition.waves import as_loop, record, simulated_wave, varied_wave

EXAMPLE_S = 240
EXAMPLES, UPDATES = 9000, 16000
REAL_SHARE, UNSPOILT_SHARE = 0.65, 0.15
OTHER_TIMES = 9  # the class holds many faults, so it is drawn this much more often
MAX_LOOP_S = 900
# An error of this size makes a value 61 % intact: systolic, mean, diastolic, and a second's plain mean.
TOLERANCE_MMHG = np.array([3.0, 2.0, 1.5, 2.0])
HARMFUL_MMHG, MOST_WEIGHT = 10.0, 2.0
UNKNOWN = -1
_NOISY = [index for index in range(len(CLASSES)) if index not in (CLEAN, OTHER)]


def _intact(pulses: Pulses, clean: Floats, classes: Ints) -> Floats:
    """For each second, how well its beats' three pressures and its plain mean match the clean wave's."""
    bounds, seen = pulses.episodes.bounds, pulses.episodes.features
    true = beat_features(clean, pressure_slope(clean), bounds)
    errors = np.abs(
        [seen.max_mmhg - true.max_mmhg, seen.mean_mmhg - true.mean_mmhg, seen.min_mmhg - true.min_mmhg]
    )
    # Where noise has cut the beats wrongly, their values are wrong even if the samples are nearly right.
    damage = (pulses.trace.samples - clean).reshape(-1, FS_HZ)
    restless = np.append(0, np.abs(np.diff(damage.ravel()[::4])).cumsum())
    miscut = np.diff(restless[np.minimum(bounds // 4, len(restless) - 1)]) / np.diff(bounds) - 0.5
    errors += 10 * np.maximum(miscut, 0) * np.isin(classes[bounds[:-1] // FS_HZ], _NOISY)
    worst = np.full((len(damage) + 2, len(INTACT)), -1.0)
    np.maximum.at(worst[:, :3], features.beat_seconds(bounds), errors.T)
    offsets = damage.mean(axis=1)
    worst[:-2, 3] = np.maximum(np.abs(np.convolve(offsets, [0.25, 0.5, 0.25], "same")), np.abs(offsets) / 4)
    return np.where(worst < 0, UNKNOWN, np.exp(-0.5 * np.minimum(worst / TOLERANCE_MMHG, 9) ** 2))[:-2]


def _delayed(targets: Any, lag_s: int) -> Any:
    delayed = np.full_like(targets, UNKNOWN)
    delayed[lag_s:] = targets[: len(targets) - lag_s]
    return delayed


def _weights(classes: Ints, errors_mmhg: Floats) -> Floats:
    """A fault counts by the harm of missing it. A mild one is much like a sound wave, and matters little."""
    harm = (np.abs(errors_mmhg).max(axis=1) / HARMFUL_MMHG) ** 2
    return np.where(classes == OTHER, harm.clip(max=MOST_WEIGHT), 1).astype(np.float32)


def _example(
    loops: list[Floats], kinds: list[str], others: list[Fault], rng: np.random.Generator
) -> Examples:
    real = bool(loops) and rng.random() < REAL_SHARE
    clean = (
        varied_wave(loops[rng.integers(len(loops))], EXAMPLE_S, rng)
        if real
        else simulated_wave(EXAMPLE_S, rng)
    )
    clean, moved = perhaps_moved(perhaps_odd(clean, rng), rng)
    # A real artifact comes before the recorder, an injected one after it: show both.
    recorded_last = rng.random() < 0.35
    if not recorded_last and (not real or rng.random() < 0.4):
        clean = record(clean, rng)
    wave, classes, faults = with_artifacts(clean, kinds if rng.random() > UNSPOILT_SHARE else [], others, rng)
    if recorded_last:
        recorded = record(wave, rng)
        wave, clean = recorded, clean + (recorded - wave)
    pulses = find_pulses(Trace("ABP", "abp", wave), MeasureSettings())
    statistics = features.wave_statistics(wave)
    table = features.advance_features(
        statistics,
        features.beat_table(pulses),
        features.beat_seconds(pulses.episodes.bounds),
        np.zeros(features.STATE_SIZE),
        len(wave),
    )
    intact = _intact(pulses, clean, classes).astype(np.float32)
    targets = np.hstack([_delayed(intact, lag_s) for lag_s in INTACT_LAGS_S])
    errors_mmhg = extremes(wave) - extremes(clean)
    excess = (errors_mmhg / features.excess_unit_mmhg(statistics)[:, None]).astype(np.float32)
    weights = np.roll(_weights(classes, errors_mmhg), CLASS_LAG_S)
    classes, faults = _delayed(classes, CLASS_LAG_S), _delayed(faults, CLASS_LAG_S)
    return Examples(table, classes, targets, excess, moved, faults, weights)


def train_model(
    seed: int,
    real_segments: Sequence[Sequence[Trace]] = (),
    *,
    effort: float = 1.0,
    without: Collection[str] = (),
    handling: Sequence[Floats] = (),
    motion: Sequence[Floats] = (),
) -> dict[str, Any]:
    """Train on simulated patients and on variations of these clean segments, and return the JSON form.

    `effort` scales the examples and the updates alike. The classes named in `without` are never shown.
    `handling` and `motion` are stretches of real artifacts, as `studies.real_artifacts` cuts them.
    """
    waves = (trace.samples for traces in real_segments for trace in traces if trace.kind == "abp")
    loops = [loop for wave in waves if (loop := as_loop(wave[: MAX_LOOP_S * FS_HZ])) is not None]
    kinds = [name for name in (*CLASSES[1:], "reduced_pp", *["other"] * OTHER_TIMES) if name not in without]
    others = [*SIMULATED_FAULTS, *recorded_faults(handling, motion)]
    count, updates = max(round(EXAMPLES * effort), 1), max(round(UPDATES * effort), 1)
    tables: list[Any] = []
    for index in range(count):
        parts: list[Any] = list(_example(loops, kinds, others, keyed_rng(seed, "example", index)))
        tables = tables or [np.empty((EXAMPLE_S, count, *part.shape[1:]), part.dtype) for part in parts]
        for whole, part in zip(tables, parts, strict=True):
            whole[:, index] = part
    training = {"seed": seed, "effort": effort, "real_segments": len(loops), "without": sorted(without)}
    return model_to_dict(fit(Examples._make(tables), updates, keyed_rng(seed, "fit")), training)
