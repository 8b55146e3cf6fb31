"""The recogniser, run a second at a time. `fit.forward` states the same network in NumPy."""

import numpy as np

from workflow_lib.jit import kernel, reduction_kernel
from workflow_lib.recognition.model import DENSE, MEMORY, OUTPUTS, Model
from workflow_lib.signals import Floats

ONE, HALF = np.float32(1), np.float32(0.5)


@reduction_kernel
def _layer(inputs: Floats, weights: Floats, out: Floats) -> None:
    """out = inputs @ weights + bias. Four inputs to a pass keep the vector units busy."""
    count = len(inputs)
    for n in range(len(out)):
        out[n] = weights[count, n]
    for k in range(0, count - 3, 4):
        a, b, c, d = inputs[k], inputs[k + 1], inputs[k + 2], inputs[k + 3]
        first, second, third, fourth = weights[k], weights[k + 1], weights[k + 2], weights[k + 3]
        for n in range(len(out)):
            out[n] += a * first[n] + b * second[n] + c * third[n] + d * fourth[n]
    for k in range(count // 4 * 4, count):
        a, first = inputs[k], weights[k]
        for n in range(len(out)):
            out[n] += a * first[n]


@kernel
def _soft_sign(value: float) -> float:
    """In place of tanh, which would cost more than the rest together."""
    return value / np.sqrt(ONE + value * value)


@kernel
def advance_network(features: Floats, model: Model, state: Floats) -> Floats:
    """The outputs (log odds) after each row of features. `state` is the memory, and is updated."""
    outputs = np.empty((len(features), OUTPUTS), np.float32)
    dense, memory = np.empty(DENSE, np.float32), np.empty(MEMORY, np.float32)
    seen, recalled = np.empty(3 * MEMORY, np.float32), np.empty(3 * MEMORY, np.float32)
    for n in range(MEMORY):
        memory[n] = state[n]
    for second in range(len(features)):
        _layer(features[second], model.dense, dense)
        for n in range(DENSE):
            dense[n] = dense[n] if dense[n] > 0 else np.float32(0)
        _layer(dense, model.gates, seen)
        _layer(memory, model.recurrent, recalled)
        for n in range(MEMORY):
            update = HALF + HALF * _soft_sign(seen[n] + recalled[n])
            reset = HALF + HALF * _soft_sign(seen[MEMORY + n] + recalled[MEMORY + n])
            proposal = _soft_sign(seen[2 * MEMORY + n] + reset * recalled[2 * MEMORY + n])
            memory[n] += update * (proposal - memory[n])
        _layer(memory, model.output, outputs[second])
    for n in range(MEMORY):
        state[n] = memory[n]
    return outputs
