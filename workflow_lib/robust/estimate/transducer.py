"""The size of a step that the recogniser takes for a moved transducer, and for how long it stays in doubt.

No signal can prove it, so the new level is followed, untrusted, and for a while the interval spans the old.
"""

import numpy as np

from workflow_lib.core.carried_state import CarriedState, latest, named_fields, new_state
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import Bools, Floats, Ints

# A step is measured from this long before the first sign of it until this long after the last.
BEFORE_S, AFTER_S = 3, 6
BRIDGED_S, DOUBTED_S = 20, 90
# A step is the patient's own if it is smaller than this, or takes longer.
LEAST_MMHG, SLOWEST_S = 8.0, 14
# The doubt ends when a step back leaves less than this share.
RETURNED_SHARE = 0.45
# The recogniser's sure sign. A weaker one is overruled by whatever a patient's own swing would show:
_SURE = 2
# a size under so many of the usual changes; a drift back;
LEAST_USUALS = 1.5
# a pulse pressure that changes by more than this share of the step, and this much besides;
UNLIKE_SHARE, UNLIKE_MMHG = 0.45, 2.5
# or a pressure that went the same way, by this share of the step, in this long before or after.
TREND_SHARE, TREND_MMHG, TREND_S = 0.5, 7.0, 8
# The size is unsure by this many of the patient's usual changes in as long, and by a share of itself.
MARGIN_USUALS, MARGIN_SHARE = 2.0, 0.1
USUAL_MMHG, PRIOR_S, MEMORY_S = 2.0, 15.0, 120.0
_LOOKS_BACK_S = 2 * BRIDGED_S + SLOWEST_S + TREND_S + BEFORE_S
# A step is measured from its `origin`, or -1, and then joins the `offset` from the mean pressure `level`.
# Times are seconds from the first that the next piece looks back on.
_STATE = named_fields(
    *("usual", "weight", "step", "is_step_sure", "offset", "is_offset_sure", "level"),
    *("origin", "first_sign", "last_sign", "expires"),
)


@kernel
def _continues(step: float, change: float) -> bool:
    return change * np.sign(step) > max(TREND_SHARE * abs(step), TREND_MMHG)


@kernel
def _was_a_swing(means: Floats, now: int, taken: int, level: float, offset: float) -> bool:
    """Whether the pressure has gone on since the step was `taken` for one, or has drifted back."""
    is_back = True
    for second in range(max(now - TREND_S, 0), now + 1):
        is_back &= (means[second] - level) * offset < RETURNED_SHARE * offset**2
    return is_back or (now - taken <= TREND_S and _continues(offset, means[now] - means[taken]))


@kernel
def _step(pressures: Floats, origin: int, now: int, is_sure: bool) -> float:
    """The mean pressure's change, if it is sure or all three changed alike and anew; else 0."""
    step = pressures[1, now] - pressures[1, origin]
    widening = pressures[0, now] - pressures[2, now] - (pressures[0, origin] - pressures[2, origin])
    unlike = abs(widening) > UNLIKE_SHARE * abs(step) + UNLIKE_MMHG
    trend = _continues(step, pressures[1, origin] - pressures[1, max(origin - TREND_S, 0)])
    return step if abs(step) >= LEAST_MMHG / 3 and (is_sure or not (unlike or trend)) else 0.0


def suspected_offsets(
    pressures: Floats, known: Bools, signs: Floats, memory: CarriedState | None = None
) -> Floats:
    """Rows: by how much a moved transducer may overstate each second's pressures (0: not), and the margin.

    `pressures` is sbp, mbp and dbp by seconds; the mean pressure counts where it is `known`.
    """
    memory, seconds = (memory or CarriedState()).of("transducer"), len(known)
    pressures = np.ascontiguousarray(memory.with_earlier("pressures", pressures, _LOOKS_BACK_S), np.float32)
    known = memory.with_earlier("known", known, _LOOKS_BACK_S)
    state = memory.state("step", new_state(_STATE, usual=USUAL_MMHG, weight=PRIOR_S, origin=-1))
    table = _follow_steps(pressures, known, latest(known), np.array(signs, np.float32), state)
    return table[:, len(known) - seconds :]


@kernel
def _follow_steps(pressures: Floats, known: Bools, last_known: Ints, signs: Floats, state: Floats) -> Floats:
    means, memory, first = pressures[1], state.view(_STATE)[0], len(known) - len(signs)
    table, span_s = np.zeros((2, len(means)), np.float32), BEFORE_S + AFTER_S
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
                origin, first_sign, memory.is_step_sure = before, now, False
            memory.is_step_sure = memory.is_step_sure or signs[now - first] == _SURE
        if origin >= 0:
            is_sure = memory.is_step_sure > 0
            if last_sign - first_sign > SLOWEST_S:
                step = 0.0
            elif known[now]:
                step = _step(pressures, origin, now, is_sure)
            if now - last_sign >= (AFTER_S if known[now] else BRIDGED_S):
                if abs(step) >= LEAST_MMHG and (is_sure or abs(step) >= LEAST_USUALS * usual):
                    was_sure = offset != 0 and memory.is_offset_sure > 0
                    returned = abs(offset + step) < RETURNED_SHARE * abs(offset) and is_sure >= was_sure
                    memory.level = memory.level if offset else means[origin]
                    memory.is_offset_sure = is_sure or was_sure
                    offset, expires = 0.0 if returned else offset + step, now + DOUBTED_S
                origin, step = -1, 0.0
        elif now >= span_s and now - last_sign > 2 * span_s and known[now] and known[now - span_s]:
            weight = min(weight + 1, MEMORY_S)
            usual += (abs(means[now] - means[now - span_s]) - usual) / weight
        is_weak = offset != 0 and not memory.is_offset_sure and known[now]
        if origin < 0 and (
            now >= expires
            or (is_weak and _was_a_swing(means, now, expires - DOUBTED_S, memory.level, offset))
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
