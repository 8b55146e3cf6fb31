"""The scalar Kalman filter weighted by signal quality (Li et al. 2009, Eqs 8-13)."""

import math

import numpy as np

from workflow_lib.core.carried_state import CarriedState, latest, named_fields, new_state
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import EPOCH_S, Floats, Ints
from workflow_lib.papers.estimate.settings import KalmanSettings

MAX_EXPONENT = 50.0  # R "in practice is limited to a large value"
INITIAL_VARIANCE = 1.0
_STATE = named_fields("value", "variance")


@kernel
def measurement_variance(sqi: float, r0: float) -> float:
    """Li et al. 2009, Eq. 13: R = R0 · exp(1 / SQI² − 1). The worse the quality, the less a value counts."""
    return r0 if sqi == 1 else r0 * math.exp(min(1 / (sqi * sqi) - 1, MAX_EXPONENT))


@kernel
def _filter(
    values: Floats, sqi: Floats, min_sqi: float, q: float, r0: float, carried: Floats
) -> tuple[Floats, Floats]:
    states = np.empty(len(values), np.float32)
    innovations = np.full(len(values), np.nan, np.float32)
    memory = carried.view(_STATE)[0]
    state, variance = memory.value, memory.variance
    for t in range(len(values)):
        usable = sqi[t] >= min_sqi and not np.isnan(values[t])
        if not np.isnan(state):
            variance += q
            if usable:
                innovation = values[t] - state
                gain = variance / (variance + measurement_variance(np.float64(sqi[t]), r0))
                state += gain * innovation
                variance *= 1 - gain
                innovations[t] = innovation
        elif usable:
            state, innovations[t] = values[t], 0.0
        states[t] = state
    memory.value, memory.variance = state, variance
    return states, innovations


def _epoch_seconds(values: Floats) -> Ints:
    """For each epoch, the second whose window it is; if that has no value, its last second that has one."""
    starts, known = np.arange(0, len(values), EPOCH_S), ~np.isnan(values)
    centres, ends = (np.minimum(starts + ahead, len(values) - 1) for ahead in (EPOCH_S // 2, EPOCH_S - 1))
    last_known = latest(known)[ends]
    return np.where(known[centres] | (last_known < starts), centres, last_known)


def kalman_filter(
    values: Floats,
    sqi: Floats,
    min_sqi: float = 0.5,
    settings: KalmanSettings = KalmanSettings(),
    memory: CarriedState | None = None,
) -> tuple[Floats, Floats]:
    """The state after each second, and the innovation before its update (NaN if there was none).

    The filter starts at the first usable value. Below `min_sqi` it holds its state while its variance grows.
    With a step for each epoch, the epoch's seconds share its result.
    """
    # Always a writable copy, so that one compiled version serves every caller.
    values, sqi = np.array(values, np.float32), np.array(sqi, np.float32)
    carried = (memory or CarriedState()).state(
        "kalman", new_state(_STATE, value=np.nan, variance=INITIAL_VARIANCE)
    )
    constants = float(np.float32(min_sqi)), float(settings.q), float(settings.r0), carried
    if settings.update == "second":
        return _filter(values, sqi, *constants)
    chosen, epochs = _epoch_seconds(values), np.arange(len(values)) // EPOCH_S
    states, innovations = _filter(values[chosen], sqi[chosen], *constants)
    return states[epochs], innovations[epochs]
