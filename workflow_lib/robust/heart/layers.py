"""One layer of a network, computed alike for every row.

BLAS rounds a row's sums by the row's place in the matrix, so a record would give other numbers wherever it
is cut. Here each sum runs over its inputs in order, and the lanes hold different outputs.
"""

import numpy as np

from workflow_lib.core.jit import kernel
from workflow_lib.core.lanes import at_least, load, multiply_add, store
from workflow_lib.core.signals import Floats

# The sums of one tile fill 12 of AVX2's 16 registers.
ROWS, OUTPUTS = 6, 16


@kernel
def layer(inputs: Floats, weights: Floats, floor: float) -> Floats:
    """max(inputs @ weights[:-1] + weights[-1], floor) in float32, for a multiple of `OUTPUTS` outputs."""
    if weights.shape[0] != inputs.shape[1] + 1 or weights.shape[1] % OUTPUTS:
        raise ValueError("the weights do not fit the inputs")
    width, last = weights.shape[1], len(inputs) - 1
    outputs = np.empty((len(inputs), width), np.float32)
    for first in range(0, len(inputs), ROWS):
        # A tile that reaches past the end repeats the last row.
        rows = (
            first,
            min(first + 1, last),
            min(first + 2, last),
            min(first + 3, last),
            min(first + 4, last),
            min(first + 5, last),
        )
        for column in range(0, width, OUTPUTS):
            a = b = c = d = e = f = load(weights, inputs.shape[1] * width + column, OUTPUTS)
            for k in range(inputs.shape[1]):
                factors = load(weights, k * width + column, OUTPUTS)
                a = multiply_add(factors, inputs[rows[0], k], a)
                b = multiply_add(factors, inputs[rows[1], k], b)
                c = multiply_add(factors, inputs[rows[2], k], c)
                d = multiply_add(factors, inputs[rows[3], k], d)
                e = multiply_add(factors, inputs[rows[4], k], e)
                f = multiply_add(factors, inputs[rows[5], k], f)
            store(outputs, rows[0] * width + column, at_least(a, floor))
            store(outputs, rows[1] * width + column, at_least(b, floor))
            store(outputs, rows[2] * width + column, at_least(c, floor))
            store(outputs, rows[3] * width + column, at_least(d, floor))
            store(outputs, rows[4] * width + column, at_least(e, floor))
            store(outputs, rows[5] * width + column, at_least(f, floor))
    return outputs
