"""How alike the complexes of one lead are: to each other, and to the patient's usual one."""

from typing import NamedTuple

import numpy as np

from workflow_lib.core.carried_state import ONE_PIECE, CarriedState, named_fields, new_state, padded
from workflow_lib.core.jit import copy_into, kernel
from workflow_lib.core.lanes import Lanes, load, multiply_add, root, store, total, zeros
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Trace

# In samples: a complex's extent around its mark, and how far the mark may be off.
BEFORE, LENGTH, SLACK = 16, 40, 10
_SPAN = LENGTH + 2 * SLACK
_SHIFTS = 32  # those within `SLACK`, and more to fill the lanes
MEMORY_BEATS = 30.0
SAME_SHAPE, PREMATURE = 0.85, 0.88
_STATE = named_fields("next", "last", "weight", "interval", "size", ("usual", LENGTH), ("previous", LENGTH))


class Complexes(NamedTuple):
    """A value for each beat; NaN where the lead is absent, or has shown too few beats to compare with."""

    like_usual: Floats
    """The correlation with the usual complex."""
    like_last: Floats
    size: Floats
    """Over the usual complex's."""
    width_s: Floats
    """For how long the wave is steep."""
    usual_width_s: Floats
    usual_interval_s: Floats


_LIKE_USUAL, _LIKE_LAST, _SIZE, _WIDTH, _USUAL_WIDTH, _USUAL_INTERVAL = range(len(Complexes._fields))


@kernel
def _likeness(shape: Lanes, other: Lanes) -> float:
    own, others = total(shape * shape), total(other * other)
    return total(shape * other) / np.sqrt(own * others) if own > 1e-9 and others > 1e-9 else 0.0


@kernel
def _best_fit(slope: Floats, other: Floats, scores: Floats) -> tuple[float, int]:
    """The likeness at the best shift, and that shift. `scores` is room to work in."""
    whole = load(other, 0, LENGTH)
    likeness, best_shift = _likeness(load(slope, SLACK, LENGTH), whole), SLACK
    if likeness >= 0.95:
        return likeness, best_shift
    products = energies = zeros(_SHIFTS)
    for k in range(len(other)):
        shifted = load(slope, k, _SHIFTS)
        products, energies = multiply_add(shifted, other[k], products), energies + shifted * shifted
    store(scores, 0, products / root(energies + 1e-9))
    best = scores[SLACK]
    for shift in range(2 * SLACK + 1):
        if scores[shift] > best:
            best_shift, best = shift, scores[shift]
    return _likeness(load(slope, best_shift, LENGTH), whole), best_shift


@kernel
def _size_and_width(shape: Lanes) -> tuple[float, float]:
    size, energy = total(abs(shape)) + np.float32(1e-12), total(shape * shape) + np.float32(1e-12)
    return np.sqrt(energy), float(size * size / energy / FS_HZ)


@kernel
def _read_slope(wave: Floats, at: float, slope: Floats) -> bool:
    """Fill in the slope around a complex, with `SLACK` either side, and say whether there is one."""
    start = int(at) - BEFORE - SLACK - 3
    if start < 0 or start + _SPAN + 6 > len(wave):
        return False
    # The sum of three samples, less that of three just before them.
    span = load(wave, start + 4, _SPAN) + load(wave, start + 5, _SPAN) + load(wave, start + 6, _SPAN)
    span = span - load(wave, start, _SPAN) - load(wave, start + 1, _SPAN) - load(wave, start + 2, _SPAN)
    store(slope, 0, span)
    return 1e-2 < _size_and_width(span)[0] < 1e6


@kernel
def are_alike(lead: Floats, at: Floats, other_at: Floats) -> Bools:
    """For each pair of complexes, given in samples, whether they have the same shape."""
    alike, scores = np.zeros(len(at), np.bool_), np.empty(_SHIFTS, np.float32)
    slope, other = np.zeros(LENGTH + _SHIFTS, np.float32), np.zeros(LENGTH + _SHIFTS, np.float32)
    for pair in range(len(at)):
        if _read_slope(lead, at[pair], slope) and _read_slope(lead, other_at[pair], other):
            alike[pair] = _best_fit(slope, other[SLACK : SLACK + LENGTH], scores)[0] > SAME_SHAPE
    return alike


@kernel
def _compare(wave: Floats, at: Floats, confidence: Floats, state: Floats, stop: int) -> Floats:
    memory = state.view(_STATE)[0]
    usual, previous = memory.usual.astype(np.float32), memory.previous.astype(np.float32)
    first, last = np.searchsorted(at, memory.next), np.searchsorted(at, stop)
    table = np.full((max(last - first, 0), 6), np.nan, np.float32)
    slope, scores = np.zeros(LENGTH + _SHIFTS, np.float32), np.empty(_SHIFTS, np.float32)
    for beat in range(first, last):
        interval, memory.last = at[beat] - memory.last, at[beat]
        if not _read_slope(wave, at[beat], slope):
            continue
        like_usual, shift = _best_fit(slope, usual, scores)
        shape, row = load(slope, shift if like_usual > 0.6 else SLACK, LENGTH), table[beat - first]
        size, row[_WIDTH] = _size_and_width(shape)
        if like_usual > 0.95:
            row[_LIKE_LAST] = _likeness(shape, load(previous, 0, LENGTH))
        else:
            row[_LIKE_LAST] = _best_fit(slope, previous, scores)[0]
        usual_shape = load(usual, 0, LENGTH)
        if memory.weight >= 3:
            row[_LIKE_USUAL], row[_SIZE] = like_usual, size / memory.size
            row[_USUAL_WIDTH] = _size_and_width(usual_shape)[1]
            row[_USUAL_INTERVAL] = memory.interval / FS_HZ
        store(previous, 0, shape)
        # Early beats of another shape do not update the usual one, or a ventricular run would become it.
        early = memory.weight >= 3 and interval < PREMATURE * memory.interval
        if confidence[beat] > 0.9 and interval < 3 * FS_HZ and (like_usual > SAME_SHAPE or not early):
            weight = max(row[_LIKE_LAST], like_usual, 0.3) ** 4
            memory.weight = min(memory.weight + weight, MEMORY_BEATS)
            step = weight / memory.weight
            store(usual, 0, usual_shape + (shape / (size + 1e-9) - usual_shape) * step)
            settled = memory.weight >= 3
            memory.size += step * ((min(size, 2 * memory.size) if settled else size) - memory.size)
            interval = min(interval, 1.2 * memory.interval) if settled else interval
            memory.interval += min(3 * step, 1.0) * (interval - memory.interval)
    memory.next = stop
    copy_into(memory.usual, usual)
    copy_into(memory.previous, previous)
    return table


def compare_complexes(
    lead: Trace, at: Floats, confidence: Floats, seam: CarriedState = ONE_PIECE
) -> Complexes:
    """`at` are the heartbeats in samples. Each is compared with earlier ones alone."""
    wave = np.ascontiguousarray(lead.samples, np.float32)

    def advance(state: Floats, stop: int) -> Floats:
        return _compare(wave, at, confidence, state, stop)

    fresh = new_state(_STATE, next=-np.inf, last=-np.inf)
    table = seam.of(lead.name).resume("complexes", fresh, advance, len(wave) + FS_HZ, ("next", "last"))
    return Complexes(*padded(table, len(at)).T)
