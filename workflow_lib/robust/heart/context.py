"""How each candidate of one channel compares with the patient's earlier beats, in shape, size and time."""

import numpy as np

from workflow_lib.core.carried_state import named_fields, new_state
from workflow_lib.core.jit import copy_into, kernel, reduction_kernel
from workflow_lib.core.lanes import lanes_of, load, multiply_add, store, total
from workflow_lib.core.signals import FS_HZ, Floats, Ints
from workflow_lib.robust.heart.model import CONTEXT_LAYERS, chance
from workflow_lib.robust.heart.peaks import SHAPE, VIEW

TWINS, TWINS_WITHIN = 8, 10 * FS_HZ
MEMORY_BEATS = 12.0
FEATURES, OWN_FEATURES = CONTEXT_LAYERS[0], 20
_HIDDEN = FEATURES - OWN_FEATURES
POSITION_FIELDS = ("next", "last", "before_last")
POSITIONS = len(POSITION_FIELDS)
_USUAL_BEAT = ("weight", "size", "spread", "interval", "unevenness", "sureness")
# Noise has peaks that look like beats, but they do not repeat in shape or in size.
_REPETITION = ("twinned", "lately_twinned", "size_spread")
_LAST_BEAT = ("last_log_odds", "last_size", "last_interval")
STATE = named_fields(*POSITION_FIELDS, *_USUAL_BEAT, *_REPETITION, *_LAST_BEAT, ("usual_shape", SHAPE))


def fresh_memory() -> Floats:
    long_ago = -60.0 * FS_HZ
    state = new_state(
        STATE,
        last=long_ago,
        before_last=long_ago,
        interval=0.8 * FS_HZ,
        unevenness=0.3,
        sureness=0.5,
        **dict.fromkeys(_REPETITION, 0.3),
    )
    return state.view(np.float64)


@kernel
def contrast(value: float, other: float) -> float:
    return (value - other) / (value + other)


@kernel
def _twins(at: Floats, sizes: Floats, log_odds: Floats, shapes: Floats) -> Floats:
    """For each peak: its likeness to the nearest recent one, that one's log odds, and the total likeness."""
    table, closeness = np.empty((len(at), 3), np.float32), np.empty((len(at), TWINS), np.float32)
    for index in range(len(at)):  # apart from the choice of the closest, so that the sums overlap
        own = load(shapes, index * SHAPE, SHAPE)
        for back in range(TWINS):
            other = max(index - 1 - back, 0)
            apart = own - load(shapes, other * SHAPE, SHAPE)
            distance = np.float32(1 + 12 * (sizes[index] - sizes[other]) ** 2) + total(apart * apart)
            is_recent = back < index and at[index] - at[other] <= TWINS_WITHIN
            closeness[index, back] = np.float32(1) / distance if is_recent else np.float32(0)
    for index in range(len(at)):
        closest, twin = np.float32(0), 0
        for back in range(TWINS):
            if closeness[index, back] > closest:
                twin, closest = back, closeness[index, back]
        table[index, 0], table[index, 1] = closest, log_odds[index - 1 - twin] if closest else 0
        table[index, 2] = total(load(closeness, index * TWINS, TWINS))
    return table


@reduction_kernel
def compare(
    at: Floats,
    sizes: Floats,
    log_odds: Floats,
    rows: Ints,
    views: Floats,
    hidden: Floats,
    state: Floats,
    stop: int,
) -> Floats:
    """A row of features for each candidate from the state's position to sample `stop`.

    `sizes` are the logarithms of heights. `rows` are the candidates' places in `views` and `hidden`.
    """
    memory = state.view(STATE)[0]
    first, last = np.searchsorted(at, memory.next), np.searchsorted(at, stop)
    table = np.empty((max(last - first, 0), FEATURES), np.float32)
    shape_memory = memory.usual_shape.astype(np.float32)
    usual_shape = load(shape_memory, 0, SHAPE)
    shapes = np.empty((last, SHAPE), np.float32)
    for index in range(last):  # in a loop of its own, the waits for memory overlap
        store(shapes, index * SHAPE, load(views, rows[index] * VIEW, SHAPE))
    for index in range(first, last):
        own_hidden = load(hidden, rows[index] * _HIDDEN, _HIDDEN)
        store(table, (index - first) * FEATURES + OWN_FEATURES, own_hidden * 0.5)
    twins = _twins(at[:last], sizes, log_odds, shapes)
    for index in range(first, last):
        row, size, sure = index - first, sizes[index], chance(log_odds[index])
        closest, twin_log_odds, likeness_to_all = twins[index, 0], twins[index, 1], twins[index, 2]
        apart = load(shapes, index * SHAPE, SHAPE) - usual_shape
        known, unlike = memory.weight / (memory.weight + 1), total(apart * apart)
        since, since_before = at[index] - memory.last, at[index] - memory.before_last
        features = (
            log_odds[index] / 4.0,  # how like a beat its shape is
            known,  # how well the usual beat is known
            known * min(max(size - memory.size, -3.0), 3.0),  # size against the usual
            # difference from the usual shape, against the usual spread
            known * 2 * contrast(float(unlike) + 0.1, memory.spread + 0.1),
            known * 2 / (1 + unlike / 2),  # likeness to the usual shape
            3 * closest,  # likeness to the most similar recent peak
            closest * twin_log_odds / 2,  # that peak's log odds
            likeness_to_all / 2,  # likeness to all recent peaks
            2 * contrast(since, 0.5 * FS_HZ),  # time since the last beat
            3 * contrast(since, memory.interval),  # that time against the usual interval
            # whether it repeats the last interval
            1 / (1 + (10 * contrast(since, memory.last_interval + 1)) ** 2),
            3 * contrast(since_before, memory.interval),  # time since the beat before last
            4 * memory.unevenness,  # how uneven the rhythm is
            4 * (memory.sureness - 0.75),  # how sure recent beats were
            memory.last_log_odds / 4,  # how sure the last beat was
            known * min(max(size - memory.last_size, -3.0), 3.0),  # size against the last beat's
            known * 2 * contrast(memory.spread, 2.0),  # how much the shape varies
            3 * contrast(memory.twinned, 0.3),  # how well beats repeat in shape
            3 * contrast(memory.lately_twinned, 0.3),  # the same, lately
            2 * contrast(memory.size_spread, 0.2),  # how much the size varies
        )
        store(table, row * FEATURES, lanes_of(features))
        weight = sure * sure * sure
        memory.weight = min(memory.weight + weight, MEMORY_BEATS)
        step = weight / (memory.weight + 1e-3)
        memory.twinned += 0.1 * sure * (closest - memory.twinned)
        memory.lately_twinned += 0.35 * sure * (closest - memory.lately_twinned)
        memory.size_spread += 0.15 * sure * (min(abs(size - memory.last_size), 1.0) - memory.size_spread)
        memory.size += step * (size - memory.size)
        memory.spread += step * (min(unlike, 4 * memory.spread + 1) - memory.spread)
        memory.sureness += 0.2 * sure * (sure - memory.sureness)
        usual_shape = multiply_add(apart, step, usual_shape)
        if sure > 0.5 and (since > 0.2 * FS_HZ or log_odds[index] > memory.last_log_odds):
            if 0.2 * FS_HZ < since < 3 * FS_HZ:
                memory.unevenness += 0.15 * (abs(contrast(since, memory.interval)) - memory.unevenness)
                memory.interval += max(0.2, step) * sure * (since - memory.interval)
                memory.before_last, memory.last_interval = memory.last, since
            memory.last, memory.last_log_odds, memory.last_size = at[index], log_odds[index], size
    memory.next = stop
    store(shape_memory, 0, usual_shape)
    copy_into(memory.usual_shape, shape_memory)
    return table
