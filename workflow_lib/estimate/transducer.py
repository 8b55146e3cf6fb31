"""The size of a step that the recogniser takes for a moved transducer, and for how long it stays in doubt.

No signal can prove it, so the new level is followed, untrusted, and for a while the interval spans the old.
"""

import numpy as np

from workflow_lib.core import _arrays as arrays
from workflow_lib.core._carried_state import _named
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import Bools, Floats, Ints
from workflow_lib.estimate._memory import Memory, latest

# A step is measured from this long before the first sign of it until this long after the last.
BEFORE_S, AFTER_S = 3, 6
BRIDGED_S, DOUBTED_S = 20, 90
# A step is the patient's own if it is smaller than either of these, or takes longer.
LEAST_MMHG, LEAST_USUALS, SLOWEST_S = 5.0, 1.5, 14
# So it is if the pulse pressure changes by more than this share of it, and this much besides.
UNLIKE_SHARE, UNLIKE_MMHG = 0.45, 2.5
# And so it is if the pressure went the same way, by this share of it, in this long before or after.
TREND_SHARE, TREND_MMHG, TREND_S = 0.5, 7.0, 8
# The doubt ends when a step back leaves less than this share. A drift back ends it too, as the patient's own
# swings die away; but not if the signs of the step went on for this long.
RETURNED_SHARE, _SURE_SIGNS_S = 0.45, 4
# The size is unsure by this many of the patient's usual changes in as long, and by a share of itself.
MARGIN_USUALS, MARGIN_SHARE = 2.0, 0.1
USUAL_MMHG, PRIOR_S, MEMORY_S = 2.0, 15.0, 120.0
_LOOKS_BACK_S = 2 * BRIDGED_S + SLOWEST_S + TREND_S + BEFORE_S
# `level` is the mean pressure to drift back to, or NaN. The last four are seconds from the first that the
# next piece looks back on. An origin of -1 is none.
_STATE = _named("usual", "weight", "offset", "step", "level", "origin", "first_sign", "last_sign", "expires")


@kernel
def _continues(step: float, change: float) -> bool:
    return change * np.sign(step) > max(TREND_SHARE * abs(step), TREND_MMHG)


@kernel
def _has_drifted_back(means: Floats, now: int, level: float, offset: float) -> bool:
    is_back = True
    for second in range(max(now - TREND_S, 0), now + 1):
        is_back &= (means[second] - level) * offset < RETURNED_SHARE * offset**2
    return is_back


@kernel
def _step(pressures: Floats, origin: int, now: int) -> float:
    """The mean pressure's change, if all three changed alike and anew; else 0."""
    step = pressures[1, now] - pressures[1, origin]
    widening = pressures[0, now] - pressures[2, now] - (pressures[0, origin] - pressures[2, origin])
    unlike = abs(widening) > UNLIKE_SHARE * abs(step) + UNLIKE_MMHG
    trend = _continues(step, pressures[1, origin] - pressures[1, max(origin - TREND_S, 0)])
    return step if abs(step) >= LEAST_MMHG / 2 and not (unlike or trend) else 0.0


def suspected_offsets(pressures: Floats, known: Bools, signs: Bools, memory: Memory | None = None) -> Floats:
    """Rows: by how much a moved transducer may overstate each second's pressures (0: not), and the margin.

    `pressures` is sbp, mbp and dbp by seconds; the mean pressure counts where it is `known`.
    """
    memory, seconds = (memory or Memory()).of("transducer"), len(known)
    pressures = np.ascontiguousarray(memory.with_earlier("pressures", pressures, _LOOKS_BACK_S), np.float32)
    known = memory.with_earlier("known", known, _LOOKS_BACK_S)
    state = memory.state("step", [USUAL_MMHG, PRIOR_S, 0, 0, 0, -1, 0, 0, 0])
    return _follow_steps(pressures, known, latest(known), signs, state)[:, len(known) - seconds :]


@kernel
def _follow_steps(pressures: Floats, known: Bools, last_known: Ints, signs: Bools, state: Floats) -> Floats:
    means, memory, first = pressures[1], state.view(_STATE)[0], len(known) - len(signs)
    table, span_s = arrays.zeros((2, len(means)), np.float32), BEFORE_S + AFTER_S
    usual, weight, offset, step = memory.usual, memory.weight, memory.offset, memory.step
    origin, first_sign, last_sign, expires = (
        int(memory.origin),
        memory.first_sign,
        memory.last_sign,
        int(memory.expires),
    )
    for now in range(first, len(means)):
        if signs[now - first] and weight > PRIOR_S:  # once there is a level to step from
            last_sign, before = now, last_known[now - BEFORE_S]
            if origin < 0 and now - before <= BRIDGED_S:
                origin, first_sign = before, now
        if origin >= 0:
            if last_sign - first_sign > SLOWEST_S:
                step = 0.0
            elif known[now]:
                step = _step(pressures, origin, now)
            if now - last_sign >= (AFTER_S if known[now] else BRIDGED_S):
                if abs(step) >= max(LEAST_MMHG, LEAST_USUALS * usual):
                    returned = abs(offset + step) < RETURNED_SHARE * abs(offset)
                    memory.level = memory.level if offset else means[origin]
                    if last_sign - first_sign >= _SURE_SIGNS_S:
                        memory.level = np.nan
                    offset, expires = 0.0 if returned else offset + step, now + DOUBTED_S
                origin, step = -1, 0.0
        elif now >= span_s and now - last_sign > 2 * span_s and known[now] and known[now - span_s]:
            weight = min(weight + 1, MEMORY_S)
            usual += (abs(means[now] - means[now - span_s]) - usual) / weight
        just_moved = offset != 0 and now - (expires - DOUBTED_S) <= TREND_S
        is_back = offset != 0 and known[now] and _has_drifted_back(means, now, memory.level, offset)
        if ((now >= expires or is_back) and origin < 0) or (
            just_moved and _continues(offset, means[now] - means[expires - DOUBTED_S])
        ):
            offset = 0.0
        table[0, now], table[1, now] = (
            offset + step,
            MARGIN_USUALS * usual + MARGIN_SHARE * abs(offset + step),
        )
    dropped_s = max(len(means) - _LOOKS_BACK_S, 0)
    memory.usual, memory.weight, memory.offset, memory.step = usual, weight, offset, step
    # An origin that falls out of sight belongs to signs too slow for a step, so any other serves.
    memory.origin = max(origin - dropped_s, 0) if origin >= 0 else -1
    memory.first_sign, memory.last_sign, memory.expires = (
        first_sign - dropped_s,
        last_sign - dropped_s,
        expires - dropped_s,
    )
    return table
