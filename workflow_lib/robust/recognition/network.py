"""The recogniser's network. `fit` states the same for training."""

import numpy as np

from workflow_lib.core.jit import kernel, reduction_kernel
from workflow_lib.core.signals import Floats
from workflow_lib.robust.heart.layers import OUTPUTS, layer
from workflow_lib.robust.recognition.model import MEMORY, Model

ONE, HALF = np.float32(1), np.float32(0.5)


@kernel
def _soft_sign(value: float) -> float:
    """In place of tanh, which would cost more than the rest together."""
    return value / np.sqrt(ONE + value * value)


@reduction_kernel
def _remember(seen: Floats, weights: Floats, state: Floats, memories: Floats) -> None:
    """The gated recurrent layer, a second at a time."""
    memory, recalled = state.astype(np.float32), np.empty(3 * MEMORY, np.float32)
    gates, size = np.empty(2 * MEMORY, np.float32), len(state)
    for second in range(len(seen)):
        for n in range(len(recalled)):
            recalled[n] = weights[MEMORY, n]
        for k in range(0, MEMORY, 8):  # eight inputs to a pass keep the vector units busy
            for n in range(len(recalled)):
                total = recalled[n]
                for step in range(8):
                    total += memory[k + step] * weights[k + step, n]
                recalled[n] = total
        for n in range(len(gates)):
            gates[n] = HALF + HALF * _soft_sign(seen[second, n] + recalled[n])
        for n in range(size):
            proposal = _soft_sign(seen[second, 2 * MEMORY + n] + gates[MEMORY + n] * recalled[2 * MEMORY + n])
            memory[n] += gates[n] * (proposal - memory[n])
            memories[second, n] = memory[n]
    for n in range(size):
        state[n] = memory[n]


def advance_network(features: Floats, model: Model, state: Floats) -> Floats:
    """The outputs (log odds) after each row of features. `state` is the memory, and is updated."""
    seen = layer(layer(np.ascontiguousarray(features, np.float32), model.dense, 0.0), model.gates, -np.inf)
    memories, outputs = np.empty((len(seen), MEMORY), np.float32), model.output.shape[1]
    _remember(seen, model.recurrent, state, memories)
    return layer(memories, np.pad(model.output, ((0, 0), (0, -outputs % OUTPUTS))), -np.inf)[
        :, :outputs
    ].copy()
