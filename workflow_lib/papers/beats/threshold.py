"""The adaptive threshold that wabp and the length transform share (Zong et al. 2003)."""

from typing import NamedTuple

import numpy as np

from workflow_lib.core.carried_state import CarriedState, named_fields, new_state
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Floats, Ints

LEARNING = 8 * FS_HZ
# Only a signal that begins by then can be learnt from ahead, within the 15 s that the first rows may take.
OPENING = 6 * FS_HZ
PATIENCE = round(2.5 * FS_HZ)
LONGEST_SINKING = 30 * FS_HZ  # so that one huge sample cannot blind the detector for hours
SEARCH = 15  # 120 ms either side of a crossing
ADAPTATION = 0.1
FALLBACK_ONSET = 5
_STATE = named_fields("next", "last_crossing", "level")


class Rules(NamedTuple):
    """In the transform's unit, and in samples."""

    share: float
    min_rise: float
    floor: float
    sink: float
    refractory: int
    flat_step: float
    flat_run: int


def find_onsets(
    transform: Floats, rules: Rules, seam: CarriedState, stage: str, causal: bool = False
) -> Ints:
    """Sample numbers at which the transform begins each climb that crosses the threshold."""

    def advance(state: Floats, stop: int) -> Ints:
        return _advance(transform, rules, causal, state, stop)

    fresh = new_state(_STATE, level=np.nan)
    return seam.resume(stage, fresh, advance, len(transform), positions=("next", "last_crossing"))


@kernel
def _onset_before(transform: Floats, crossing: int, flat_step: float, flat_run: int) -> int:
    """The latest sample that ends `flat_run` steps in which the transform had not begun to climb."""
    flat = 0
    for k in range(crossing, max(crossing - SEARCH - flat_run, 0), -1):
        flat = flat + 1 if transform[k] - transform[k - 1] < flat_step else 0
        if flat == flat_run:
            return k + flat_run - 1
    return max(crossing - FALLBACK_ONSET, 0)


@kernel
def _advance(transform: Floats, rules: Rules, causal: bool, state: Floats, stop: int) -> Ints:
    memory = state.view(_STATE)[0]
    t, last, level = int(memory.next), int(memory.last_crossing), memory.level
    onsets = np.empty(max(stop - t, 0) // rules.refractory + 1, np.int64)
    count = 0
    while t < stop:
        if np.isnan(level):  # learn where the signal begins, which may be after a gap
            if transform[t] > rules.share * rules.floor:
                level, last = 3.0 * transform[max(t - SEARCH, 0) : t + LEARNING - SEARCH].mean(), t
                if causal and t > OPENING:
                    level = 0.0
                    for value in transform[t : t + SEARCH]:
                        level = max(level, value)
                level = max(level, rules.floor)
            else:
                t += 1
                continue
        if t - last > PATIENCE and rules.sink > 0:
            level = max(min(level, LONGEST_SINKING * rules.sink) - rules.sink, rules.floor)
        threshold = rules.share * level
        patient_until = min(last + PATIENCE, stop - 1)
        while t < patient_until and transform[np.uint64(t)] <= threshold:
            t += 1
        if transform[t] > threshold:
            last = t
            highest = lowest = transform[t]
            for k in range(1, SEARCH + 1):
                highest = max(highest, transform[np.uint64(min(t + k, len(transform) - 1))])
                lowest = min(lowest, transform[max(t - k, 0)])
            if highest - lowest > rules.min_rise:
                onsets[count] = _onset_before(transform, t, 0.01 * highest + rules.flat_step, rules.flat_run)
                count += 1
                level = max(level + ADAPTATION * (highest - level), rules.floor)
                t += rules.refractory - 1
        t += 1
    memory.next, memory.last_crossing, memory.level = t, last, level
    return onsets[:count]
