"""One Kalman filter and smoother for the three pressures and the heart rate (docs/pressures.md).

Each variable is a level that wanders plus a swing that dies away. How far they move, and how much together,
is learnt from the patient's own clean seconds. A "step" is a variable's change over `STEP_S`. The variables
are in the order systolic, mean, diastolic, heart rate.
"""

from typing import NamedTuple

import numpy as np

from workflow_lib.core.carried_state import CarriedState
from workflow_lib.core.jit import copy_into, kernel, reduction_kernel
from workflow_lib.core.signals import Floats
from workflow_lib.robust.estimate.observations import Observations

# The rows of the observations that are tracked together; the heart rate is last. As the length of a tuple is
# part of its type, each choice is compiled with its loops unrolled. The state holds levels, then swings.
Rows = tuple[int, ...]
ALL, RATE_ALONE = (0, 1, 2, 3), (3,)
MEAN = 1
STEP_S = 10  # changes are measured between windows that share no beat
# Before anything is seen: the values, their spread, the size of a step, and the steps' correlation.
USUAL = np.array([120.0, 80.0, 60.0, 85.0])
USUAL_SD = np.array([30.0, 20.0, 16.0, 30.0])
USUAL_STEP = np.array([3.0, 2.0, 1.6, 1.5])
USUAL_CORRELATION = np.array([[1, 0.85, 0.7, 0], [0.85, 1, 0.88, 0], [0.7, 0.88, 1, 0], [0, 0, 0, 1]])
SMALLEST_STEP, LARGEST_STEP_SDS = 0.5, 4.0
REFRESH_S = 5  # the steps' covariance changes slowly, and is costly
SURE_BELOW_VARIANCE = 2.0
CONTRADICTION_GAIN = 10.0  # so that the estimate ends within 1 mmHg of a cuff reading far from it


class Dynamics(NamedTuple):
    """Variances are in units of a step's, but for `noise`."""

    level_per_s: float = 0.02
    """The variance that the level gains each second."""
    swing: float = 0.45
    """The variance of the swing."""
    swing_s: float = 8.0
    """The time constant with which a swing dies away."""
    partial: float = 1.5
    """Scales the noise of a value that rests on part of its window."""
    outlier: float = 1.5
    """A doubtful value counts for less when it is more standard deviations than this from the expected."""
    jump: float = 2.0
    """A swing of more steps than this is taken as a change of level."""
    together: float = 0.97
    """Scales the correlations."""
    prior_s: float = 30.0
    """The usual steps count as so many seconds of the patient's own."""
    memory_s: float = 200.0
    """The time over which the patient's steps are averaged."""
    own_share: float = 0.75
    """Of the correlation, the part that is learnt."""
    noise: float = 0.01
    """The least variance of any value, in mmHg² or bpm²."""
    drift_up_to_mmhg: float = 2.0
    """A patient whose mean pressure takes larger steps than this swings further, but drifts no faster."""


class _Learnt(NamedTuple):
    """Of each variable's steps."""

    variance: Floats
    weight_s: Floats
    latest: Floats
    """In standard deviations; 0 if it was not seen."""
    products: Floats
    """The running mean of the products of two variables' `latest`."""


class _Filter(NamedTuple):
    state: Floats
    spread: Floats
    """The state's covariance; only its lower triangle is kept."""
    steps: Floats
    """The covariance of the variables' steps."""
    drifts: Floats
    """Up to 1: slows the levels' wandering, as `Dynamics.drift_up_to_mmhg` says."""
    seconds_seen: Floats


@kernel
def _learn(seen: Observations, rows: Rows, second: int, dynamics: Dynamics, learnt: _Learnt) -> None:
    """Take in the step that ends at this second, of each variable that is sure at both its ends."""
    count, sure_pressures, before = len(rows), 0, second - STEP_S
    for variable, row in enumerate(rows):
        learnt.latest[variable] = 0.0
        whole = min(seen.shares[row, second], seen.shares[row, before]) == 1
        if whole and max(seen.variances[row, second], seen.variances[row, before]) < SURE_BELOW_VARIANCE:
            size = np.sqrt(learnt.variance[variable])
            step = (seen.values[row, second] - seen.values[row, before]) / size
            step = min(max(step, -LARGEST_STEP_SDS), LARGEST_STEP_SDS)
            squared = max((step * size) ** 2, SMALLEST_STEP**2)
            learnt.weight_s[variable] = min(learnt.weight_s[variable] + 1, dynamics.memory_s)
            learnt.variance[variable] += (squared - learnt.variance[variable]) / learnt.weight_s[variable]
            learnt.latest[variable] = step
            sure_pressures += variable < count - 1
    has_pressures = count > 1
    if has_pressures and sure_pressures == count - 1:
        pressures_weight_s = learnt.weight_s[0]
        for one in range(count):
            for other in range(count):
                # A little of the usual keeps the products positive definite in a patient who never moves.
                product = learnt.latest[one] * learnt.latest[other] + 0.05 * USUAL_CORRELATION[one, other]
                learnt.products[one, other] += (product - learnt.products[one, other]) / pressures_weight_s


@kernel
def _step_covariance(rows: Rows, learnt: _Learnt, dynamics: Dynamics, steps: Floats) -> None:
    products, variance = learnt.products, learnt.variance
    for one in range(len(rows)):
        for other in range(one):
            own = products[one, other] / np.sqrt(products[one, one] * products[other, other])
            correlation = dynamics.own_share * own + (1 - dynamics.own_share) * USUAL_CORRELATION[one, other]
            sizes = np.sqrt(variance[one] * variance[other])
            steps[one, other] = steps[other, one] = dynamics.together * correlation * sizes
        steps[one, one] = variance[one]


@kernel
def _contradiction(seen: Observations, second: int, count: int, state: Floats, spread: Floats) -> float:
    """The variance of the mean pressure that a cuff reading shows to be missing. Only a cuff is so unsure."""
    noise = seen.variances[MEAN, second]
    if count == 1 or seen.shares[MEAN, second] < 1 or noise <= SURE_BELOW_VARIANCE:
        return 0.0
    swing = count + MEAN
    expected = spread[MEAN, MEAN] + 2 * spread[swing, MEAN] + spread[swing, swing]
    surprise = seen.values[MEAN, second] - state[MEAN] - state[swing]
    return max(CONTRADICTION_GAIN * (surprise**2 - noise) - expected, 0.0)


@kernel
def _with_variable(spread: Floats, level: int, swing: int, part: int) -> float:
    """The covariance of a variable, its level plus its swing, with one part of the state."""
    return spread[max(level, part), min(level, part)] + spread[max(swing, part), min(swing, part)]


def run_filter(
    seen: Observations, rows: Rows, dynamics: Dynamics, keep: bool, memory: CarriedState | None = None
) -> tuple[Floats, Floats, Floats]:
    """[means, variances] by variables by seconds; and, if `keep`, what `run_smoother` needs of each second.

    That is each variable's covariance with the state after the second, and each update's gains, followed by
    its surprise and its precision.
    """
    memory, count = memory or CarriedState(), len(rows)
    step_variances, sds = USUAL_STEP[list(rows)] ** 2, USUAL_SD[list(rows)]
    correlation = np.maximum(0.8 * USUAL_CORRELATION[:count, :count], np.eye(count))
    spread = np.diag(np.r_[np.zeros(count), dynamics.swing * step_variances])
    spread[:count, :count] = np.outer(sds, sds) * correlation
    fresh = _Filter(
        state=np.r_[USUAL[list(rows)], np.zeros(count)],
        spread=spread,
        steps=np.zeros((count, count)),
        drifts=np.ones(count),
        seconds_seen=np.zeros(1),
    )
    unlearnt = _Learnt(
        variance=step_variances,
        weight_s=np.full(count, dynamics.prior_s),
        latest=np.zeros(count),
        products=USUAL_CORRELATION,
    )
    carried = _Filter(*map(memory.state, _Filter._fields, fresh))
    learnt = _Learnt(*map(memory.state, _Learnt._fields, unlearnt))
    longer = Observations(*(memory.with_earlier(name, own, STEP_S) for name, own in seen._asdict().items()))
    return _run_filter(longer, seen.values.shape[1], rows, dynamics, keep, carried, learnt)


@reduction_kernel
def _run_filter(
    seen: Observations,
    seconds: int,
    rows: Rows,
    dynamics: Dynamics,
    keep: bool,
    carried: _Filter,
    learnt: _Learnt,
) -> tuple[Floats, Floats, Floats]:
    """Of the last `seconds` that are `seen`."""
    first, count, parts = seen.values.shape[1] - seconds, len(rows), 2 * len(rows)
    rate, rate_swing = count - 1, parts - 1
    moments = np.empty((2, count, seconds), np.float32)
    covariances = np.empty((seconds if keep else 0, count, parts), np.float32)
    updates = np.zeros((seconds if keep else 0, count, parts + 2), np.float32)
    means, variances = moments[0], moments[1]
    surprises, precisions = updates[:, :, -2], updates[:, :, -1]
    # Copies, since the compiler cannot tell that arguments do not overlap.
    state, spread, steps, drifts = carried.state.copy(), carried.spread.copy(), carried.steps, carried.drifts
    column, fades, fade = np.empty(parts), np.full(parts, 1.0), np.exp(-1 / dynamics.swing_s)
    for swing in range(count, parts):
        fades[swing] = fade
    for second in range(seconds):
        now = first + second
        if now >= STEP_S:
            _learn(seen, rows, now, dynamics, learnt)
        if (int(carried.seconds_seen[0]) + second) % REFRESH_S == 0:
            _step_covariance(rows, learnt, dynamics, steps)
            for level in range(rate):
                drifts[level] = min(dynamics.drift_up_to_mmhg / np.sqrt(steps[MEAN, MEAN]), 1.0)

        # Predict. A swing of more than `jump` steps frees the level to follow it. A pressure's step counts as
        # at most the usual here: a true fall inflates the learnt step, and would then pass for a swing.
        # So does a cuff reading that contradicts the value that was held.
        excess = _contradiction(seen, now, count, state, spread) / steps[min(MEAN, rate), min(MEAN, rate)]
        for level in range(rate):
            step = min(steps[level, level], USUAL_STEP[level] ** 2)
            excess = max(excess, (state[count + level] ** 2 - dynamics.jump**2 * step) / steps[level, level])
        for part in range(parts):
            state[part] *= fades[part]
            for other in range(part + 1):
                spread[part, other] *= fades[part] * fades[other]
        for level in range(count):
            for other in range(level + 1):
                drift = dynamics.level_per_s * drifts[level] * drifts[other] + (
                    excess if level < rate else 0.0
                )
                spread[level, other] += drift * steps[level, other]
                spread[count + level, count + other] += (
                    dynamics.swing * (1 - fade * fade) * steps[level, other]
                )
        spread[rate, rate] += max(state[rate_swing] ** 2 - dynamics.jump**2 * steps[rate, rate], 0.0)

        # Update, one variable at a time.
        for level, row in enumerate(rows):
            swing, share = count + level, seen.shares[row, now]
            if share > 0:
                for part in range(parts):
                    column[part] = _with_variable(spread, level, swing, part)
                surprise = seen.values[row, now] - state[level] - state[swing]
                noise = seen.variances[row, now] + dynamics.partial * steps[level, level] * (1 / share - 1)
                expected = column[level] + column[swing]
                if share <= 0.5 or seen.variances[row, now] > SURE_BELOW_VARIANCE:
                    # Huber's weight: a lasting surprise is slowed, but never held off.
                    noise *= max(1.0, abs(surprise) / (dynamics.outlier * np.sqrt(expected + noise)))
                precision = 1 / (expected + noise + dynamics.noise)
                for part in range(parts):
                    gain = column[part] * precision
                    state[part] += gain * surprise
                    for other in range(part + 1):
                        spread[part, other] -= gain * column[other]
                if keep:
                    for part in range(parts):
                        updates[second, level, part] = column[part] * precision
                    surprises[second, level], precisions[second, level] = surprise, precision

        for level in range(count):
            swing = count + level
            means[level, second] = state[level] + state[swing]
            variances[level, second] = spread[level, level] + 2 * spread[swing, level] + spread[swing, swing]
            for part in range(parts if keep else 0):
                covariances[second, level, part] = _with_variable(spread, level, swing, part)
    copy_into(carried.state, state)
    copy_into(carried.spread.reshape(-1), spread.reshape(-1))
    carried.seconds_seen[0] += seconds
    return moments, covariances, updates


@reduction_kernel
def run_smoother(rows: Rows, moments: Floats, covariances: Floats, updates: Floats, swing_s: float) -> None:
    """Correct `moments` by all that came later: the modified Bryson-Frazier smoother (Bierman 1977).

    It inverts no matrix. `pull` (-λ) is where the later seconds draw the state, and `weight` (Λ, of which the
    lower triangle is kept) how surely. A variable whose covariance with the state is c gains cᵀ·pull, and its
    variance loses cᵀΛc. Going back over an update with gain K, surprise y and precision p, in which H sums a
    level and its swing:

        pull += Hᵀ (p y - Kᵀ pull)
        Λ += Hᵀ (p + KᵀΛK) H - Hᵀ (ΛK)ᵀ - (ΛK) H
    """
    count, parts = len(rows), 2 * len(rows)
    means, variances = moments[0], moments[1]
    gains, surprises, precisions = updates, updates[:, :, -2], updates[:, :, -1]
    pull, weight, weighted_gain = np.zeros(parts), np.zeros((parts, parts)), np.empty(parts)
    fades = np.full(parts, 1.0)
    for swing in range(count, parts):
        fades[swing] = np.exp(-1 / swing_s)
    for second in range(len(updates) - 1, -1, -1):
        for level in range(count):
            shift = narrowing = 0.0
            for part in range(parts):
                triangle = weight[part, part] * covariances[second, level, part] / 2
                for other in range(part):
                    triangle += weight[part, other] * covariances[second, level, other]
                shift += covariances[second, level, part] * pull[part]
                narrowing += 2 * triangle * covariances[second, level, part]
            means[level, second] += shift
            variances[level, second] = max(variances[level, second] - narrowing, 0.0)
        for level in range(count - 1, -1, -1):
            swing, precision = count + level, precisions[second, level]
            if precision > 0:
                pull_change, weight_change = (
                    precision * np.float64(surprises[second, level]),
                    np.float64(precision),
                )
                for part in range(parts):
                    total = 0.0
                    for other in range(parts):
                        total += weight[max(part, other), min(part, other)] * gains[second, level, other]
                    weighted_gain[part] = total
                    pull_change -= gains[second, level, part] * pull[part]
                    weight_change += gains[second, level, part] * total
                for own in (level, swing):
                    pull[own] += pull_change
                    for part in range(parts):
                        weight[max(own, part), min(own, part)] -= weighted_gain[part]
                    weight[own, own] += weight_change - weighted_gain[own]
                weight[swing, level] += weight_change
        for part in range(parts):
            pull[part] *= fades[part]
            for other in range(part + 1):
                weight[part, other] *= fades[part] * fades[other]
