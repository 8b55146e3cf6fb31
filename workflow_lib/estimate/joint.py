"""One Kalman filter and smoother for the three pressures and the heart rate (docs/beyond.md).

Each variable is a level that wanders plus a swing that dies away. How far they move, and how much together,
is learnt from the patient's own clean seconds.
"""

from typing import NamedTuple

import numpy as np

from workflow_lib.estimate.observations import Observations
from workflow_lib.jit import kernel, reduction_kernel
from workflow_lib.signals import Floats

COUNT, STATES = 4, 8  # sbp, mbp, dbp, hr: the levels, then the swings
STEP_S = 10  # changes are measured between windows that share no beat
# Before anything is seen: the values, their spread, the size of a step, and the steps' correlation.
USUAL = np.array([120.0, 80.0, 60.0, 85.0])
USUAL_SD = np.array([30.0, 20.0, 16.0, 30.0])
USUAL_STEP = np.array([3.0, 2.0, 1.6, 1.5])
USUAL_CORRELATION = np.array([[1, 0.85, 0.7, 0], [0.85, 1, 0.88, 0], [0.7, 0.88, 1, 0], [0, 0, 0, 1]])
SMALLEST_STEP = 0.5
SURE_BELOW_VARIANCE = 2.0


class Dynamics(NamedTuple):
    """Variances are in units of a step's."""

    level_per_s: float = 0.02
    swing: float = 0.45
    swing_s: float = 8.0
    partial: float = 1.5
    """Scales the noise of a value that rests on part of its window."""
    outlier: float = 1.5
    """A doubtful value counts for less when it is more standard deviations than this from the expected."""
    jump: float = 3.0
    """A swing of more steps than this is taken as a change of level."""
    together: float = 0.97
    """Scales the correlations."""
    prior_s: float = 30.0
    memory_s: float = 200.0
    own_share: float = 0.75
    """Of the correlation, the part that is learnt."""
    noise: float = 0.01


@kernel
def _learn(seen: Observations, t: int, dynamics: Dynamics, learnt: Floats, products: Floats) -> None:
    """Update `learnt` (rows: each step's variance, its weight, and scratch) and the steps' `products`."""
    sure_pressures = 0
    for k in range(COUNT):
        learnt[2, k] = 0.0
        whole = min(seen.shares[k, t], seen.shares[k, t - STEP_S]) == 1
        if whole and max(seen.variances[k, t], seen.variances[k, t - STEP_S]) < SURE_BELOW_VARIANCE:
            size = np.sqrt(learnt[0, k])
            step = min(max((seen.values[k, t] - seen.values[k, t - STEP_S]) / size, -4.0), 4.0)
            learnt[1, k] = min(learnt[1, k] + 1, dynamics.memory_s)
            learnt[0, k] += (max((step * size) ** 2, SMALLEST_STEP**2) - learnt[0, k]) / learnt[1, k]
            learnt[2, k] = step
            sure_pressures += k < COUNT - 1
    if sure_pressures == COUNT - 1:
        for i in range(COUNT):
            for j in range(COUNT):
                product = learnt[2, i] * learnt[2, j] + 0.05 * USUAL_CORRELATION[i, j]
                products[i, j] += (product - products[i, j]) / learnt[1, 1]


@kernel
def _step_covariance(learnt: Floats, products: Floats, dynamics: Dynamics, steps: Floats) -> None:
    for i in range(COUNT):
        for j in range(i):
            own = products[i, j] / np.sqrt(products[i, i] * products[j, j])
            correlation = dynamics.own_share * own + (1 - dynamics.own_share) * USUAL_CORRELATION[i, j]
            steps[i, j] = steps[j, i] = dynamics.together * correlation * np.sqrt(learnt[0, i] * learnt[0, j])
        steps[i, i] = learnt[0, i]


@reduction_kernel
def run_filter(seen: Observations, dynamics: Dynamics, keep: bool) -> tuple[Floats, Floats, Floats]:
    """[means, variances] by variables by seconds; and, if `keep`, what `run_smoother` needs of each second.

    That is each variable's covariance with the state after the second, and each update's gain, surprise
    and precision.
    """
    seconds = seen.values.shape[1]
    moments = np.empty((2, COUNT, seconds), np.float32)
    covariances = np.empty((seconds if keep else 0, COUNT, STATES), np.float32)
    updates = np.zeros((seconds if keep else 0, COUNT, STATES + 2), np.float32)
    state, spread, column = np.zeros(STATES), np.zeros((STATES, STATES)), np.empty(STATES)
    learnt, products, steps = np.empty((3, COUNT)), USUAL_CORRELATION.copy(), np.empty((COUNT, COUNT))
    fade = np.exp(-1 / dynamics.swing_s)
    fades = np.ones(STATES)
    for i in range(COUNT):
        state[i], fades[COUNT + i] = USUAL[i], fade
        learnt[0, i], learnt[1, i] = USUAL_STEP[i] ** 2, dynamics.prior_s
        spread[COUNT + i, COUNT + i] = dynamics.swing * learnt[0, i]
        for j in range(COUNT):
            spread[i, j] = USUAL_CORRELATION[i, j] * USUAL_SD[i] * USUAL_SD[j] * (1.0 if i == j else 0.8)
    for t in range(seconds):
        if t >= STEP_S:
            _learn(seen, t, dynamics, learnt, products)
        if t % 5 == 0:
            _step_covariance(learnt, products, dynamics, steps)
        excess = 0.0
        for i in range(COUNT - 1):
            excess = max(excess, state[COUNT + i] ** 2 / steps[i, i] - dynamics.jump**2)
        for i in range(STATES):
            state[i] *= fades[i]
            for j in range(STATES):
                spread[i, j] *= fades[i] * fades[j]
        for i in range(COUNT):
            for j in range(COUNT):
                level = dynamics.level_per_s + (excess if max(i, j) < COUNT - 1 else 0.0)
                spread[i, j] += level * steps[i, j]
                spread[COUNT + i, COUNT + j] += dynamics.swing * (1 - fade * fade) * steps[i, j]
        spread[COUNT - 1, COUNT - 1] += max(state[-1] ** 2 - dynamics.jump**2 * steps[-1, -1], 0.0)
        for k in range(COUNT):
            share = seen.shares[k, t]
            if share > 0:
                for i in range(STATES):
                    column[i] = spread[k, i] + spread[COUNT + k, i]
                surprise = seen.values[k, t] - state[k] - state[COUNT + k]
                noise = seen.variances[k, t] + dynamics.partial * steps[k, k] * (1 / share - 1)
                expected = column[k] + column[COUNT + k]
                if share <= 0.5 or seen.variances[k, t] > SURE_BELOW_VARIANCE:
                    # Huber's weight: a lasting surprise is slowed, but never held off.
                    noise *= max(1.0, abs(surprise) / (dynamics.outlier * np.sqrt(expected + noise)))
                precision = 1 / (expected + noise + dynamics.noise)
                for i in range(STATES):
                    gain = column[i] * precision
                    state[i] += gain * surprise
                    for j in range(STATES):
                        spread[i, j] -= gain * column[j]
                if keep:
                    for i in range(STATES):
                        updates[t, k, i] = column[i] * precision
                    updates[t, k, STATES], updates[t, k, STATES + 1] = surprise, precision
        for k in range(COUNT):
            moments[0, k, t] = state[k] + state[COUNT + k]
            moments[1, k, t] = spread[k, k] + 2 * spread[k, COUNT + k] + spread[COUNT + k, COUNT + k]
            for i in range(STATES if keep else 0):
                covariances[t, k, i] = spread[k, i] + spread[COUNT + k, i]
    return moments, covariances, updates


@reduction_kernel
def run_smoother(moments: Floats, covariances: Floats, updates: Floats, swing_s: float) -> None:
    """Correct `moments` by all that came later (Durbin and Koopman 2012, section 6.4.3)."""
    pull, weight, column = np.zeros(STATES), np.zeros((STATES, STATES)), np.empty(STATES)
    fades = np.ones(STATES)
    fades[COUNT:] = np.exp(-1 / swing_s)
    for t in range(len(updates) - 1, -1, -1):
        for k in range(COUNT):
            shift = narrowing = 0.0
            for i in range(STATES):
                shift += covariances[t, k, i] * pull[i]
                for j in range(STATES):
                    narrowing += weight[i, j] * covariances[t, k, i] * covariances[t, k, j]
            moments[0, k, t] += shift
            moments[1, k, t] = max(moments[1, k, t] - narrowing, 0.0)
        for k in range(COUNT - 1, -1, -1):
            precision = updates[t, k, STATES + 1]
            if precision > 0:
                along, both = precision * np.float64(updates[t, k, STATES]), np.float64(precision)
                for i in range(STATES):
                    total = 0.0
                    for j in range(STATES):
                        total += weight[i, j] * updates[t, k, j]
                    column[i] = total
                    along -= updates[t, k, i] * pull[i]
                    both += updates[t, k, i] * total
                for row in (k, COUNT + k):
                    pull[row] += along
                    for i in range(STATES):
                        weight[row, i] -= column[i]
                        weight[i, row] -= column[i]
                    weight[row, k] += both
                    weight[row, COUNT + k] += both
        for i in range(STATES):
            pull[i] *= fades[i]
            for j in range(STATES):
                weight[i, j] *= fades[i] * fades[j]
