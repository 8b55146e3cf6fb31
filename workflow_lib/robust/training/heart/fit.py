"""Fitting one network to yes-or-no answers, or to classes."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from workflow_lib.core.signals import Floats
from workflow_lib.robust.heart.model import Network

BATCH, PEAK_RATE = 512, 0.006
# Keeps the log odds within about ± 8, since no label is surer than that.
LABEL_DOUBT = 3e-4


def _loss(network: Network, _: Any, features: Any, answers: Any) -> tuple[Any, Any]:
    from workflow_lib.robust.training.gradient_descent import affine, jax, optax

    for weights in network[:-1]:
        features = jax.nn.relu(affine(features, weights))
    outputs = affine(features, network[-1])
    if answers.ndim == 1:
        return optax.sigmoid_binary_cross_entropy(outputs[:, 0], answers).mean(), ()
    chances = jax.nn.log_softmax(outputs[:, : answers.shape[1]])
    return -(
        jax.nn.logsumexp(chances + jax.numpy.log(answers), axis=1) + LABEL_DOUBT * chances.sum(axis=1)
    ).mean(), ()


def fit(
    features: Floats,
    answers: Floats,
    widths: Sequence[int],
    updates: int,
    rng: np.random.Generator,
    jitter: float = 0.0,
) -> Network:
    """`answers` is 0 or 1 for each row, or has a 1 for each class that the row may be."""
    from workflow_lib.robust.training.gradient_descent import descend

    network = tuple(
        rng.normal(0, inputs**-0.5, (inputs + 1, outputs)).astype(np.float32)
        for inputs, outputs in pairwise(widths)
    )
    answers = np.clip(answers, LABEL_DOUBT, 1 - LABEL_DOUBT).astype(np.float32)
    drawn = (rng.integers(len(answers), size=BATCH) for _ in range(updates))
    batches = ((features.take(rows, 0).astype(np.float32), answers[rows]) for rows in drawn)
    if jitter:  # noise on the features, where there are few patients to learn from
        noise = jitter * rng.standard_normal((40 * BATCH, features.shape[1]), np.float32)
        batches = ((own + noise[rng.integers(len(noise) - BATCH) :][:BATCH], truth) for own, truth in batches)
    return descend(network, _loss, batches, updates, PEAK_RATE)
