"""The gradients of both networks, worked by hand."""

from typing import NamedTuple

import numpy as np

from workflow_lib.core.signals import Floats, Ints
from workflow_lib.robust.heart.model import Network
from workflow_lib.robust.recognition.classes import CLASSES
from workflow_lib.robust.recognition.model import EXCESS, EXCESS_DOUBT, MEMORY, MOVED, Model
from workflow_lib.robust.training.recognition.fit import (
    CLOSE_EXCESS,
    DOUBT_WEIGHT,
    EXCESS_WEIGHT,
    INTACT_WEIGHT,
    MOVED_WEIGHT,
)

WEIGHT_DECAY, MAX_GRADIENT = 0.03, 1.0
_CLASSES = len(CLASSES)
_GATES, _PROPOSAL = slice(0, 2 * MEMORY), slice(2 * MEMORY, None)


class Pass(NamedTuple):
    """What the backward pass needs of the forward one. `memory` starts with the initial state."""

    dense: Floats
    memory: Floats
    signs: Floats
    recalled: Floats
    outputs: Floats


def _layer(inputs: Floats, weights: Floats) -> Floats:
    flat = inputs.reshape(-1, inputs.shape[-1]) @ weights[:-1]
    flat += weights[-1]
    return flat.reshape(*inputs.shape[:-1], -1)


def _layer_gradient(inputs: Floats, errors: Floats) -> Floats:
    errors = errors.reshape(-1, errors.shape[-1])
    bias = np.ones(len(errors), errors.dtype) @ errors
    return np.vstack([inputs.reshape(len(errors), -1).T @ errors, bias])


def _back(errors: Floats, weights: Floats) -> Floats:
    return (errors.reshape(-1, errors.shape[-1]) @ weights[:-1].T).reshape(*errors.shape[:-1], -1)


def _soft_sign(values: Floats) -> Floats:
    return values / np.sqrt(1 + values * values)


def forward(model: Model, features: Floats, initial: Floats) -> Pass:
    dense = np.maximum(_layer(features, model.dense), 0)
    seen = _layer(dense, model.gates)
    memory = np.empty((len(features) + 1, *initial.shape), initial.dtype)
    memory[0] = initial
    signs, recalled = np.empty_like(seen), np.empty_like(memory[1:])
    for t, before in enumerate(memory[:-1]):
        recall = _layer(before, model.recurrent)
        signs[t, :, _GATES] = both = _soft_sign(seen[t, :, _GATES] + recall[:, _GATES])
        gates = 0.5 + 0.5 * both
        recalled[t] = recall[:, _PROPOSAL]
        signs[t, :, _PROPOSAL] = new = _soft_sign(seen[t, :, _PROPOSAL] + gates[:, MEMORY:] * recalled[t])
        memory[t + 1] = before + gates[:, :MEMORY] * (new - before)
    return Pass(dense, memory, signs, recalled, _layer(memory[1:], model.output))


def output_errors(
    outputs: Floats, classes: Ints, intact: Floats, excess: Floats | None = None, moved: Floats | None = None
) -> Floats:
    """The gradient of the mean loss: a softmax over the classes, a logistic for what is intact.

    The excess has a Huber loss, which counts for less where the network knows that it cannot tell.
    """
    odds = np.exp(np.clip(outputs, -30, 30))
    errors = np.zeros_like(outputs)
    named, rest = odds[..., :_CLASSES], odds[..., _CLASSES:EXCESS]
    shares = named / (named @ np.ones((_CLASSES, 1), odds.dtype))
    truth = classes[..., None]
    errors[..., :_CLASSES] = (shares - (truth == np.arange(_CLASSES))) * (truth >= 0)
    errors[..., _CLASSES:EXCESS] = (rest / (1 + rest) - intact) * (intact >= 0) * INTACT_WEIGHT
    if excess is not None:
        miss, doubt = outputs[..., EXCESS:EXCESS_DOUBT] - excess, odds[..., EXCESS_DOUBT:MOVED]
        pull = np.clip(miss / CLOSE_EXCESS, -1, 1) / (1 + 2 * doubt)
        errors[..., EXCESS:EXCESS_DOUBT] = EXCESS_WEIGHT * pull
        errors[..., EXCESS_DOUBT:MOVED] = DOUBT_WEIGHT * np.maximum(
            1 - (np.abs(miss) + CLOSE_EXCESS / 3) / doubt, -8
        )
    if moved is not None:
        errors[..., MOVED] = (odds[..., MOVED] / (1 + odds[..., MOVED]) - moved) * (moved >= 0) * MOVED_WEIGHT
    return errors / classes.size


def backward(model: Model, features: Floats, run: Pass, errors: Floats) -> Model:
    """The gradient of every weight."""
    slopes = 1 - run.signs * run.signs
    slopes *= np.sqrt(slopes)
    update, reset = (0.5 + 0.5 * run.signs[..., k * MEMORY : (k + 1) * MEMORY] for k in range(2))
    # How the new memory moves with each of the three sums, on the input side and on the recurrent side.
    by_proposal = update * slopes[..., _PROPOSAL]
    by_update = 0.5 * (run.signs[..., _PROPOSAL] - run.memory[:-1]) * slopes[..., :MEMORY]
    by_reset = 0.5 * by_proposal * run.recalled * slopes[..., MEMORY : 2 * MEMORY]
    recurrent = np.stack([by_update, by_reset, by_proposal * reset], axis=2)
    memory, kept = _back(errors, model.output), 1 - update
    transposed = np.ascontiguousarray(model.recurrent[:-1].T)
    for t in reversed(range(len(features))):
        recurrent[t] *= memory[t][:, None]
        if t:
            memory[t - 1] += memory[t] * kept[t] + recurrent[t].reshape(len(kept[t]), -1) @ transposed
    flat = recurrent.reshape(run.signs.shape)
    recurrent_gradient = _layer_gradient(run.memory[:-1], flat)
    flat[..., _PROPOSAL] = by_proposal * memory
    return Model(
        _layer_gradient(features, _back(flat, model.gates) * (run.dense > 0)),
        _layer_gradient(run.dense, flat),
        recurrent_gradient,
        _layer_gradient(run.memory[1:], errors),
    )


def gradients(network: Network, features: Floats, answers: Floats) -> list[Floats]:
    """Of the mean cross-entropy."""
    layers = [features]
    for weights in network[:-1]:
        layers.append(np.maximum(layers[-1] @ weights[:-1] + weights[-1], 0))
    log_odds = np.clip(layers[-1] @ network[-1][:-1] + network[-1][-1], -30, 30)
    errors = (1 / (1 + np.exp(-log_odds)) - answers[:, None]) / len(answers)
    found, ones = [], np.ones(len(answers), errors.dtype)
    for depth in reversed(range(len(network))):
        found.append(np.vstack([layers[depth].T @ errors, ones @ errors]))
        if depth:
            errors = np.dot(errors, network[depth][:-1].T) * (layers[depth] > 0)
    return found[::-1]
