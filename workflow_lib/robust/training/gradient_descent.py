"""Gradient descent, by JAX and Optax. Only training needs them, so they are an extra."""

import os
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from workflow_lib.core.errors import InputError

# One thread, so that a seed gives the same weights on any number of cores.
os.environ.setdefault("XLA_FLAGS", "--xla_cpu_multi_thread_eigen=false")
try:
    import jax as jax
    import optax as optax
except ImportError as error:
    raise InputError(
        'training needs JAX and Optax; install them with: pip install "pulsefuse[training]"'
    ) from error

WEIGHT_DECAY, MAX_GRADIENT = 0.03, 1.0


def affine(inputs: Any, weights: Any) -> Any:
    """The last row of the weights is the bias."""
    return inputs @ weights[:-1] + weights[-1]


def descend(
    weights: Any,
    loss: Callable[..., Any],
    batches: Iterable[tuple],
    updates: int,
    peak_rate: float,
    memory: Any = (),
) -> Any:
    """AdamW. `loss(weights, memory, *batch)` gives the loss, and the memory for the next batch."""
    rate = optax.linear_onecycle_schedule(max(updates, 20), peak_rate, 0.02, 0.97)
    optimiser = optax.chain(
        optax.clip_by_global_norm(MAX_GRADIENT),
        optax.adamw(rate, b2=0.99, eps=1e-7, weight_decay=WEIGHT_DECAY),
    )

    @jax.jit
    def step(weights: Any, state: Any, memory: Any, batch: tuple) -> tuple:
        gradients, memory = jax.grad(loss, has_aux=True)(weights, memory, *batch)
        changes, state = optimiser.update(gradients, state, weights)
        return optax.apply_updates(weights, changes), state, memory

    state = optimiser.init(weights)
    for batch in batches:
        weights, state, memory = step(weights, state, memory, batch)
    return jax.tree.map(np.array, weights)
