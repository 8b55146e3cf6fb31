"""The routines that kernels took in place of NumPy's."""

import numpy as np

Shape = int | tuple[int, ...]
empty, zeros, full, searchsorted = np.empty, np.zeros, np.full, np.searchsorted
