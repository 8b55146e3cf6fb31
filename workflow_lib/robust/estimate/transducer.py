"""The size of a step that the recogniser takes for a moved transducer, and for how long it stays in doubt.

No signal can prove it, so the new level is followed, untrusted, and for a while the interval spans the old.
"""

import numpy as np

from workflow_lib.core.carried_state import CarriedState, named_fields, new_state
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import Bools, Floats
from workflow_lib.robust.lines.limits import RISE_MMHG

# A step is measured from this long before the first sign of it until this long after the last.
BEFORE_S, AFTER_S = 3, 10
DOUBTED_S = 90
LEAST_MMHG = 8.0
MARGIN_SHARE = 0.5  # the patient's own swings are part of a measured step
STATE = named_fields("offset_mmhg", "doubted_s", "before_mmhg", "measuring_s")


def suspected_offsets(
    pressures: Floats, known: Bools, signs: Floats, memory: CarriedState | None = None
) -> Floats:
    """Rows: by how much a moved transducer may overstate each second's pressures (0: not), and the margin.

    `pressures` is sbp, mbp and dbp by seconds; the mean pressure counts where it is `known`.
    """
    memory = (memory or CarriedState()).of("transducer")
    means = memory.held("mean", np.asarray(pressures[1], np.float32), known)
    before = memory.delayed("means", means, BEFORE_S)
    offsets = _follow_steps(means, before, np.asarray(signs) > 0, memory.state("step", new_state(STATE)))
    return np.array([offsets, MARGIN_SHARE * np.abs(offsets)])


@kernel
def _follow_steps(means: Floats, before: Floats, signs: Bools, state: Floats) -> Floats:
    line, offsets = state.view(STATE)[0], np.zeros(len(means), np.float32)
    for now in range(len(means)):
        if signs[now]:
            if not line.measuring_s:
                line.before_mmhg = before[now]
            line.measuring_s = AFTER_S + 1
        step = 0.0
        if line.measuring_s:
            line.measuring_s -= 1
            step = means[now] - line.before_mmhg
            if not line.measuring_s:
                if abs(step) >= LEAST_MMHG:
                    total = line.offset_mmhg + step
                    is_back = abs(total) < MARGIN_SHARE * abs(line.offset_mmhg)
                    line.offset_mmhg, line.doubted_s = 0.0 if is_back else total, DOUBTED_S
                step = 0.0
        elif line.doubted_s:
            line.doubted_s -= 1
        else:
            line.offset_mmhg = 0.0
        offsets[now] = line.offset_mmhg + (step if abs(step) >= RISE_MMHG else 0.0)
    return offsets
