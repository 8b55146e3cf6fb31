"""Fitting the recogniser: truncated back-propagation through time."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from workflow_lib.core.signals import Floats, Ints
from workflow_lib.robust.recognition.classes import CLASSES, FAULTS
from workflow_lib.robust.recognition.model import EXCESS, EXCESS_DOUBT, FAULT, MEMORY, MOVED, SHAPES, Model

BATCH, STRETCH_S = 64, 48
PEAK_RATE = 0.012
INTACT_WEIGHT = 0.15  # of each yes-or-no output, against the class
EXCESS_WEIGHT, DOUBT_WEIGHT, CLOSE_EXCESS = 0.3, 0.08, 0.3
MOVED_WEIGHT, FAULT_WEIGHT = 2.5, 0.3
_CLASSES = len(CLASSES)


class Examples(NamedTuple):
    """Seconds by examples (by columns), aligned with the step that answers; a negative target is unknown."""

    features: Floats
    classes: Ints
    intact: Floats
    excess: Floats | None = None
    moved: Floats | None = None
    faults: Ints | None = None
    weights: Floats | None = None
    """Of each of the `classes`."""


def initial_model(rng: np.random.Generator) -> Model:
    model = Model(*(rng.normal(0, rows**-0.5, (rows, n)).astype(np.float32) for rows, n in SHAPES.values()))
    model.dense[:] *= 3  # the features are small
    model.gates[-1, :MEMORY] = np.linspace(-2.5, 1, MEMORY)  # memories from a second to half a minute
    return model


def _outputs(model: Model, features: Any, memory: Any) -> tuple[Any, Any]:
    """`network.advance_network` for seconds by examples, and the memory after them."""
    from workflow_lib.robust.training.gradient_descent import affine, jax

    def soft_sign(values: Any) -> Any:
        return values * jax.lax.rsqrt(1 + values * values)

    def remember(before: Any, seen: Any) -> tuple[Any, Any]:
        recalled = affine(before, model.recurrent)
        gates = 0.5 + 0.5 * soft_sign(seen[:, : 2 * MEMORY] + recalled[:, : 2 * MEMORY])
        proposal = soft_sign(seen[:, 2 * MEMORY :] + gates[:, MEMORY:] * recalled[:, 2 * MEMORY :])
        return (after := before + gates[:, :MEMORY] * (proposal - before)), after

    memory, memories = jax.lax.scan(
        remember, memory, affine(jax.nn.relu(affine(features, model.dense)), model.gates)
    )
    return affine(memories, model.output), memory


def _loss(model: Model, memory: Any, is_kept: Any, examples: Examples) -> tuple[Any, Any]:
    """Cross-entropies, and for the excess a Huber loss that counts for less where the network cannot tell."""
    from workflow_lib.robust.training.gradient_descent import jax, optax

    outputs, memory = _outputs(model, examples.features, memory * is_kept)
    named = optax.softmax_cross_entropy(outputs[..., :_CLASSES], jax.nn.one_hot(examples.classes, _CLASSES))
    named = (named if examples.weights is None else named * examples.weights).sum()
    answers = [
        (outputs[..., _CLASSES:EXCESS], examples.intact, INTACT_WEIGHT),
        (outputs[..., MOVED], examples.moved, MOVED_WEIGHT),
    ]
    total = named + sum(
        weight * (optax.sigmoid_binary_cross_entropy(odds, truth) * (truth >= 0)).sum()
        for odds, truth, weight in answers
        if truth is not None
    )
    if examples.faults is not None:
        faults = jax.nn.one_hot(examples.faults, len(FAULTS))
        total += FAULT_WEIGHT * optax.softmax_cross_entropy(outputs[..., FAULT:], faults).sum()
    if examples.excess is not None:
        miss, log_doubt = (
            outputs[..., EXCESS:EXCESS_DOUBT] - examples.excess,
            outputs[..., EXCESS_DOUBT:MOVED],
        )
        size, doubt = jax.lax.stop_gradient((abs(miss), jax.numpy.exp(log_doubt.clip(-30, 30))))
        total += (
            EXCESS_WEIGHT
            * (optax.huber_loss(miss, delta=CLOSE_EXCESS) / CLOSE_EXCESS / (1 + 2 * doubt)).sum()
        )
        # This draws the doubt toward the size of the miss, with a bounded step.
        total += DOUBT_WEIGHT * (log_doubt * (1 - (size + CLOSE_EXCESS / 3) / doubt).clip(-8)).sum()
    return total / examples.classes.size, memory


def fit(examples: Examples, updates: int, rng: np.random.Generator) -> Model:
    from workflow_lib.robust.training.gradient_descent import descend

    def batches() -> Iterator[tuple[Floats, Examples]]:
        seconds, count = examples.classes.shape
        for step in range(updates):
            start, is_kept = step % (seconds // STRETCH_S) * STRETCH_S, np.ones((BATCH, 1), np.float32)
            if start == 0:
                chosen = rng.integers(count, size=BATCH)
                # Half begin with another example's memory, so that the network learns to let go of a verdict.
                is_kept[: BATCH // 2] = 0
            parts = (
                each if each is None else each[start : start + STRETCH_S].take(chosen, 1) for each in examples
            )
            yield is_kept, Examples._make(parts)

    return descend(
        initial_model(rng), _loss, batches(), updates, PEAK_RATE, np.zeros((BATCH, MEMORY), np.float32)
    )
