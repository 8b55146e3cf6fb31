"""How far a pressure may have drifted unseen, and when a value has been unseen too long to give at all."""

import numpy as np

from workflow_lib.core.carried_state import CarriedState
from workflow_lib.core.signals import Bools, Floats

# Real patients' sbp, mbp and dbp drift, beyond what their last calm minutes foretell (docs/pressures.md).
DRIFT_MMHG2_PER_S = np.array([0.16, 0.07, 0.05], np.float32)
CALM_S, OWN_SHARE = 15, 0.3
GONE_S, LEAD_IN_S = 480, 60


def _since_s(seen: Bools, memory: CarriedState | None = None) -> Floats:
    """Infinite before the first."""
    return (memory or CarriedState()).since_s("seen", seen, np.inf)


def _walked_s(seen: Bools, retrospective: bool, memory: CarriedState) -> Floats:
    """A random walk's time from the last second seen; in retrospect it is tied to the next as well."""
    walked_s = _since_s(seen, memory)
    if retrospective:
        with np.errstate(divide="ignore"):
            walked_s = 1 / (1 / walked_s + 1 / _since_s(seen[::-1])[::-1])
    return np.clip(walked_s - CALM_S, 0, GONE_S)


def unseen_variance(seen: Bools, retrospective: bool, memory: CarriedState | None = None) -> Floats:
    """`seen` is pressures by seconds. Most of the drift is common to the three, so any of them ends it."""
    memory = memory or CarriedState()
    common_s = _walked_s(seen.max(axis=0), retrospective, memory.of("any"))
    own_s = np.array([_walked_s(row, retrospective, memory.of(k)) for k, row in enumerate(seen)])
    return DRIFT_MMHG2_PER_S[:, None] * (OWN_SHARE * own_s + (1 - OWN_SHARE) * common_s)


def worth_giving(seen: Bools, retrospective: bool, memory: CarriedState | None = None) -> Bools:
    """The population's values are no estimate of a patient of whom nothing has been seen for long.

    In retrospect a long gap is empty from end to end, and a record's first seconds are filled only if few.
    """
    since_s = _since_s(seen, memory)
    if not retrospective or not seen.any():
        return since_s <= GONE_S
    until_s = np.minimum(_since_s(seen[::-1])[::-1], np.arange(len(seen), 0, -1))
    return np.where(np.isinf(since_s), seen.argmax() <= LEAD_IN_S, since_s + until_s <= GONE_S)
